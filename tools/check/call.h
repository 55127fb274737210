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
		uint64_t nr_summarized;	/* if summary */
	};
	uint64_t found;		/* an ordered call with a result: the key that it found */
	uint64_t found_value;	/* a call on a map with a result: the value that it found */
	uint32_t thread;
	uint8_t op;		/* enum call_op */
	bool result;		/* true if pending or unknown */
	bool pending;		/* never returned, so may or may not have taken effect */
	bool unknown : 1;	/* an add or a remove that took effect, with either result */
	bool chained : 1;	/* follows the previous call in the same batch */
	bool map : 1;		/* set in every call on a map, ordered calls included */
	bool summary : 1;	/* in an explanation: a store that stands for several updates */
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

/* Whether any of the calls is ordered. See call_is_ordered(). */
bool calls_are_ordered(const struct calls *calls);

/* A stable sort by start time, in linear time. */
void calls_sort(struct calls *calls);

/* A call's index, and a number to sort it by. */
struct rank {
	uint64_t by;
	size_t index;
};

/* Sorts the calls that @rank_of accepts, stably. Returns *count ranks, for the caller to free. */
struct rank *calls_rank(const struct calls *calls, size_t *count,
			bool (*rank_of)(const struct call *call, uint64_t *by));

/* What a set or a map holds for one key. The value is 0 in a set, and if the key is absent. */
struct content {
	bool present;
	uint64_t value;
};

#define ABSENT ((struct content){ false, 0 })

static inline bool same_content(struct content a, struct content b)
{
	return a.present == b.present && a.value == b.value;
}

static inline bool call_is_ordered(const struct call *call)
{
	return call->op >= CALL_NEXT && call->op <= CALL_PREV;
}

static inline bool call_is_pop(const struct call *call)
{
	return call->op == CALL_REMOVE_GE || call->op == CALL_REMOVE_BETWEEN;
}

static inline bool call_has_expected(const struct call *call)
{
	return call->op == CALL_CMPXCHG || call->op == CALL_ERASE_IF_EQUAL;
}

static inline bool call_has_value(const struct call *call)
{
	return call->op == CALL_INSERT || call->op == CALL_STORE || call->op == CALL_CMPXCHG;
}

/* A pending pop may have removed any key in its range. */
static inline bool call_is_pending_pop(const struct call *call)
{
	return call->pending && call_is_pop(call);
}

/* Whether the call's result says what the call did. */
static inline bool call_has_result(const struct call *call)
{
	return !call->pending && !call->unknown;
}

/* A blind update never returned, and its arguments do not say what it replaced or removed. */
static inline bool call_is_blind(const struct call *call)
{
	return call->pending &&
	       (call_is_pop(call) || call->op == CALL_STORE || call->op == CALL_ERASE);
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

/* Whether an ordered call may find @key. */
static inline bool call_covers(const struct call *call, uint64_t key)
{
	if (call->op == CALL_PREV)
		return key <= call->key;
	return key >= call->key && (call->op != CALL_REMOVE_BETWEEN || key <= call->to);
}

/* Whether the result of an ordered call that returned says that @key was absent. */
static inline bool call_passed_over(const struct call *call, uint64_t key)
{
	return call_covers(call, key) &&
	       (!call->result || (call->op == CALL_PREV ? key > call->found : key < call->found));
}

/*
 * What the target held just before the call took effect. For a pending update that is not
 * blind, what the target must hold for the update to change it.
 */
static inline struct content call_saw(const struct call *call)
{
	if (!call->map)
		return (struct content){ call->result != (call->op == CALL_ADD), 0 };
	if (call->pending && call_has_expected(call))
		return (struct content){ true, call->expected };
	if (!call->result || (call->pending && call->op == CALL_INSERT))
		return ABSENT;
	return (struct content){ true, call->found_value };
}

/* Like CONSET_CHANGED: whether the call added, stored or removed. With no result: if it may. */
static inline bool call_changes(const struct call *call)
{
	switch (call->op) {
	case CALL_CONTAINS:
	case CALL_NEXT:
	case CALL_PREV:
	case CALL_LOOKUP:
		return false;
	case CALL_INSERT:
		return call->pending || !call->result;
	case CALL_STORE:
		return true;
	case CALL_CMPXCHG:
	case CALL_ERASE_IF_EQUAL:
		return call->pending || (call->result && call->found_value == call->expected);
	default:
		return call->result;
	}
}

/* What the target held just after the call took effect. */
static inline struct content call_left(const struct call *call)
{
	if (!call_changes(call))
		return call_saw(call);
	if (call_has_value(call))
		return (struct content){ true, call->value };
	return (struct content){ call->op == CALL_ADD, 0 };
}

/* An update leaves a key with another content than it found. Any other call is an observer. */
static inline bool call_is_update(const struct call *call)
{
	if (!call_changes(call))
		return false;
	return !call->map || call_is_blind(call) || !same_content(call_saw(call), call_left(call));
}

#endif
