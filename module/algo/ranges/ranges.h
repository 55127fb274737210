/* SPDX-License-Identifier: GPL-2.0 */
/* What an ip set offers its host, beyond struct conset_algo. Each call runs under RCU. */
#ifndef CONSET_RANGES_H
#define CONSET_RANGES_H

#include <linux/cache.h>
#include <linux/spinlock.h>

#include "spans.h"

/* The root of an ip set. */
struct conset_ranges {
	const struct conset_spans *ops[CONSET_NR_FAMILIES];
	void *anchors[CONSET_NR_FAMILIES];

	spinlock_t lock ____cacheline_aligned_in_smp;	/* guards every change of either tree */
	u32 nr_spans;
};

/* An add or a removal in progress. */
struct conset_paint {
	enum conset_family family;
	struct conset_span rest;	/* what is left to do; a deadline of 0 removes */
	u64 now;			/* a deadline at or before this has passed */
	u64 extended;			/* the deadline that was last put off, or 0 */
	u32 capacity;
	u32 result;			/* so far: CONSET_FOUND and CONSET_CHANGED */
	bool is_done;
};

int conset_ranges_paint(struct conset_ranges *ranges, struct conset_paint *paint,
			struct conset_update *update);
bool conset_ranges_walk(const struct conset_ranges *ranges, struct conset_walk *walk,
			struct conset_span *span);

#endif /* CONSET_RANGES_H */
