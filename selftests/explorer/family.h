/* SPDX-License-Identifier: GPL-2.0 */
/* Families of small scenarios: every way to fill some places with calls. */
#ifndef EXPLORER_FAMILY_H
#define EXPLORER_FAMILY_H

#include "catalog.h"
#include "scenario.h"

#define MAX_FAMILY_THREADS 3

/* How many calls each thread makes, besides those that a transition gives the first. */
struct family_params {
	unsigned int calls[MAX_FAMILY_THREADS];
	unsigned int max_preemptions;
};

/*
 * Explores one scenario after another, in a scattered order, until all are done or
 * @max_work is spent. Returns how many the family has. Without a transition, the set
 * starts as each subset of three keys.
 */
u64 family_explore(const struct conset_algo *algo, const struct transition *transition,
		   const struct family_params *params, u64 max_work);

#endif
