// SPDX-License-Identifier: GPL-2.0
/*
 * A sweep checks each key alone, with no search: by_key.c on a set, and by_value.c on a map
 * with unique values. An ordered call also claims that a whole range was empty, so a history
 * with such calls goes through the search as well. So does a map that no sweep can check.
 * A set with unknown results has a search of its own for each key, by_flips.c.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#include "by_flips.h"
#include "by_key.h"
#include "by_value.h"
#include "check.h"
#include "common/clock.h"
#include "common/number.h"
#include "common/sort.h"
#include "reason.h"
#include "recent.h"
#include "search.h"
#include "shrink.h"
#include "timeline.h"

/* The log keeps at least this many recent calls, to explain a violation. */
#define RECENT_CALLS (1U << 16)

/* A violation that is found without the search. */
enum fault {
	FAULT_NONE,
	FAULT_CALL,		/* the call "failed" has an impossible result */
	FAULT_DUMPED_TWICE,	/* the final dump repeats the key of "failed" */
	FAULT_VALUES,		/* by_value_close() failed */
};

struct checker {
	struct check_params params;
	struct by_key *by_key;		/* for a set, until a pending pop, whose key is unknown */
	struct by_flips *by_flips;	/* for a set with unknown results */
	struct by_value *by_value;	/* for a map with unique values */
	struct search *search;		/* NULL if the sweep is a complete check */
	enum search_status status;	/* of the search, or of by_flips */
	bool has_pending;		/* an update never returned */
	struct calls log;		/* for all but by_key; old calls are pruned */
	size_t log_limit;
	uint64_t pruned_before;		/* the log has every update that ends at or after this */

	enum fault fault;
	bool in_dump;			/* "failed" is a lookup that stands for the final dump */
	struct call failed;
	struct calls conflict;
	struct evidence evidence;
};

struct checker *checker_new(const struct check_params *params)
{
	struct checker *const checker = xcalloc(1, sizeof(*checker));
	struct budget budget;

	checker->params = *params;
	if (!params->began_ns)
		checker->params.began_ns = now_ns();
	if (!params->max_seconds)
		checker->params.max_seconds = CHECK_DEFAULT_SECONDS;
	if (!params->max_megabytes)
		checker->params.max_megabytes = CHECK_DEFAULT_MEGABYTES;
	budget.deadline_ns = checker->params.began_ns +
			     (uint64_t)(checker->params.max_seconds * NS_PER_SECOND);
	budget.bytes = checker->params.max_megabytes << 20;

	if (params->unknown)
		checker->by_flips = by_flips_new(budget);
	else if (!params->map)
		checker->by_key = by_key_new();
	else if (params->unique_values)
		checker->by_value = by_value_new();
	if (params->ordered || (params->map && !params->unique_values))
		checker->search = search_new(budget);
	checker->log_limit = 4UL * RECENT_CALLS;
	return checker;
}

void checker_free(struct checker *checker)
{
	if (checker->by_key)
		by_key_free(checker->by_key);
	if (checker->by_flips)
		by_flips_free(checker->by_flips);
	if (checker->by_value)
		by_value_free(checker->by_value);
	if (checker->search)
		search_free(checker->search);
	free(checker->log.at);
	free(checker->conflict.at);
	free(checker->evidence.calls.at);
	free(checker);
}

static bool fail(struct checker *checker, enum fault fault, const struct call *call)
{
	checker->fault = fault;
	checker->failed = *call;
	return false;
}

static bool is_searching(const struct checker *checker)
{
	return checker->search && checker->status == SEARCH_OK;
}

static bool is_searching_flips(const struct checker *checker)
{
	return checker->by_flips && checker->status == SEARCH_OK;
}

static bool is_violated(const struct checker *checker)
{
	return checker->fault || checker->status == SEARCH_VIOLATION;
}

static bool close_calls(struct checker *checker, uint64_t time)
{
	if (checker->by_key && !by_key_close(checker->by_key, time)) {
		by_key_conflict(checker->by_key, &checker->conflict);
		by_key_evidence(checker->by_key, &checker->evidence);
		return fail(checker, FAULT_CALL, checker->conflict.at);
	}
	if (checker->by_value && !by_value_close(checker->by_value, time))
		checker->fault = FAULT_VALUES;
	else if (is_searching(checker))
		checker->status = search_close(checker->search, time);
	else if (is_searching_flips(checker))
		checker->status = by_flips_close(checker->by_flips, time);
	return !is_violated(checker);
}

