/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Makes a scenario's calls on an ip set or an expiring set, and records them. Both have 64
 * points, each with a deadline in seconds. A key is a range of one point.
 */
#ifndef EXPLORER_CORE_POINTS_H
#define EXPLORER_CORE_POINTS_H

#include "calls.h"

#define NR_POINTS 64

/* What the judge needs beyond the record. */
struct time_note {
	u64 start, end;		/* the clock */
	u64 ttl;
};

/* By the call's place in record_entries(). */
extern struct time_note time_notes[MAX_CALLS];

static inline u64 last_point_of(struct action action)
{
	if (action.op == OP_DUMP)
		return NR_POINTS - 1;
	return action.to == U64_MAX ? action.key : action.to;
}

void points_create(const struct scenario *scenario);
void points_call(struct action action);

/* For the last caller: records a dump once no other thread can run, before any time passes. */
void points_audit(void);

/* For when the sweeper has no more to do: records a dump, and checks the size against it. */
void points_audit_swept(void);

void points_destroy(void);

#endif
