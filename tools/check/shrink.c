// SPDX-License-Identifier: GPL-2.0
/*
 * Dropping arbitrary calls would create false conflicts: without its add, every lookup that
 * found a key is wrong. Three things are safe to drop: an observer, all the calls about one
 * key, and updates that cancel out: a set's old adds and removes, or a life of a map's key.
 * Updates with unknown results do not cancel out, so there the judge allows for any past instead.
 */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "by_flips.h"
#include "by_value.h"
#include "common/clock.h"
#include "lives.h"
#include "search.h"
#include "shrink.h"
#include "summary.h"

/* The budget for shrinking. Once the time is up, the shortest history so far is kept. */
#define SHRINK_SECONDS 5
#define SHRINK_BYTES (64 << 20)

struct shrinker {
	struct calls *best;
	struct calls trial;
	uint64_t time;
	enum judge judge;
	uint64_t since;		/* for by_flips: anything may have happened before this time */
	struct budget budget;
};

/* What is kept or dropped as a unit. */
enum unit { UNIT_OBSERVER, UNIT_KEY, UNIT_LIFE };

/* A reference to a call. Calls with the same label are kept or dropped together. */
struct item {
	uint64_t label;
	uint64_t end;
	size_t index;
};

/* By label, and then the last to end first. */
static int compare_items(const void *left, const void *right)
{
	const struct item *const a = left, *const b = right;

	if (a->label != b->label)
		return a->label < b->label ? -1 : 1;
	return (a->end < b->end) - (a->end > b->end);
}

static size_t end_of_label(const struct item *items, size_t count, size_t i)
{
	const uint64_t label = items[i].label;

	while (i < count && items[i].label == label)
		i++;
	return i;
}

/* Copies the calls that are not @dropped, and mends their batches. @to may be @from. */
static void copy_except(struct calls *to, const struct calls *from, const bool *dropped)
{
	const size_t count = from->count;
	bool batch_goes_on = false;

	to->count = 0;
	for (size_t i = 0; i < count; i++) {
		struct call call = from->at[i];

		batch_goes_on &= call.chained;
		if (dropped && dropped[i])
			continue;
		call.chained = batch_goes_on;
		batch_goes_on = true;
		calls_add(to, &call);
	}
}

/* Pairs off one key's adds and removes, and keeps those left over, choosing the latest. */
static void keep_surplus(const struct calls *calls, const struct item *items, size_t count,
			 bool *dropped)
{
	long surplus = 0;

	for (size_t i = 0; i < count; i++)
		surplus += calls->at[items[i].index].op == CALL_ADD ? 1 : -1;
	for (size_t i = 0; i < count && surplus; i++) {
		const int change = calls->at[items[i].index].op == CALL_ADD ? 1 : -1;

		if (change * surplus > 0) {
			dropped[items[i].index] = false;
			surplus -= change;
		}
	}
}

static void mark_old_pairs(const struct calls *calls, uint64_t time, bool *dropped)
{
	struct item *const items = xreallocarray(NULL, calls->count, sizeof(*items));
	size_t count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		dropped[i] = call_is_update(call) && call->end < time;
		if (dropped[i])
			items[count++] = (struct item){ call_target(call), call->end, i };
	}
	qsort(items, count, sizeof(*items), compare_items);
	for (size_t i = 0, end; i < count; i = end) {
		end = end_of_label(items, count, i);
		keep_surplus(calls, items + i, end - i, dropped);
	}
	free(items);
}

static void mark_old_lives(const struct calls *calls, uint64_t time, bool *dropped)
{
	struct membership *const members = lives_group(calls);

	for (size_t i = 0; i < calls->count; i++)
		dropped[i] = members[i].end < time;
	free(members);
}

static bool is_on_map(const struct calls *calls)
{
	return calls->count && calls->at->map;
}

