/* SPDX-License-Identifier: GPL-2.0 */
/* A histogram of durations, with 32 buckets for each power of two. */
#ifndef CONSET_LATENCY_H
#define CONSET_LATENCY_H

#include <stdint.h>

#define LATENCY_BITS 5
#define LATENCY_BUCKETS ((64 - LATENCY_BITS + 1) << LATENCY_BITS)

struct latency {
	uint64_t samples;
	uint64_t buckets[LATENCY_BUCKETS];
};

void latency_add(struct latency *latency, uint64_t ns);
void latency_merge(struct latency *sum, const struct latency *part);

/* The duration that @share of the samples did not exceed, within 2%; 0 without samples. */
uint64_t latency_percentile(const struct latency *latency, double share);

#endif