static void log_call(struct checker *checker, const struct call *call)
{
	struct calls *const log = &checker->log;

	if (log->count >= checker->log_limit && !call->chained) {
		const uint64_t time = log->at[log->count - RECENT_CALLS].start;

		if (checker->by_flips)
			recent_forget_before(log, time);
		else
			shrink_forget_before(log, time);
		checker->pruned_before = MAX(checker->pruned_before, time);
		checker->log_limit = MAX(checker->log_limit, 2 * log->count);
	}
	calls_add(log, call);
}

bool checker_feed(struct checker *checker, const struct call *call)
{
	if (is_violated(checker) || (call->start && !close_calls(checker, call->start - 1)))
		return false;
	if (call->pending && !call_is_update(call))
		return true;
	checker->has_pending |= call->pending;
	if (call_is_ordered(call) && call_has_target(call) && !call_covers(call, call->found)) {
		calls_add(&checker->conflict, call);
		return fail(checker, FAULT_CALL, call);
	}

	if (checker->by_key && call_is_pending_pop(call)) {
		by_key_free(checker->by_key);
		checker->by_key = NULL;
	}
	if (checker->by_key && call_has_target(call))
		by_key_open(checker->by_key, call);
	if (checker->by_value && call_has_target(call))
		by_value_open(checker->by_value, call);
	if (checker->by_value || is_searching_flips(checker) || is_searching(checker))
		log_call(checker, call);
	if (is_searching_flips(checker))
		checker->status = by_flips_open(checker->by_flips, call);
	if (is_searching(checker))
		checker->status = search_open(checker->search, call);
	return true;
}

enum verdict checker_finish(struct checker *checker)
{
	if (is_violated(checker) || !close_calls(checker, UINT64_MAX))
		return VERDICT_VIOLATION;
	return checker->status == SEARCH_OK ? VERDICT_LINEARIZABLE : VERDICT_UNDECIDED;
}

/* Checks the dump's claim about @key as a last lookup. Returns false on a violation. */
static bool check_dumped(struct checker *checker, uint64_t key, struct content dumped)
{
	const struct call lookup = {
		.start = UINT64_MAX, .end = UINT64_MAX,
		.op = checker->params.map ? CALL_LOOKUP : CALL_CONTAINS, .map = checker->params.map,
		.key = key, .result = dumped.present, .found_value = dumped.value,
	};
	const bool has_sweep = checker->by_key || checker->by_value;

	if (checker->by_key)
		by_key_open(checker->by_key, &lookup);
	else if (checker->by_value)
		by_value_open(checker->by_value, &lookup);
	else if (is_searching_flips(checker))
		checker->status = by_flips_open(checker->by_flips, &lookup);

	/* If every update returned, all linearizations end alike, and a sweep knows how. */
	if (is_searching(checker) && (checker->has_pending || !has_sweep))
		checker->status = search_open(checker->search, &lookup);
	if (close_calls(checker, UINT64_MAX))
		return true;
	calls_add(&checker->log, &lookup);
	checker->failed = lookup;
	checker->in_dump = true;
	return false;
}

/* Returns sorted keys, among which is every key that may be present. The caller frees them. */
static uint64_t *possible_keys(const struct checker *checker, size_t *count)
{
	const struct calls *const log = &checker->log;
	uint64_t *keys;

	if (checker->by_key) {
		keys = by_key_contents(checker->by_key, count);
	} else if (checker->by_flips) {
		keys = by_flips_contents(checker->by_flips, count);
	} else {
		keys = xcalloc(log->count, sizeof(*keys));
		*count = 0;
		for (size_t i = 0; i < log->count; i++)
			if (call_is_update(&log->at[i]) && call_left(&log->at[i]).present)
				keys[(*count)++] = log->at[i].key;
	}
	sort_keys(keys, *count);
	return keys;
}

enum verdict checker_finish_with_pairs(struct checker *checker, struct key_value *pairs,
				       size_t count)
{
	size_t nr_keys, i = 0, k = 0;
	uint64_t *keys;

	if (checker_finish(checker) == VERDICT_VIOLATION)
		return VERDICT_VIOLATION;
	keys = possible_keys(checker, &nr_keys);
	sort_records((uint64_t *)pairs, count, sizeof(*pairs) / sizeof(uint64_t));
	while ((i < count || k < nr_keys) && !is_violated(checker)) {
		const bool dumped = i < count && (k == nr_keys || pairs[i].key <= keys[k]);
		const uint64_t key = dumped ? pairs[i].key : keys[k];
		const struct content content = { dumped, dumped ? pairs[i++].value : 0 };

		if (check_dumped(checker, key, content) && i < count && pairs[i].key == key)
			fail(checker, FAULT_DUMPED_TWICE, &(struct call){ .key = key });
		while (k < nr_keys && keys[k] == key)
			k++;
	}
	free(keys);
	return checker_finish(checker);
}

