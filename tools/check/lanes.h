/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The calls that are open at one time, and the set's contents once some of them have taken
 * effect.
 *
 * A lane is one call, or a batch of calls that run in order. A lane's position is the
 * number of its calls that have taken effect. Each call's result says which key the call
 * flips, so the positions alone determine the set's contents. A pending pop has no result,
 * so its position also encodes which key it removed.
 */
#ifndef CONSET_LANES_H
#define CONSET_LANES_H

#include "call.h"
#include "key_set.h"

struct lane {
	struct calls calls;	/* none if the lane is free */
	uint64_t *taken;	/* for a pending pop: the key removed at each position from 1 */
	size_t nr_taken, taken_room;
	bool chosen;
};

struct lanes {
	struct lane *each;
	uint32_t *positions;
	size_t *choice;		/* see lanes_choose() */
	size_t count;
	size_t newest;
	struct key_set *set;
};

void lanes_free(struct lanes *lanes);

/* Puts a call at position 0 of a free lane, or a chained one behind the last. */
void lanes_open(struct lanes *lanes, const struct call *call);

/* Frees a lane, and leaves what it did in the set. */
void lanes_release(struct lanes *lanes, size_t i);

void lanes_move_to(struct lanes *lanes, const uint32_t *positions);

/* Lets every observer that is right about the set take effect, which can do no harm. */
void lanes_settle(struct lanes *lanes);

/* Lets the next call of a lane take effect, if its result is right. */
bool lanes_step(struct lanes *lanes, size_t i);

/*
 * Of the settled lanes, puts some in lanes->choice and returns how many. If there
 * is a linearization from here that finishes lane @goal, one starts with their steps.
 */
size_t lanes_choose(struct lanes *lanes, size_t goal);

#endif
