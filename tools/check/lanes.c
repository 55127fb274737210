// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "lanes.h"

void lanes_free(struct lanes *lanes)
{
	for (size_t i = 0; i < lanes->count; i++) {
		free(lanes->each[i].calls.at);
		free(lanes->each[i].changes);
	}
	free(lanes->each);
	free(lanes->positions);
	free(lanes->choice);
	free(lanes->rivals);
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
	lanes->rivals = xreallocarray(lanes->rivals, count + 1, sizeof(*lanes->rivals));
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

static struct change change_of(const struct call *update)
{
	return change_between(call_target(update), call_saw(update), call_left(update));
}

static void move_lane(struct lanes *lanes, size_t i, uint32_t to)
{
	const struct lane *const lane = &lanes->each[i];
	const uint32_t from = lanes->positions[i];

	lanes->positions[i] = to;
	if (call_is_blind(lane->calls.at)) {
		if (from)
			key_set_apply(&lanes->set, lane->changes[from - 1]);
		if (to)
			key_set_apply(&lanes->set, lane->changes[to - 1]);
		return;
	}
	for (uint32_t n = from < to ? from : to; n < from || n < to; n++)
		if (call_is_update(&lane->calls.at[n]))
			key_set_apply(&lanes->set, change_of(&lane->calls.at[n]));
}

void lanes_move_to(struct lanes *lanes, const uint32_t *positions)
{
	for (size_t i = 0; i < lanes->count; i++)
		if (lanes->positions[i] != positions[i])
			move_lane(lanes, i, positions[i]);
}

/* What the call would find in @set, and at which key. */
static struct content look_up(const struct key_set *set, const struct call *call, uint64_t *key)
{
	struct content content;

	*key = call->key;
	if (!call_is_ordered(call))
		return key_set_get(set, *key);
	content = key_set_seek(set, call->key, call->op != CALL_PREV, key);
	return call_covers(call, *key) ? content : ABSENT;
}

/*
 * Whether @set contradicts the call's result, or leaves a blind update nothing to change. If so,
 * *key must change before the call can run; but a pending pop waits for any key in its range.
 */
static bool is_blocked(const struct key_set *set, const struct call *call, uint64_t *key)
{
	const struct content content = look_up(set, call, key);

	if (call_is_blind(call))
		return same_content(content, call_left(call));
	if (call_is_ordered(call)) {
		if (content.present && call_passed_over(call, *key))
			return true;
		if (call->result && *key != call->found) {
			*key = call->found;
			return true;
		}
	}
	return !same_content(content, call_saw(call));
}

void lanes_settle(struct lanes *lanes)
{
	const struct call *call;
	uint64_t key;

	for (size_t i = 0; i < lanes->count; i++)
		while ((call = next_call(lanes, i)) && !call_is_update(call) &&
		       !is_blocked(lanes->set, call, &key))
			lanes->positions[i]++;
}

static uint32_t position_after(struct lane *lane, struct change change)
{
	for (size_t n = 0; n < lane->nr_changes; n++)
		if (lane->changes[n].key == change.key &&
		    same_content(lane->changes[n].difference, change.difference))
			return n + 1;
	lane->changes = grow(lane->changes, &lane->changes_room, lane->nr_changes + 1,
			     sizeof(change));
	lane->changes[lane->nr_changes++] = change;
	return lane->nr_changes;
}

bool lanes_step(struct lanes *lanes, size_t i)
{
	const struct call *const call = next_call(lanes, i);
	uint32_t position = lanes->positions[i] + 1;
	uint64_t key;

	if (is_blocked(lanes->set, call, &key))
		return false;
	if (call_is_blind(call))
		position = position_after(&lanes->each[i],
					  change_between(key, key_set_get(lanes->set, key),
							 call_left(call)));
	move_lane(lanes, i, position);
	return true;
}

/* Whether the call's result, or its effect, may depend on @key having @content. */
static bool relies_on(const struct call *call, uint64_t key, struct content content)
{
	if (call_is_blind(call))
		return call_is_pop(call) ? call_covers(call, key) : key == call->key;
	if (call_is_ordered(call) && !content.present)
		return call_passed_over(call, key);
	return call_has_target(call) && key == call_target(call) &&
	       same_content(content, call_saw(call));
}

/* Whether the call may change @key while it has @content. */
static bool can_change(const struct call *call, uint64_t key, struct content content)
{
	return call_is_update(call) && !same_content(content, call_left(call)) &&
	       relies_on(call, key, content);
}

/* A lone update is a lane of just one update, which is neither ordered nor blind. */
static bool is_lone_update(const struct lane *lane)
{
	return lane->calls.count == 1 && call_is_update(lane->calls.at) &&
	       !call_is_ordered(lane->calls.at) && !call_is_blind(lane->calls.at);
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

/* Keeps in lanes->rivals, for each content that is left, the lone update that ends first. */
static size_t add_rival(struct lanes *lanes, size_t nr_rivals, size_t i)
{
	const struct call *const call = lanes->each[i].calls.at;

	for (size_t n = 0; n < nr_rivals; n++) {
		const struct call *const rival = lanes->each[lanes->rivals[n]].calls.at;

		if (same_content(call_left(rival), call_left(call))) {
			lanes->rivals[n] = ends_before(call, rival) ? i : lanes->rivals[n];
			return nr_rivals;
		}
	}
	lanes->rivals[nr_rivals] = i;
	return nr_rivals + 1;
}

/*
 * Chooses the lanes in which a remaining call satisfies @matches. Lone updates that match
 * and leave the same content are interchangeable, so only the one that ends first is chosen.
 */
static size_t choose_matching(struct lanes *lanes, size_t chosen, uint64_t key,
			      bool (*matches)(const struct call *, uint64_t, struct content))
{
	const struct content content = key_set_get(lanes->set, key);
	size_t nr_rivals = 0;

	for (size_t i = 0; i < lanes->count; i++) {
		const struct lane *const lane = &lanes->each[i];
		size_t n = lanes->positions[i];

		while (n < lane->calls.count && !matches(&lane->calls.at[n], key, content))
			n++;
		if (n >= lane->calls.count)
			continue;
		if (is_lone_update(lane))
			nr_rivals = add_rival(lanes, nr_rivals, i);
		else
			chosen = choose_lane(lanes, i, chosen);
	}
	for (size_t n = 0; n < nr_rivals; n++)
		chosen = choose_lane(lanes, lanes->rivals[n], chosen);
	return chosen;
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
			chosen = choose_matching(lanes, chosen, key, can_change);
		else
			chosen = choose_matching(lanes, chosen, call_target(call), relies_on);
	}
	for (size_t n = 0; n < chosen; n++)
		lanes->each[lanes->choice[n]].chosen = false;
	return chosen;
}