void shrink_forget_before(struct calls *calls, uint64_t time)
{
	bool *const dropped = xcalloc(calls->count, sizeof(*dropped));

	for (size_t i = 0; i < calls->count; i++)
		dropped[i] = !call_is_update(&calls->at[i]) && calls->at[i].start < time;
	copy_except(calls, calls, dropped);
	if (is_on_map(calls))
		mark_old_lives(calls, time, dropped);
	else
		mark_old_pairs(calls, time, dropped);
	copy_except(calls, calls, dropped);
	free(dropped);
}

static bool has_time(const struct shrinker *shrinker)
{
	return now_ns() < shrinker->budget.deadline_ns;
}

static bool fails_by_value(const struct shrinker *shrinker)
{
	struct by_value *const check = by_value_new();
	bool fails = false;

	for (size_t i = 0; i < shrinker->trial.count && !fails; i++) {
		const struct call *const call = &shrinker->trial.at[i];

		fails = call->start && !by_value_close(check, call->start - 1);
		if (!fails)
			by_value_open(check, call);
	}
	fails = fails || !by_value_close(check, shrinker->time);
	fails = fails && by_value_failed_time(check) == shrinker->time;
	by_value_free(check);
	return fails;
}

/* Opens enough updates before shrinker->since to give each call any state that it needs. */
static void allow_any_past(const struct shrinker *shrinker, struct by_flips *check)
{
	struct call update = {
		.end = shrinker->since - 1, .key = shrinker->best->at->key,
		.result = true, .unknown = true,
	};

	for (size_t i = 0; i < 2 * (shrinker->trial.count + 1); i++) {
		update.op = i % 2 ? CALL_REMOVE : CALL_ADD;
		by_flips_open(check, &update);
	}
}

static bool fails_by_flips(const struct shrinker *shrinker)
{
	struct by_flips *const check = by_flips_new(shrinker->budget);
	enum search_status status = SEARCH_OK;
	bool fails;

	if (shrinker->since)
		allow_any_past(shrinker, check);
	for (size_t i = 0; i < shrinker->trial.count && !status; i++) {
		const struct call *const call = &shrinker->trial.at[i];

		if (call->start)
			status = by_flips_close(check, call->start - 1);
		if (!status)
			status = by_flips_open(check, call);
	}
	if (!status)
		status = by_flips_close(check, shrinker->time);
	fails = status == SEARCH_VIOLATION && by_flips_stopped_at(check)->end == shrinker->time;
	by_flips_free(check);
	return fails;
}

static bool fails_search(const struct shrinker *shrinker)
{
	struct search *const search = search_new(shrinker->budget);
	enum search_status status = SEARCH_OK;
	bool fails;

	for (size_t i = 0; i < shrinker->trial.count && !status; i++) {
		const struct call *const call = &shrinker->trial.at[i];

		if (call->start)
			status = search_close(search, call->start - 1);
		if (!status)
			status = search_open(search, call);
	}
	if (!status)
		status = search_close(search, shrinker->time);
	fails = status == SEARCH_VIOLATION && search_stopped_at(search)->end == shrinker->time;
	search_free(search);
	return fails;
}

/* Only a failure at the original time counts: shrinking itself may have caused any other. */
static bool trial_fails(const struct shrinker *shrinker)
{
	if (shrinker->judge == JUDGE_BY_FLIPS)
		return fails_by_flips(shrinker);
	return shrinker->judge == JUDGE_BY_VALUE ? fails_by_value(shrinker) :
						   fails_search(shrinker);
}

/* Makes the trial a copy of the best history, less its calls before @time. */
static void try_from(struct shrinker *shrinker, uint64_t time)
{
	const struct calls *const best = shrinker->best;

	if (shrinker->judge != JUDGE_BY_FLIPS) {
		copy_except(&shrinker->trial, best, NULL);
		shrink_forget_before(&shrinker->trial, time);
		return;
	}
	shrinker->since = MAX(shrinker->since, time);
	shrinker->trial.count = 0;
	for (size_t i = 0; i < best->count; i++)
		if (best->at[i].end >= time)
			calls_add(&shrinker->trial, &best->at[i]);
}

