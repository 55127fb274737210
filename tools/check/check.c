// SPDX-License-Identifier: GPL-2.0
/*
 * Every history is checked key by key. An ordered call (next or remove_ge) also claims that
 * a whole range was empty, so a history with such calls goes through the search as well.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <sys/param.h>

#include "by_key.h"
#include "check.h"
#include "common/clock.h"
#include "common/number.h"
#include "reason.h"
#include "search.h"
#include "shrink.h"
#include "timeline.h"

/* The log keeps at least this many recent calls, to explain a violation that the search finds. */
#define RECENT_CALLS (1U << 16)

/* A violation that is found without the search. */
enum fault {
	FAULT_NONE,
	FAULT_CALL,		/* the call "failed" has an impossible result */
	FAULT_DUMP,		/* "failed" is a lookup that stands for the final dump */
	FAULT_DUMPED_TWICE,	/* the final dump repeats the key of "failed" */
};

struct checker {
	struct check_params params;
	struct by_key *by_key;		/* NULL after a pending pop, whose key is unknown */
	struct search *search;		/* NULL unless the history has ordered calls */
	enum search_status status;
	struct calls log;		/* the calls given to the search, with old ones pruned */
	size_t log_limit;
	uint64_t pruned_before;		/* the log has every update that ends at or after this */

	enum fault fault;
	struct call failed;
	struct calls conflict;
	struct evidence evidence;
};

struct checker *checker_new(const struct check_params *params)
{
	struct checker *const checker = xcalloc(1, sizeof(*checker));
	struct budget budget;

	checker->params = *params;
	if (!params->max_seconds)
		checker->params.max_seconds = CHECK_DEFAULT_SECONDS;
	if (!params->max_megabytes)
		checker->params.max_megabytes = CHECK_DEFAULT_MEGABYTES;
	budget.deadline_ns = now_ns() + (uint64_t)(checker->params.max_seconds * NS_PER_SECOND);
	budget.bytes = checker->params.max_megabytes << 20;

	checker->by_key = by_key_new();
	checker->search = params->ordered ? search_new(budget) : NULL;
	checker->log_limit = 4UL * RECENT_CALLS;
	return checker;
}

