// SPDX-License-Identifier: GPL-2.0
/*
 * A key is one bit, which successful updates flip and the other calls, the observers, read.
 * Checking one bit needs no search. Sweep through time, and flip only when a call is about
 * to end without having taken effect. Of the open updates that could flip, use the one that
 * ends first. Any linearization can be rearranged into the one that this finds: a later
 * flip satisfies more observers, and a later deadline leaves more freedom.
 */
#include <stdlib.h>
#include <sys/param.h>

#include "by_key.h"
#include "deadlines.h"
#include "table.h"

#define RECENT_FLIPS (1U << 14)
#define FLIPS_TO_SHOW 8

/* Several, so that a very long call on one key does not obscure the past of all the others. */
#define NR_HORIZONS 64

/* Exists while the key is present or a call on it is open. */
struct key_state {
	struct entry entry;
	uint64_t flips;			/* odd while the key is present */
	size_t nr_open;
	struct deadline *unflipped[2];	/* open adds [0] and removes [1] yet to take effect */
	struct call last_add;
};

struct open_call {
	struct deadline in_unflipped;	/* first, so that its address is the open_call's */
	struct deadline in_open;
	struct key_state *state;
	uint64_t flips_at_start;
	bool has_flipped;
	struct call call;
};

struct flip {
	struct call update;
	struct call forced_by;
};

struct by_key {
	struct table keys;
	struct deadline *open;
	uint64_t nr_calls;

	struct call failed;
	struct key_state *failed_state;
	struct flip *recent;		/* the last RECENT_FLIPS flips, as a ring buffer */
	size_t recent_room;
	uint64_t nr_flips;
	uint64_t horizons[NR_HORIZONS];	/* by key: the last end of a flip that left the ring */
};

static struct open_call *call_of(struct deadline *in_open)
{
	return (void *)((char *)in_open - offsetof(struct open_call, in_open));
}

static bool is_present(const struct key_state *state)
{
	return state && state->flips % 2;
}

struct by_key *by_key_new(void)
{
	struct by_key *const check = xcalloc(1, sizeof(*check));

	table_init(&check->keys);
	return check;
}

void by_key_free(struct by_key *check)
{
	while (check->open)
		free(call_of(deadlines_pop(&check->open)));
	table_free(&check->keys);
	free(check->recent);
	free(check);
}

void by_key_open(struct by_key *check, const struct call *call)
{
	struct key_state *state = table_find(&check->keys, call_target(call), 0);
	struct open_call *open;

	if (!call_is_update(call) && call_saw(call).present == is_present(state))
		return;
	if (!state)
		state = table_add(&check->keys, call_target(call), 0, sizeof(*state));

	open = xreallocarray(NULL, 1, sizeof(*open));
	*open = (struct open_call){
		/* A pending call sorts last, even after calls that end at UINT64_MAX. */
		.in_open = { call->end, check->nr_calls++ | (uint64_t)call->pending << 63 },
		.state = state,
		.flips_at_start = state->flips,
		.call = *call,
	};
	open->in_unflipped = open->in_open;
	state->nr_open++;
	deadlines_push(&check->open, &open->in_open);
	if (call_is_update(call))
		deadlines_push(&state->unflipped[call_saw(call).present], &open->in_unflipped);
}

static void forget(struct by_key *check, const struct call *update)
{
	uint64_t *const horizon = &check->horizons[call_target(update) % NR_HORIZONS];

	*horizon = MAX(*horizon, update->end);
}

/* Flips the key of @ending with the open update that ends first. False if there is none. */
static bool flip_for(struct by_key *check, const struct open_call *ending)
{
	struct key_state *const state = ending->state;
	struct deadline **const unflipped = &state->unflipped[is_present(state)];
	const size_t slot = check->nr_flips % RECENT_FLIPS;
	struct open_call *update;

	if (!*unflipped)
		return false;
	update = (struct open_call *)deadlines_pop(unflipped);
	update->has_flipped = true;
	state->flips++;
	if (is_present(state))
		state->last_add = update->call;

	check->recent = grow(check->recent, &check->recent_room, slot + 1, sizeof(struct flip));
	if (check->nr_flips >= RECENT_FLIPS)
		forget(check, &check->recent[slot].update);
	check->recent[slot] = (struct flip){ update->call, ending->call };
	check->nr_flips++;
	return true;
}

/*
 * An observer stays open only if the key's state at its start contradicted its result, so
 * any later flip satisfies it.
 */
static bool has_taken_effect(const struct open_call *open)
{
	return call_is_update(&open->call) ? open->has_flipped :
					     open->state->flips != open->flips_at_start;
}

bool by_key_close(struct by_key *check, uint64_t time)
{
	while (check->open && check->open->time <= time && !call_of(check->open)->call.pending) {
		struct open_call *const ending = call_of(check->open);
		struct key_state *const state = ending->state;

		while (!has_taken_effect(ending)) {
			if (!flip_for(check, ending)) {
				check->failed = ending->call;
				check->failed_state = state;
				return false;
			}
		}
		deadlines_pop(&check->open);
		free(ending);
		if (!--state->nr_open && !is_present(state))
			table_remove(&check->keys, &state->entry);
	}
	return true;
}

/*
 * Collects the key's last flips, and the observers that forced them, back to an add that no
 * earlier update overlaps. These calls show why the failing call's result is impossible.
 */
void by_key_conflict(const struct by_key *check, struct calls *conflict)
{
	const uint64_t key = call_target(&check->failed);
	const struct key_state *const state = check->failed_state;
	uint64_t earliest = check->failed.start;
	unsigned int shown = 0;

	calls_add(conflict, &check->failed);
	for (uint64_t age = 1; age <= MIN(check->nr_flips, RECENT_FLIPS); age++) {
		const struct flip *flip = &check->recent[(check->nr_flips - age) % RECENT_FLIPS];

		if (call_target(&flip->update) != key)
			continue;
		if (shown && flip->update.op != CALL_ADD &&
		    (flip->update.end < earliest || shown >= FLIPS_TO_SHOW))
			break;
		calls_add(conflict, &flip->update);
		if (!call_is_update(&flip->forced_by))
			calls_add(conflict, &flip->forced_by);
		earliest = MIN(earliest, flip->update.start);
		shown++;
	}
	if (!shown && is_present(state))
		calls_add(conflict, &state->last_add);
}

void by_key_evidence(struct by_key *check, struct evidence *evidence)
{
	const uint64_t key = call_target(&check->failed);
	struct key_state *const state = check->failed_state;

	evidence->partial = check->nr_flips > RECENT_FLIPS;
	evidence->horizon = check->horizons[key % NR_HORIZONS];
	evidence->surplus = state->flips % 2 ? 1 : 0;
	for (size_t i = 0; i < MIN(check->nr_flips, RECENT_FLIPS); i++) {
		const struct call *const update = &check->recent[i].update;

		if (call_target(update) != key)
			continue;
		calls_add(&evidence->calls, update);
		evidence->surplus -= update->op == CALL_ADD ? 1 : -1;
	}
	for (size_t i = 0; i < ARRAY_SIZE(state->unflipped); i++)
		while (state->unflipped[i])
			calls_add(&evidence->calls,
				  &((struct open_call *)deadlines_pop(&state->unflipped[i]))->call);
}

uint64_t *by_key_contents(const struct by_key *check, size_t *count)
{
	uint64_t *const keys = xcalloc(check->keys.count, sizeof(*keys));
	const struct entry *entry;

	*count = 0;
	table_for_each(entry, &check->keys)
		if (is_present((const void *)entry))
			keys[(*count)++] = entry->key;
	return keys;
}
