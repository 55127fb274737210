/* SPDX-License-Identifier: GPL-2.0 */
/* A sweep is one pass over an expiring set, which removes what has expired. */
#ifndef CONSET_SWEEP_H
#define CONSET_SWEEP_H

#include "algo.h"
#include "ranges/span.h"

/* The most elements that one step visits. The schedule explorer builds with fewer. */
#ifndef CONSET_SWEEP_STEP
#define CONSET_SWEEP_STEP 32
#endif

/* The host sets the first two fields, and zeroes the rest. */
struct conset_sweep {
	u64 now;		/* a deadline at or before this has passed */
	u64 earliest;		/* the earliest deadline of what has been kept */
	unsigned int nr_removed;
	bool is_done;
	struct conset_scan scan;	/* the place, in a set of keys */
	struct conset_walk walk;	/* the place, in an ip set */
};

/* Returns whether @deadline has passed. If not, it counts towards sweep->earliest. */
static inline bool conset_sweep_judge(struct conset_sweep *sweep, u64 deadline)
{
	if (deadline <= sweep->now)
		return true;
	if (deadline < sweep->earliest)
		sweep->earliest = deadline;
	return false;
}

#endif /* CONSET_SWEEP_H */