void checker_free(struct checker *checker)
{
	if (checker->by_key)
		by_key_free(checker->by_key);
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

static bool is_violated(const struct checker *checker)
{
	return checker->fault || checker->status == SEARCH_VIOLATION;
}

static bool close_by_key(struct checker *checker, uint64_t time, enum fault fault)
{
	if (!checker->by_key || by_key_close(checker->by_key, time))
		return true;
	by_key_conflict(checker->by_key, &checker->conflict);
	by_key_evidence(checker->by_key, &checker->evidence);
	return fail(checker, fault, checker->conflict.at);
}

static bool close_calls(struct checker *checker, uint64_t time)
{
	if (close_by_key(checker, time, FAULT_CALL) && is_searching(checker))
		checker->status = search_close(checker->search, time);
	return !is_violated(checker);
}

static void log_call(struct checker *checker, const struct call *call)
{
	struct calls *const log = &checker->log;

	if (log->count >= checker->log_limit && !call->chained) {
		const uint64_t time = log->at[log->count - RECENT_CALLS].start;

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
	if (call->pending && !call_flips(call))
		return true;
	if (call_has_target(call) && call_target(call) < call->key) {
		calls_add(&checker->conflict, call);
		return fail(checker, FAULT_CALL, call);
	}

	if (checker->by_key && call_is_pending_pop(call)) {
		by_key_free(checker->by_key);
		checker->by_key = NULL;
	}
	if (checker->by_key && call_has_target(call))
		by_key_open(checker->by_key, call);
	if (is_searching(checker)) {
		checker->status = search_open(checker->search, call);
		log_call(checker, call);
	}
	return true;
}

enum verdict checker_finish(struct checker *checker)
{
	if (is_violated(checker) || !close_calls(checker, UINT64_MAX))
		return VERDICT_VIOLATION;
	return checker->status == SEARCH_OK ? VERDICT_LINEARIZABLE : VERDICT_UNDECIDED;
}

/* Feeds the dump's claim about @key in as a last lookup, to find the calls that contradict it. */
static bool fail_dump(struct checker *checker, uint64_t key, bool dumped)
{
	const struct call lookup = {
		.start = UINT64_MAX, .end = UINT64_MAX,
		.op = CALL_CONTAINS, .key = key, .result = dumped,
	};

	by_key_open(checker->by_key, &lookup);
	return close_by_key(checker, UINT64_MAX, FAULT_DUMP);
}

static bool matches_dump(struct checker *checker, const uint64_t *dumped, size_t nr_dumped,
			 const uint64_t *present, size_t nr_present)
{
	size_t i = 0;

	while (i < nr_dumped && i < nr_present && dumped[i] == present[i])
		i++;
	if (i < nr_present && (i == nr_dumped || present[i] < dumped[i]))
		return fail_dump(checker, present[i], false);
	if (i && i < nr_dumped && dumped[i] == dumped[i - 1])
		return fail(checker, FAULT_DUMPED_TWICE, &(struct call){ .key = dumped[i] });
	return i == nr_dumped || fail_dump(checker, dumped[i], true);
}

enum verdict checker_finish_with(struct checker *checker, uint64_t *keys, size_t count)
{
	enum verdict verdict = checker_finish(checker);
	uint64_t *present;
	size_t nr_present;

	if (verdict == VERDICT_VIOLATION)
		return verdict;
	present = by_key_contents(checker->by_key, &nr_present);
	sort_keys(present, nr_present);
	sort_keys(keys, count);
	if (!matches_dump(checker, keys, count, present, nr_present))
		verdict = VERDICT_VIOLATION;
	free(present);
	return verdict;
}

enum verdict checker_finish_with_pairs(struct checker *checker, struct key_value *pairs,
				       size_t count)
{
	die("%p: cannot check a map's dump of %zu keys at %p yet", checker, count, pairs);
}

enum verdict check_history(const struct calls *calls, struct check_params params,
			   struct checker **checker)
{
	for (size_t i = 0; i < calls->count; i++)
		params.ordered |= call_is_ordered(&calls->at[i]);
	*checker = checker_new(&params);
	for (size_t i = 0; i < calls->count && checker_feed(*checker, &calls->at[i]); i++)
		;
	return checker_finish(*checker);
}

static void explain_fault(struct checker *checker, FILE *out)
{
	if (checker->fault == FAULT_DUMPED_TWICE) {
		fprintf(out, "# The final dump has key %" PRIu64 " more than once.\n",
			checker->failed.key);
		return;
	}
	calls_sort(&checker->conflict);
	if (checker->fault == FAULT_DUMP)
		reason_for_dump(out, &checker->evidence, &checker->conflict, &checker->failed);
	else
		reason_for_call(out, &checker->evidence, &checker->conflict, &checker->failed);
	timeline_print(out, &checker->conflict);
}

/* Pruning drops a key's adds and removes in pairs, so the log has no surplus to account for. */
static void explain_search(struct checker *checker, FILE *out)
{
	const uint64_t time = search_stopped_at(checker->search)->end;
	const struct evidence evidence = {
		.calls = checker->log,
		.partial = checker->pruned_before > 0,
		.horizon = checker->pruned_before - 1,
	};
	struct calls *const conflict = &checker->conflict;

	conflict->count = 0;
	for (size_t i = 0; i < checker->log.count; i++)
		calls_add(conflict, &checker->log.at[i]);
	shrink_violation(conflict, time);
	reason_for_time(out, &evidence, conflict, time);
	timeline_print(out, conflict);
}

void checker_explain(struct checker *checker, FILE *out)
{
	if (checker->fault) {
		explain_fault(checker, out);
	} else if (checker->status == SEARCH_VIOLATION) {
		explain_search(checker, out);
	} else if (checker->status != SEARCH_OK) {
		fputs("The search used up its ", out);
		if (checker->status == SEARCH_OUT_OF_TIME)
			fprintf(out, "%g s", checker->params.max_seconds);
		else
			fprintf(out, "%zu MB", checker->params.max_megabytes);
		fprintf(out, " at the call that starts at %" PRIu64 ".\n",
			search_stopped_at(checker->search)->start);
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
