/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The calls that are open at one time, and the set's contents once some of them have taken
 * effect.
 *
 * A lane is one call, or a batch of calls that run in order. A lane's position is the
 * number of its calls that have taken effect. Each call's result says what the call
 * changes, so the positions alone determine the set's contents. A blind update has no result,
 * so its position also encodes the change that it made. "The set" may be a map.
 */
#ifndef CONSET_LANES_H
#define CONSET_LANES_H

#include "call.h"
#include "key_set.h"

struct lane {
	struct calls calls;	/* empty if the lane is free */
	struct change *changes;	/* for a blind update: its change at each position from 1 */
	size_t nr_changes, changes_room;
	bool chosen;
};

struct lanes {
	struct lane *each;
	uint32_t *positions;
	size_t *choice;		/* see lanes_choose() */
	size_t *rivals;		/* scratch space for lanes_choose() */
	size_t count;
	size_t newest;
	struct key_set *set;
};

void lanes_free(struct lanes *lanes);

/* Starts a new lane with @call or, if @call is chained, appends it to the newest lane. */
void lanes_open(struct lanes *lanes, const struct call *call);

/* Frees lane @i. The effects of its calls stay in the set. */
void lanes_release(struct lanes *lanes, size_t i);

void lanes_move_to(struct lanes *lanes, const uint32_t *positions);

/* Advances each lane past the observers that agree with the set. This loses no linearization. */
void lanes_settle(struct lanes *lanes);

/* Applies the next call of lane @i. Returns false if the set contradicts the call's result. */
bool lanes_step(struct lanes *lanes, size_t i);

/*
 * Stores in lanes->choice the lanes worth stepping next, and returns their number. If any
 * linearization from here finishes lane @goal, then some such linearization starts with a
 * step of a chosen lane. Call lanes_settle() first.
 */
size_t lanes_choose(struct lanes *lanes, size_t goal);

#endif
