/* SPDX-License-Identifier: GPL-2.0 */
/* A family is the set of all small scenarios with a given number of calls in each thread. */
#ifndef EXPLORER_FAMILY_H
#define EXPLORER_FAMILY_H

#include "catalog.h"
#include "scenario.h"

#define MAX_FAMILY_THREADS 3

/* How many calls each thread makes, besides a transition's own calls in the first thread. */
struct family_params {
	unsigned int calls[MAX_FAMILY_THREADS];
	unsigned int max_preemptions;
};

/*
 * Explores the family's scenarios in a scattered order, until all are done or @max_work is
 * spent. Returns the number of scenarios in the family. If @transition is NULL, the initial
 * set ranges over all subsets of three keys.
 */
u64 family_explore(const struct conset_algo *algo, const struct transition *transition,
		   const struct family_params *params, u64 max_work);

#endif
