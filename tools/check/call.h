/* SPDX-License-Identifier: GPL-2.0 */
/* One call on a set, as its caller saw it. A history is a list of calls. */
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
	bool result;		/* returned true, or found a key; true if pending */
	bool pending;		/* never returned, so may or may not have taken effect */
	bool chained;		/* follows the previous call in the same batch */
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

/* A stable sort by start time, in linear time. */
void calls_sort(struct calls *calls);

static inline bool call_is_ordered(const struct call *call)
{
	return call->op == CALL_NEXT || call->op == CALL_REMOVE_GE;
}

/* Whether the call flips a key, that is, adds or removes it. Any other call is an observer. */
static inline bool call_flips(const struct call *call)
{
	return call->result && call->op != CALL_CONTAINS && call->op != CALL_NEXT;
}

/* A pending pop is a remove_ge that never returned, and so may have removed any key. */
static inline bool call_is_pending_pop(const struct call *call)
{
	return call->pending && call->op == CALL_REMOVE_GE;
}

/* Whether the call's result is about one key, its target. See call_target(). */
static inline bool call_has_target(const struct call *call)
{
	return !call_is_ordered(call) || (call->result && !call->pending);
}

static inline uint64_t call_target(const struct call *call)
{
	return call_is_ordered(call) ? call->found : call->key;
}

/* Whether the result says that the target was present just before the call took effect. */
static inline bool call_saw_target(const struct call *call)
{
	return call->result != (call->op == CALL_ADD);
}

#endif