enum verdict checker_finish_with(struct checker *checker, const uint64_t *keys, size_t count)
{
	struct key_value *const pairs = xcalloc(count, sizeof(*pairs));
	enum verdict verdict;

	for (size_t i = 0; i < count; i++)
		pairs[i].key = keys[i];
	verdict = checker_finish_with_pairs(checker, pairs, count);
	free(pairs);
	return verdict;
}

static void explain_fault(struct checker *checker, FILE *out)
{
	if (checker->fault == FAULT_DUMPED_TWICE) {
		fprintf(out, "# The final dump has key %" PRIu64 " more than once.\n",
			checker->failed.key);
		return;
	}
	calls_sort(&checker->conflict);
	if (checker->in_dump)
		reason_for_dump(out, &checker->evidence, &checker->conflict, &checker->failed);
	else
		reason_for_call(out, &checker->evidence, &checker->conflict, &checker->failed);
	timeline_print(out, &checker->conflict);
}

static const struct call *stopped_at(const struct checker *checker)
{
	return checker->by_flips ? by_flips_stopped_at(checker->by_flips) :
				   search_stopped_at(checker->search);
}

uint64_t checker_failed_key(const struct checker *checker)
{
	return stopped_at(checker)->key;
}

/* Except for by_flips, pruning drops updates that cancel out, so they leave no surplus. */
static void explain_from_log(struct checker *checker, FILE *out)
{
	const bool by_value = checker->fault == FAULT_VALUES;
	const enum judge judge = by_value ? JUDGE_BY_VALUE :
				 checker->by_flips ? JUDGE_BY_FLIPS : JUDGE_SEARCH;
	const uint64_t time = by_value ? by_value_failed_time(checker->by_value) :
					 stopped_at(checker)->end;
	const uint64_t key = by_value ? by_value_failed_key(checker->by_value) :
					stopped_at(checker)->key;
	const uint64_t known_from = judge == JUDGE_BY_FLIPS ?
		recent_known_from(&checker->log, checker->pruned_before, key) :
		checker->pruned_before;
	const struct evidence evidence = {
		.calls = checker->log,
		.partial = known_from > 0,
		.horizon = known_from - 1,
		.lacks_surplus = known_from > 0 && judge == JUDGE_BY_FLIPS,
	};
	struct calls *const conflict = &checker->conflict;

	conflict->count = 0;
	for (size_t i = 0; i < checker->log.count; i++) {
		const struct call *const call = &checker->log.at[i];

		if (judge == JUDGE_SEARCH || (call_has_target(call) && call_target(call) == key))
			calls_add(conflict, call);
	}
	shrink_violation(conflict, time, judge);
	if (checker->in_dump)
		reason_for_dump(out, &evidence, conflict, &checker->failed);
	else
		reason_for_time(out, &evidence, conflict, time);
	timeline_print(out, conflict);
}

void checker_explain(struct checker *checker, FILE *out)
{
	if (checker->fault == FAULT_VALUES || checker->status == SEARCH_VIOLATION) {
		explain_from_log(checker, out);
	} else if (checker->fault) {
		explain_fault(checker, out);
	} else if (checker->status != SEARCH_OK) {
		fputs("The search used up its ", out);
		if (checker->status == SEARCH_OUT_OF_TIME)
			fprintf(out, "%g s", checker->params.max_seconds);
		else
			fprintf(out, "%zu MB", checker->params.max_megabytes);
		fprintf(out, " at the call that starts at %" PRIu64 ".\n",
			stopped_at(checker)->start);
		fputs("Fewer threads, shorter batches or a larger budget would help.\n", out);
	}
}

const char *verdict_name(enum verdict verdict)
{
	static const char *const names[] = {
		[VERDICT_LINEARIZABLE] = "linearizable",
		[VERDICT_VIOLATION] = "violation",
		[VERDICT_UNDECIDED] = "undecided",
	};

	return names[verdict];
}
