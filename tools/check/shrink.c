// SPDX-License-Identifier: GPL-2.0
/*
 * Dropping arbitrary calls would create false conflicts: without its add, every lookup that
 * found a key is wrong. Three things are safe to drop: an observer, all the calls about one
 * key, and old adds and removes that cancel out.
 */
#include <stdlib.h>
#include <string.h>

#include "common/clock.h"
#include "search.h"
#include "shrink.h"

/* The budget for shrinking. Once the time is up, the shortest history so far is kept. */
#define SHRINK_SECONDS 5
#define SHRINK_BYTES (64 << 20)

struct shrinker {
	struct calls *best;
	struct calls trial;
	uint64_t time;
	struct budget budget;
};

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

void shrink_forget_before(struct calls *calls, uint64_t time)
{
	struct item *const items = xreallocarray(NULL, calls->count, sizeof(*items));
	bool *const dropped = xcalloc(calls->count, sizeof(*dropped));
	size_t count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		dropped[i] = (call_flips(call) ? call->end : call->start) < time;
		if (dropped[i] && call_flips(call))
			items[count++] = (struct item){ call_target(call), call->end, i };
	}
	qsort(items, count, sizeof(*items), compare_items);
	for (size_t i = 0, end; i < count; i = end) {
		end = end_of_label(items, count, i);
		keep_surplus(calls, items + i, end - i, dropped);
	}
	copy_except(calls, calls, dropped);
	free(dropped);
	free(items);
}

static bool has_time(const struct shrinker *shrinker)
{
	return now_ns() < shrinker->budget.deadline_ns;
}

/* Only a failure at the original time counts: shrinking itself may have caused any other. */
static bool trial_fails(const struct shrinker *shrinker)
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

/* Tries ever longer suffixes of the history, and keeps the first that still fails. */
static void drop_prefix(struct shrinker *shrinker)
{
	struct calls *const best = shrinker->best;

	for (size_t tail = 1; tail < best->count && has_time(shrinker); tail += 1 + tail / 8 * 4) {
		copy_except(&shrinker->trial, best, NULL);
		shrink_forget_before(&shrinker->trial, best->at[best->count - tail].start);
		if (trial_fails(shrinker)) {
			copy_except(best, &shrinker->trial, NULL);
			return;
		}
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

/*
 * Tries to drop all the labels, then halves, then quarters, and so on. A label is all the
 * calls on one key if @by_key, and otherwise a single observer.
 */
static void drop_labels(struct shrinker *shrinker, bool by_key)
{
	struct calls *const best = shrinker->best;
	struct item *const items = xcalloc(best->count, sizeof(*items));
	bool *const dropped = xcalloc(best->count, sizeof(*dropped));
	size_t count = 0;

	for (size_t i = 0; i < best->count; i++) {
		const struct call *const call = &best->at[i];

		if (by_key ? call_has_target(call) : !call_flips(call))
			items[count++] = (struct item){ by_key ? call_target(call) : i, 0, i };
	}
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

void shrink_violation(struct calls *calls, uint64_t time)
{
	struct shrinker shrinker = {
		.best = calls,
		.time = time,
		.budget = { now_ns() + SHRINK_SECONDS * NS_PER_SECOND, SHRINK_BYTES },
	};
	size_t before;

	do {
		before = calls->count;
		drop_prefix(&shrinker);
		drop_labels(&shrinker, false);
		drop_labels(&shrinker, true);
	} while (calls->count < before);
	free(shrinker.trial.at);
}
