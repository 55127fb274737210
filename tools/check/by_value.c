// SPDX-License-Identifier: GPL-2.0
/*
 * Each update says which value it replaced, so unique values link a key's updates into chains.
 * A chain from an insert to an erase is a life of the key. A call that finds the key absent
 * counts as a life with no values. As in Gibbons and Korach's test for a register, the calls
 * are linearizable exactly if:
 *
 *  - in each life, no call ends before the start of a call that is earlier in the chain; and
 *  - no two lives must each precede the other. Life A must precede life B if the first end of
 *    a call in A is below the last start of a call in B.
 *
 * One sweep through time tests both, with no search. A life begins when its first call ends.
 * From then on it must precede every call that starts, so it is too late for a call to join
 * the life once another life has had a start since.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#include "by_value.h"
#include "deadlines.h"
#include "table.h"

struct life {
	uint64_t id;		/* 0 for no life */
	uint64_t first_end;
};

/* Exists while the key has a version or an open call. */
struct key_state {
	struct entry entry;
	size_t users;
	struct life unerased;	/* has begun and lacks an erase, so its last start is yet to come */

	/* Of the lives that have begun: the last start, its life, and the last start of another. */
	uint64_t last_start, last_life, other_start;
};

/* One value of one key. Exists until it is gone and no open call mentions it. */
struct version {
	struct entry entry;
	struct key_state *state;
	struct version *older, *newer;
	struct life life;	/* once that life has begun, and the chain reaches this version */
	uint64_t last_start;	/* of the calls that mention it */
	size_t nr_open;
	bool stored;		/* the call that stores it has started */
	bool replaced;		/* so has the call that replaces it or, if !newer, erases it */
	bool gone;		/* that call must have taken effect by now */
	bool visited;		/* see find_first() */
};

struct open_call {
	struct deadline in_open;	/* first, so that its address is the open_call's */
	struct key_state *state;
	struct version *saw, *left;	/* NULL if the key was absent */
	uint64_t start;
	bool too_late;
};

struct by_value {
	struct table keys, versions;
	struct deadline *open;		/* after a violation, the first is the failing call */
	uint64_t nr_calls, nr_lives;
};

struct by_value *by_value_new(void)
{
	struct by_value *const check = xcalloc(1, sizeof(*check));

	table_init(&check->keys);
	table_init(&check->versions);
	return check;
}

void by_value_free(struct by_value *check)
{
	while (check->open)
		free(deadlines_pop(&check->open));
	table_free(&check->keys);
	table_free(&check->versions);
	free(check);
}

static void put_key(struct by_value *check, struct key_state *state)
{
	if (!--state->users)
		table_remove(&check->keys, &state->entry);
}

static struct version *get_version(struct by_value *check, struct key_state *state,
				   struct content content)
{
	struct version *version;

	if (!content.present)
		return NULL;
	version = table_get(&check->versions, state->entry.key, content.value, sizeof(*version));
	state->users += !version->state;
	version->state = state;
	version->nr_open++;
	return version;
}

static void drop_if_unused(struct by_value *check, struct version *version)
{
	if (!version->gone || version->nr_open)
		return;
	put_key(check, version->state);
	table_remove(&check->versions, &version->entry);
}

static void put_version(struct by_value *check, struct version *version)
{
	if (!version)
		return;
	version->nr_open--;
	drop_if_unused(check, version);
}

static void note_start(struct key_state *state, uint64_t life, uint64_t start)
{
	if (life != state->last_life) {
		state->other_start = MAX(state->other_start, MIN(start, state->last_start));
		state->last_life = start > state->last_start ? life : state->last_life;
	}
	state->last_start = MAX(state->last_start, start);
}

/* Whether a call that starts now, and found @version, contradicts the calls that have ended. */
static bool is_too_late(const struct version *version)
{
	const struct key_state *const state = version->state;
	const struct life life = version->life;

	if (!life.id)
		return false;
	return version->gone || (state->unerased.id && state->unerased.id != life.id) ||
	       life.first_end < (life.id == state->last_life ? state->other_start :
							       state->last_start);
}

