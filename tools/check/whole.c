// SPDX-License-Identifier: GPL-2.0
/*
 * Checks a history that is all in memory. A map's calls are first split by key, so that only a
 * key with a repeated value or a pending update needs the search, and then only for its own calls.
 */
#include <stdlib.h>

#include "check.h"
#include "common/clock.h"
#include "common/number.h"

static enum verdict check_calls(const struct calls *calls, const struct check_params *params,
				struct checker **checker)
{
	*checker = checker_new(params);
	for (size_t i = 0; i < calls->count && checker_feed(*checker, &calls->at[i]); i++)
		;
	return checker_finish(*checker);
}

/* Whether the calls, which are on one key, keep the promise of check_params.unique_values. */
static bool has_unique_values(const struct calls *calls)
{
	uint64_t *const values = xreallocarray(NULL, calls->count, sizeof(*values));
	bool unique = true;
	size_t count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		if (!call_is_update(call))
			continue;
		unique &= !call->pending;
		if (call_has_value(call))
			values[count++] = call->value;
	}
	sort_keys(values, count);
	for (size_t i = 1; i < count; i++)
		unique &= values[i - 1] != values[i];
	free(values);
	return unique;
}

static bool target_of(const struct call *call, uint64_t *target)
{
	*target = call_target(call);
	return call_has_target(call);
}

/* Leaves in *checker that of the first key with a violation, or else of the first undecided. */
static enum verdict check_each_key(const struct calls *calls, struct check_params params,
				   struct checker **checker)
{
	enum verdict worst = VERDICT_LINEARIZABLE;
	struct calls on_key = { 0 };
	size_t count;
	struct rank *const ranks = calls_rank(calls, &count, target_of);

	params.ordered = false;
	*checker = checker_new(&params);
	for (size_t i = 0; i < count && worst != VERDICT_VIOLATION;) {
		const uint64_t key = ranks[i].by;
		struct checker *latest;
		enum verdict verdict;

		for (on_key.count = 0; i < count && ranks[i].by == key; i++) {
			calls_add(&on_key, &calls->at[ranks[i].index]);
			on_key.at[on_key.count - 1].chained = false;
		}
		params.unique_values = has_unique_values(&on_key);
		verdict = check_calls(&on_key, &params, &latest);
		if (verdict == VERDICT_LINEARIZABLE || verdict == worst) {
			checker_free(latest);
		} else {
			checker_free(*checker);
			*checker = latest;
			worst = verdict;
		}
	}
	free(on_key.at);
	free(ranks);
	return worst;
}

enum verdict check_history(const struct calls *calls, struct check_params params,
			   struct checker **checker)
{
	bool has_pending_pop = false;

	params.began_ns = now_ns();
	params.map = calls->count && calls->at->map;
	params.unique_values = false;
	params.ordered = calls_are_ordered(calls);
	params.unknown = false;
	for (size_t i = 0; i < calls->count; i++) {
		has_pending_pop |= call_is_pending_pop(&calls->at[i]);
		params.unknown |= calls->at[i].unknown;
	}
	if (params.map && !has_pending_pop) {
		const enum verdict verdict = check_each_key(calls, params, checker);

		if (verdict != VERDICT_LINEARIZABLE || !params.ordered)
			return verdict;
		checker_free(*checker);
	}
	return check_calls(calls, &params, checker);
}
