/* SPDX-License-Identifier: GPL-2.0 */
/* One call on a set or a map, as its caller saw it. A history is a list of calls. */
#ifndef CONSET_CALL_H
#define CONSET_CALL_H

#include <stdbool.h>
#include <stdint.h>

#include "common/fatal.h"

/* The operations of enum conset_op_code. */
enum call_op {
	/* On a set */
	CALL_ADD,
	CALL_REMOVE,
	CALL_CONTAINS,

	/* The ordered calls, on a set or a map */
	CALL_NEXT,
	CALL_REMOVE_GE,
	CALL_REMOVE_BETWEEN,
	CALL_PREV,

	/* On a map */
	CALL_LOOKUP,
	CALL_INSERT,
	CALL_STORE,
	CALL_CMPXCHG,
	CALL_ERASE,
	CALL_ERASE_IF_EQUAL,
	NR_CALL_OPS
};

/*
 * Call A precedes call B if A's end is below B's start. A field that the operation does not
 * use is ignored.
 *
 * For add and remove, "result" says that the call changed the set. For every other call,
 * insert and store included, it says that the call found a key, like CONSET_FOUND. Whether a
 * call changed a map follows from what it found: see call_changes().
 */
struct call {
	uint64_t start;
	uint64_t end;		/* if pending, UINT64_MAX */
	uint64_t key;		/* for an ordered call, where its search starts */
	uint64_t value;		/* insert, store and cmpxchg: the value to store */
	union {
		uint64_t expected;	/* cmpxchg and erase_if_equal */
		uint64_t to;		/* remove_between: the largest key that it may remove */
	};
	uint64_t found;		/* an ordered call with a result: the key that it found */
	uint64_t found_value;	/* a call on a map with a result: the value that it found */
	uint32_t thread;
	uint8_t op;		/* enum call_op */
	bool result;		/* true if pending */
	bool pending;		/* never returned, so may or may not have taken effect */
	bool chained : 1;	/* follows the previous call in the same batch */
	bool map : 1;		/* set in every call on a map, ordered calls included */
};

/* What a map holds for one key. */
struct key_value {
	uint64_t key;
	uint64_t value;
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
	return call->op >= CALL_NEXT && call->op <= CALL_PREV;
}

/* Whether a call that returned added, stored or removed, like CONSET_CHANGED. */
static inline bool call_changes(const struct call *call)
{
	switch (call->op) {
	case CALL_CONTAINS:
	case CALL_NEXT:
	case CALL_PREV:
	case CALL_LOOKUP:
		return false;
	case CALL_INSERT:
		return !call->result;
	case CALL_STORE:
		return true;
	case CALL_CMPXCHG:
	case CALL_ERASE_IF_EQUAL:
		return call->result && call->found_value == call->expected;
	default:
		return call->result;
	}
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
