// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lanes.h"

void lanes_free(struct lanes *lanes)
{
	for (size_t i = 0; i < lanes->count; i++) {
		free(lanes->each[i].calls.at);
		free(lanes->each[i].taken);
	}
	free(lanes->each);
	free(lanes->positions);
	free(lanes->choice);
	key_set_free(lanes->set);
}

static size_t get_free_lane(struct lanes *lanes)
{
	const size_t count = lanes->count;

	for (size_t i = 0; i < count; i++)
		if (!lanes->each[i].calls.count)
			return i;

	lanes->each = xreallocarray(lanes->each, count + 1, sizeof(*lanes->each));
	lanes->positions = xreallocarray(lanes->positions, count + 1, sizeof(*lanes->positions));
	lanes->choice = xreallocarray(lanes->choice, count + 1, sizeof(*lanes->choice));
	lanes->each[count] = (struct lane){ 0 };
	lanes->positions[count] = 0;
	return lanes->count++;
}

void lanes_open(struct lanes *lanes, const struct call *call)
{
	if (!call->chained)
		lanes->newest = get_free_lane(lanes);
	calls_add(&lanes->each[lanes->newest].calls, call);
}

void lanes_release(struct lanes *lanes, size_t i)
{
	lanes->each[i].calls.count = 0;
	lanes->positions[i] = 0;
}

/* The lane's next call, or NULL. */
static const struct call *next_call(const struct lanes *lanes, size_t i)
{
	const struct calls *const calls = &lanes->each[i].calls;

	return lanes->positions[i] < calls->count ? &calls->at[lanes->positions[i]] : NULL;
}

static void move_lane(struct lanes *lanes, size_t i, uint32_t to)
{
	const struct lane *const lane = &lanes->each[i];
	const uint32_t from = lanes->positions[i];

	lanes->positions[i] = to;
	if (call_is_pending_pop(lane->calls.at)) {
		if (from)
			key_set_flip(&lanes->set, lane->taken[from - 1]);
		if (to)
			key_set_flip(&lanes->set, lane->taken[to - 1]);
		return;
	}
	for (uint32_t n = from < to ? from : to; n < from || n < to; n++)
		if (call_flips(&lane->calls.at[n]))
			key_set_flip(&lanes->set, call_target(&lane->calls.at[n]));
}

void lanes_move_to(struct lanes *lanes, const uint32_t *positions)
{
	for (size_t i = 0; i < lanes->count; i++)
		if (lanes->positions[i] != positions[i])
			move_lane(lanes, i, positions[i]);
}

/* Whether @set contradicts the call's result. If so, *key must flip before the call can run. */
static bool is_blocked(const struct key_set *set, const struct call *call, uint64_t *key)
{
	const bool any = key_set_next(set, call->key, key);

	if (!call_is_ordered(call)) {
		const bool present = any && *key == call->key;

		*key = call->key;
		return present != call_saw_target(call);
	}
	if (!call->result)
		return any;
	if (any && *key <= call->found)
		return *key < call->found;
	*key = call->found;
	return true;
}

void lanes_settle(struct lanes *lanes)
{
	const struct call *call;
	uint64_t key;

	for (size_t i = 0; i < lanes->count; i++)
		while ((call = next_call(lanes, i)) && !call_flips(call) &&
		       !is_blocked(lanes->set, call, &key))
			lanes->positions[i]++;
}

static uint32_t position_after_taking(struct lane *lane, uint64_t key)
{
	for (size_t n = 0; n < lane->nr_taken; n++)
		if (lane->taken[n] == key)
			return n + 1;
	lane->taken = grow(lane->taken, &lane->taken_room, lane->nr_taken + 1, sizeof(key));
	lane->taken[lane->nr_taken++] = key;
	return lane->nr_taken;
}

bool lanes_step(struct lanes *lanes, size_t i)
{
	const struct call *const call = next_call(lanes, i);
	uint64_t key;

	if (call_is_pending_pop(call) ? !key_set_next(lanes->set, call->key, &key) :
					is_blocked(lanes->set, call, &key))
		return false;
	if (call_is_pending_pop(call))
		move_lane(lanes, i, position_after_taking(&lanes->each[i], key));
	else
		move_lane(lanes, i, lanes->positions[i] + 1);
	return true;
}

/* Whether the call's result may depend on @key being present (if @present) or absent (if not). */
static bool relies_on(const struct call *call, uint64_t key, bool present)
{
	if (!call_is_ordered(call))
		return key == call->key && call_saw_target(call) == present;
	if (key < call->key)
		return false;
	if (call_is_pending_pop(call))
		return true;
	return present ? call->result && key == call->found : !call->result || key < call->found;
}

static bool can_flip(const struct call *call, uint64_t key, bool present)
{
	if (call_is_pending_pop(call))
		return present && key >= call->key;
	return call_flips(call) && call_target(call) == key && call_saw_target(call) == present;
}

/* A lone update is a lane of just one successful add or remove. */
static bool is_lone_update(const struct lane *lane)
{
	return lane->calls.count == 1 && call_flips(lane->calls.at) &&
	       !call_is_ordered(lane->calls.at);
}

static size_t choose_lane(struct lanes *lanes, size_t i, size_t chosen)
{
	if (lanes->each[i].chosen)
		return chosen;
	lanes->each[i].chosen = true;
	lanes->choice[chosen] = i;
	return chosen + 1;
}

static bool ends_before(const struct call *a, const struct call *b)
{
	return a->end != b->end ? a->end < b->end : a->pending < b->pending;
}

/*
 * Chooses the lanes in which a remaining call satisfies @matches. Lone updates that match
 * are interchangeable, so only the one that ends first is chosen.
 */
static size_t choose_matching(struct lanes *lanes, size_t chosen, uint64_t key,
			      bool (*matches)(const struct call *call, uint64_t key, bool present))
{
	const bool present = key_set_has(lanes->set, key);
	const struct lane *first = NULL;

	for (size_t i = 0; i < lanes->count; i++) {
		const struct lane *const lane = &lanes->each[i];
		size_t n = lanes->positions[i];

		while (n < lane->calls.count && !matches(&lane->calls.at[n], key, present))
			n++;
		if (n >= lane->calls.count)
			continue;
		if (!is_lone_update(lane))
			chosen = choose_lane(lanes, i, chosen);
		else if (!first || ends_before(lane->calls.at, first->calls.at))
			first = lane;
	}
	return first ? choose_lane(lanes, first - lanes->each, chosen) : chosen;
}

/*
 * Computes a stubborn set (Valmari). Start with the lane @goal. For a chosen call that is
 * blocked, add the lanes that could unblock it. For a chosen call that can run, add the
 * lanes that it could block. The lanes left out commute with the first chosen step, so they
 * can wait.
 */
size_t lanes_choose(struct lanes *lanes, size_t goal)
{
	size_t chosen = choose_lane(lanes, goal, 0);

	for (size_t n = 0; n < chosen; n++) {
		const struct call *const call = next_call(lanes, lanes->choice[n]);
		uint64_t key;

		if (call_is_pending_pop(call)) {
			for (size_t i = 0; i < lanes->count; i++)
				if (next_call(lanes, i))
					chosen = choose_lane(lanes, i, chosen);
			break;
		}
		if (is_blocked(lanes->set, call, &key))
			chosen = choose_matching(lanes, chosen, key, can_flip);
		else
			chosen = choose_matching(lanes, chosen, call_target(call), relies_on);
	}
	for (size_t n = 0; n < chosen; n++)
		lanes->each[lanes->choice[n]].chosen = false;
	return chosen;
}