/* Tries ever longer suffixes of the history, and keeps the first that still fails. */
static void drop_prefix(struct shrinker *shrinker)
{
	struct calls *const best = shrinker->best;
	const uint64_t since = shrinker->since;

	for (size_t tail = 1; tail < best->count && has_time(shrinker); tail += 1 + tail / 8 * 4) {
		try_from(shrinker, best->at[best->count - tail].start);
		if (trial_fails(shrinker)) {
			copy_except(best, &shrinker->trial, NULL);
			return;
		}
		shrinker->since = since;
	}
}

static void try_dropping(struct shrinker *shrinker, const struct item *items, size_t first,
			 size_t end, bool *dropped)
{
	bool *const wider = xcalloc(shrinker->best->count, sizeof(*wider));

	memcpy(wider, dropped, shrinker->best->count);
	for (size_t i = first; i < end; i++)
		wider[items[i].index] = true;
	copy_except(&shrinker->trial, shrinker->best, wider);
	if (trial_fails(shrinker))
		memcpy(dropped, wider, shrinker->best->count);
	free(wider);
}

static bool all_dropped(const struct item *items, size_t first, size_t end, const bool *dropped)
{
	while (first < end && dropped[items[first].index])
		first++;
	return first == end;
}

/* Stores an item for each call that belongs to a @unit, and returns their number. */
static size_t label_calls(const struct calls *calls, enum unit unit, struct item *items)
{
	struct membership *const members = unit == UNIT_LIFE ? lives_group(calls) : NULL;
	size_t count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		if (unit == UNIT_OBSERVER && !call_is_update(call))
			items[count++] = (struct item){ i, 0, i };
		else if (unit == UNIT_KEY && call_has_target(call))
			items[count++] = (struct item){ call_target(call), 0, i };
		else if (unit == UNIT_LIFE && !members[i].pending)
			items[count++] = (struct item){ members[i].group, 0, i };
	}
	free(members);
	return count;
}

/* Tries to drop all the units, then halves, then quarters, and so on. */
static void drop_units(struct shrinker *shrinker, enum unit unit)
{
	struct calls *const best = shrinker->best;
	struct item *const items = xcalloc(best->count, sizeof(*items));
	bool *const dropped = xcalloc(best->count, sizeof(*dropped));
	const size_t count = label_calls(best, unit, items);

	qsort(items, count, sizeof(*items), compare_items);
	for (size_t step = count; step; step /= 2) {
		for (size_t i = 0, end; i < count && has_time(shrinker); i = end) {
			end = end_of_label(items, count, (i + step < count ? i + step : count) - 1);
			if (!all_dropped(items, i, end, dropped))
				try_dropping(shrinker, items, i, end, dropped);
		}
	}
	copy_except(best, best, dropped);
	free(dropped);
	free(items);
}

/* A key that is never erased has one long life, of which no call can be dropped. */
static void summarize(struct shrinker *shrinker)
{
	copy_except(&shrinker->trial, shrinker->best, NULL);
	summarize_runs(&shrinker->trial);
	if (shrinker->trial.count < shrinker->best->count && trial_fails(shrinker))
		copy_except(shrinker->best, &shrinker->trial, NULL);
}

void shrink_violation(struct calls *calls, uint64_t time, enum judge judge)
{
	struct shrinker shrinker = {
		.best = calls,
		.time = time,
		.judge = judge,
		.budget = { now_ns() + SHRINK_SECONDS * NS_PER_SECOND, SHRINK_BYTES },
	};
	size_t before;

	do {
		before = calls->count;
		drop_prefix(&shrinker);
		if (is_on_map(calls))
			summarize(&shrinker);
		drop_units(&shrinker, UNIT_OBSERVER);
		drop_units(&shrinker, UNIT_KEY);
		if (is_on_map(calls))
			drop_units(&shrinker, UNIT_LIFE);
	} while (calls->count < before);
	free(shrinker.trial.at);
}
