/* SPDX-License-Identifier: GPL-2.0 */
/* One call on a set, as its caller saw it. A history is a list of these. */
#ifndef CONSET_CALL_H
#define CONSET_CALL_H

#include <stdbool.h>
#include <stdint.h>

#include "common/fatal.h"

enum call_op {
	CALL_ADD,
	CALL_REMOVE,
	CALL_CONTAINS,
	CALL_NEXT,
	CALL_REMOVE_GE,
};

/* Call A precedes call B if A's end is below B's start. */
struct call {
	uint64_t start;
	uint64_t end;		/* if pending, UINT64_MAX */
	uint64_t key;		/* for next and remove_ge, the lower bound */
	uint64_t found;		/* what a successful next or remove_ge returned */
	uint32_t thread;
	uint8_t op;		/* enum call_op */
	bool result;		/* true, or a key was found; if pending, true */
	bool pending;		/* never returned: it took effect or did not */
	bool chained;		/* ran after the call before it, in one batch */
};

/* The owner frees the array. */
struct calls {
	struct call *at;
	size_t count;
	size_t room;
};

static inline void calls_add(struct calls *calls, const struct call *call)
{
	calls->at = grow(calls->at, &calls->room, calls->count + 1, sizeof(*call));
	calls->at[calls->count++] = *call;
}

/* By start, in linear time, keeping the order of equals. */
void calls_sort(struct calls *calls);

static inline bool call_is_ordered(const struct call *call)
{
	return call->op == CALL_NEXT || call->op == CALL_REMOVE_GE;
}

/* Whether it adds or removes a key. Any other call only observes the set. */
static inline bool call_flips(const struct call *call)
{
	return call->result && call->op != CALL_CONTAINS && call->op != CALL_NEXT;
}

/* A pending pop is a remove_ge that never returned, and so may have removed any key. */
static inline bool call_is_pending_pop(const struct call *call)
{
	return call->pending && call->op == CALL_REMOVE_GE;
}

/* Whether its result is about one key: call_target(). */
static inline bool call_has_target(const struct call *call)
{
	return !call_is_ordered(call) || (call->result && !call->pending);
}

static inline uint64_t call_target(const struct call *call)
{
	return call_is_ordered(call) ? call->found : call->key;
}

/* Whether its result says that the target was present just before it. */
static inline bool call_saw_target(const struct call *call)
{
	return call->result != (call->op == CALL_ADD);
}

#endif
