/* SPDX-License-Identifier: GPL-2.0 */
/* The threads that call a set. */
#ifndef CONSET_WORKERS_H
#define CONSET_WORKERS_H

#include "latency.h"
#include "recorder.h"
#include "workload.h"

#define NR_RESULTS ((CONSET_FOUND | CONSET_CHANGED) + 1)

struct tally {
	uint64_t calls[NR_OP_CODES][NR_RESULTS];	/* by conset_call.code and .result */
	uint64_t refused;		/* adds to a full set; not among the calls */
	struct latency latency;		/* of an ioctl, whether one operation or a batch */
	double seconds;
};

struct workers;

/* How many CPUs the threads are spread over. */
unsigned int usable_cpus(void);

/* Starts the threads, and returns once all are ready to run. @recorder may be NULL. */
struct workers *workers_start(int set, uint32_t features, const struct workload *load,
			      struct recorder *recorder);
void workers_set_phase(struct workers *pool, enum wave_phase phase);
uint64_t workers_ops_so_far(const struct workers *pool);

/* Stops the threads, sums their tallies into @sum, and frees @pool. */
void workers_stop(struct workers *pool, struct tally *sum);

#endif