/* Puts @version and the newer ones in @life, and returns the last start of their calls. */
static uint64_t join_life(struct version *version, struct life life, bool *erased)
{
	uint64_t last_start = 0;

	for (; version; version = version->newer) {
		version->life = life;
		last_start = MAX(last_start, version->last_start);
		*erased = version->replaced;
	}
	return last_start;
}

static void link_update(struct version *saw, struct version *left, uint64_t start)
{
	bool erased = false;

	if (left) {
		if (left->stored)
			die("value %" PRIu64 " was stored twice at key %" PRIu64
			    ", but the checker was promised unique values",
			    left->entry.value, left->entry.key);
		left->stored = true;
		left->older = saw;
		left->last_start = start;
	}
	if (!saw)
		return;
	saw->replaced = true;
	saw->newer = left;
	if (saw->life.id)
		join_life(saw, saw->life, &erased);
	if (erased)
		saw->state->unerased.id = 0;
}

void by_value_open(struct by_value *check, const struct call *call)
{
	struct key_state *const state = table_get(&check->keys, call_target(call), 0,
						  sizeof(*state));
	struct version *const saw = get_version(check, state, call_saw(call));
	struct version *const left = get_version(check, state, call_left(call));
	struct open_call *const open = xreallocarray(NULL, 1, sizeof(*open));

	if (call->pending)
		die("a call never returned, but the checker was promised that all would");
	*open = (struct open_call){
		.in_open = { call->end, check->nr_calls++ },
		.state = state, .saw = saw, .left = left, .start = call->start,
		.too_late = saw && (is_too_late(saw) || (saw != left && saw->replaced)),
	};
	state->users++;
	deadlines_push(&check->open, &open->in_open);

	/* Such a call fails when it ends. By then, the calls that explain it are known. */
	if (open->too_late)
		return;
	if (saw)
		saw->last_start = call->start;
	if (saw && saw->life.id)
		note_start(state, saw->life.id, call->start);
	if (saw != left)
		link_update(saw, left, call->start);
}

/* Follows the chain back to the version that was inserted. NULL if it breaks off, or loops. */
static struct version *find_first(struct version *version)
{
	for (; version->stored && !version->visited; version = version->older) {
		if (!version->older)
			return version;
		version->visited = true;
	}
	return NULL;
}

/* Begins the life of @version, or else one with no values. Returns false if it cannot be. */
static bool begin_life(struct by_value *check, const struct open_call *ending,
		       struct version *version)
{
	const struct life life = { ++check->nr_lives, ending->in_open.time };
	struct key_state *const state = ending->state;
	uint64_t last_start = ending->start;
	bool erased = true;

	if (version) {
		version = find_first(version);
		if (!version)
			return false;
		last_start = join_life(version, life, &erased);
	}
	if (state->unerased.id && (!erased || state->unerased.first_end < last_start))
		return false;
	if (!erased)
		state->unerased = life;
	note_start(state, life.id, last_start);
	return true;
}

/* Marks @version and the older ones as gone. */
static void mark_gone(struct by_value *check, struct version *version)
{
	if (version && !version->gone && version->newer)
		version->newer->older = NULL;
	while (version && !version->gone) {
		struct version *const older = version->older;

		version->gone = true;
		version->older = NULL;
		drop_if_unused(check, version);
		version = older;
	}
}

bool by_value_close(struct by_value *check, uint64_t time)
{
	while (check->open && check->open->time <= time) {
		struct open_call *const ending = (struct open_call *)check->open;
		struct version *const saw = ending->saw, *const left = ending->left;
		struct version *const version = left ? left : saw;

		if (ending->too_late ||
		    (!(version && version->life.id) && !begin_life(check, ending, version)))
			return false;
		mark_gone(check, left ? left->older : saw);
		put_version(check, saw);
		put_version(check, left);
		put_key(check, ending->state);
		free(deadlines_pop(&check->open));
	}
	return true;
}

uint64_t by_value_failed_key(const struct by_value *check)
{
	return ((const struct open_call *)check->open)->state->entry.key;
}

uint64_t by_value_failed_time(const struct by_value *check)
{
	return check->open->time;
}
