// SPDX-License-Identifier: GPL-2.0
#include "latency.h"

#define STEPS (1U << LATENCY_BITS)

void latency_add(struct latency *latency, uint64_t ns)
{
	const unsigned int shift = 63 - __builtin_clzll(ns | STEPS) - LATENCY_BITS;

	latency->buckets[(uint64_t)shift * STEPS + (ns >> shift)]++;
	latency->samples++;
}

static uint64_t bucket_middle(unsigned int bucket)
{
	const unsigned int shift = bucket < STEPS ? 0 : bucket / STEPS - 1;

	return ((uint64_t)(bucket - shift * STEPS) << shift) + (1ULL << shift) / 2;
}

void latency_merge(struct latency *sum, const struct latency *part)
{
	for (unsigned int i = 0; i < LATENCY_BUCKETS; i++)
		sum->buckets[i] += part->buckets[i];
	sum->samples += part->samples;
}

uint64_t latency_percentile(const struct latency *latency, double share)
{
	uint64_t seen = 0;

	for (unsigned int i = 0; i < LATENCY_BUCKETS; i++) {
		seen += latency->buckets[i];
		if (seen && (double)seen >= share * (double)latency->samples)
			return bucket_middle(i);
	}
	return 0;
}
