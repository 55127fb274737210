// SPDX-License-Identifier: GPL-2.0
/*
 * Each say_*() function tests one reason, and prints it if it holds. They are tried from the
 * simplest on. The last resort says only that no order works, which is true of any violation.
 *
 * A pending update counts as one that may have taken effect, and never as one that has.
 */
#include <inttypes.h>
#include <sys/param.h>

#include "history.h"
#include "reason.h"

/* Each of the calls tried costs a pass over the evidence, so only the last few are tried. */
#define MAX_SUSPECTS 4
#define MAX_WITNESSES 24

/* The most keys that a sentence lists. */
#define MAX_KEYS 4

struct inquiry {
	FILE *out;
	const struct evidence *evidence;
	const struct calls *shown;
	const struct call *failed;
	bool is_dump;
};

/* Whether the evidence has every update that ended at @time or later. */
static bool knows_from(const struct inquiry *inquiry, uint64_t time)
{
	return !inquiry->evidence->partial || inquiry->evidence->horizon < time;
}

/* Whether @call may have added @key (if @add), or may have removed it (if not). */
static bool may_flip(const struct call *call, uint64_t key, bool add)
{
	if (call_is_pending_pop(call))
		return !add && key >= call->key;
	return call_flips(call) && call_target(call) == key && (call->op == CALL_ADD) == add;
}

/* Counts the adds of @key (if @add), or its removes, that overlap the times @from to @to. */
static long count_possible(const struct inquiry *inquiry, uint64_t key, bool add, uint64_t from,
			   uint64_t to)
{
	const struct calls *const calls = &inquiry->evidence->calls;
	long count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		count += may_flip(call, key, add) && call->end >= from && call->start <= to;
	}
	return count;
}

/* Counts those that had returned by @time. */
static long count_done(const struct inquiry *inquiry, uint64_t key, bool add, uint64_t time)
{
	const struct calls *const calls = &inquiry->evidence->calls;
	long count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		count += may_flip(call, key, add) && !call->pending && call->end <= time;
	}
	return count;
}

/* Counts those that returned before @time. */
static long count_before(const struct inquiry *inquiry, uint64_t key, bool add, uint64_t time)
{
	return time ? count_done(inquiry, key, add, time - 1) : 0;
}

static size_t first_witness(const struct calls *shown)
{
	return shown->count - MIN(shown->count, MAX_WITNESSES);
}

static void print_call(FILE *out, const struct call *call, const char *verb)
{
	char result[RESULT_SIZE];

	fprintf(out, "%s(%" PRIu64 ") %s %s at time %" PRIu64, history_op_name(call), call->key,
		verb, history_result(result, call), call->end);
}

/* Prints the start of a sentence: what the failing call claims, and "but". */
static void print_claim(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;

	fputs("# ", inquiry->out);
	if (inquiry->is_dump)
		fprintf(inquiry->out, "The final dump (the last call below) %s key %" PRIu64,
			failed->result ? "has" : "lacks", failed->key);
	else
		print_call(inquiry->out, failed, "returned");
	fputs(", but ", inquiry->out);
}

static bool say_below_bound(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;

	if (call_target(failed) >= failed->key)
		return false;
	print_claim(inquiry);
	fprintf(inquiry->out, "%" PRIu64 " is below the bound of %" PRIu64 ".\n", failed->found,
		failed->key);
	return true;
}

static bool say_never_added(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	const uint64_t key = call_target(failed);

	if (!call_saw_target(failed) || !knows_from(inquiry, 0) ||
	    count_possible(inquiry, key, true, 0, failed->end))
		return false;
	print_claim(inquiry);
	fprintf(inquiry->out, "no successful add of %" PRIu64 " had started.\n", key);
	return true;
}

/* An earlier call left the key in the other state, and no update can have changed that. */
static bool say_unchanged(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	const uint64_t key = call_target(failed);
	const bool saw = call_saw_target(failed);
	const struct calls *const shown = inquiry->shown;

	for (size_t i = first_witness(shown); i < shown->count; i++) {
		const struct call *const call = &shown->at[i];
		const bool left_present = call_saw_target(call) != call_flips(call);

		if (call->end >= failed->start || !call_has_target(call) ||
		    call_target(call) != key || left_present == saw ||
		    !knows_from(inquiry, call->start) ||
		    count_possible(inquiry, key, saw, call->start, failed->end))
			continue;
		print_claim(inquiry);
		print_call(inquiry->out, call, "had returned");
		fprintf(inquiry->out, " and nothing %s %" PRIu64 " in between.\n",
			saw ? "added" : "removed", key);
		return true;
	}
	return false;
}

static void print_times(FILE *out, const char *bound, long count)
{
	static const char *const words[] = {
		"zero times", "once", "twice", "three times", "four times", "five times",
		"six times", "seven times", "eight times", "nine times",
	};

	if (count < (long)ARRAY_SIZE(words))
		fprintf(out, "%s%s", bound, words[count]);
	else
		fprintf(out, "%s%ld times", bound, count);
}

/* The adds and removes of a key must alternate, starting with an add. */
static bool say_too_many(const struct inquiry *inquiry)
{
	const uint64_t key = call_target(inquiry->failed), time = inquiry->failed->end;
	const bool add = inquiry->failed->op == CALL_ADD;
	const long surplus = inquiry->evidence->surplus;
	const long done = count_done(inquiry, key, add, time);
	const long undone = count_possible(inquiry, key, !add, 0, time);
	const bool more_open = count_possible(inquiry, key, add, 0, time) > done;
	const bool undoing_open = count_done(inquiry, key, !add, time) < undone;
	FILE *const out = inquiry->out;

	if (!call_flips(inquiry->failed) || !knows_from(inquiry, time) ||
	    (add ? done + surplus < undone + 2 : done <= undone + surplus))
		return false;

	fprintf(out, "# By time %" PRIu64 ", key %" PRIu64 " had been %s ", time, key,
		add ? "added" : "removed");
	if (inquiry->evidence->partial) {
		fputs(add ? "at least two more times than it had been removed" :
			    "more often than it had been added", out);
	} else {
		print_times(out, more_open ? "at least " : "", done);
		fprintf(out, " but %s%s", undone ? "" : "never ", add ? "removed" : "added");
		if (undone)
			print_times(out, undoing_open ? " at most " : " only ", undone);
	}
	fputs(".\n", out);
	return true;
}

/* The numbers of adds and removes fix the key's state for the whole of an observer's call. */
static bool say_balance(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	const uint64_t key = call_target(failed);
	const bool saw = call_saw_target(failed);
	const long surplus = inquiry->evidence->surplus;
	const long done = count_before(inquiry, key, !saw, failed->start);
	const long undone = count_possible(inquiry, key, saw, 0, failed->end);

	if (call_flips(failed) || !knows_from(inquiry, failed->start) ||
	    (saw ? done != undone + surplus : done + surplus <= undone))
		return false;
	print_claim(inquiry);
	fprintf(inquiry->out, "%s%" PRIu64 " had been %s.\n",
		inquiry->is_dump ? "" : "throughout that call ", key,
		saw ? "removed as often as added" : "added more often than removed");
	return true;
}

/*
 * Whether @key must be present at @time, going by its adds and removes. If so, it must stay
 * present through the time *last, after which a remove starts.
 */
static bool must_hold(const struct inquiry *inquiry, uint64_t key, uint64_t time, uint64_t *last)
{
	const struct calls *const calls = &inquiry->evidence->calls;

	if (count_before(inquiry, key, true, time) <= count_possible(inquiry, key, false, 0, time))
		return false;
	*last = UINT64_MAX;
	for (size_t i = 0; i < calls->count; i++)
		if (may_flip(&calls->at[i], key, false) && calls->at[i].start > time)
			*last = MIN(*last, calls->at[i].start - 1);
	return true;
}

/* Of the keys that the failing call passed over, finds one that stays longest from @time on. */
static bool find_skipped(const struct inquiry *inquiry, uint64_t time, uint64_t *key,
			 uint64_t *last)
{
	const struct call *const failed = inquiry->failed;
	const struct calls *const shown = inquiry->shown;
	bool found = false;
	uint64_t until;

	for (size_t i = first_witness(shown); i < shown->count; i++) {
		const struct call *const call = &shown->at[i];

		if (call->op != CALL_ADD || call->key < failed->key ||
		    (failed->result && call->key >= failed->found) ||
		    !must_hold(inquiry, call->key, time, &until) || (found && until <= *last))
			continue;
		*key = call->key;
		*last = until;
		found = true;
	}
	return found;
}

/* At every instant of an ordered call, the set held a key that the call passed over. */
static bool say_skipped(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	uint64_t keys[MAX_KEYS], key = 0, last = 0, time = failed->start;
	size_t count = 0;

	if (!call_is_ordered(failed) || !knows_from(inquiry, time))
		return false;
	for (int step = 0; !step || last < failed->end; step++, time = last + 1) {
		size_t i = 0;

		if (step == MAX_KEYS || !find_skipped(inquiry, time, &key, &last))
			return false;
		while (i < count && keys[i] != key)
			i++;
		keys[i] = key;
		count += i == count;
	}

	print_claim(inquiry);
	fputs("at every instant of that call the set held ", inquiry->out);
	for (size_t i = 0; i < count; i++)
		fprintf(inquiry->out, "%s%" PRIu64, i ? " or " : "", keys[i]);
	fputs(".\n", inquiry->out);
	return true;
}

static bool say_about_target(const struct inquiry *inquiry)
{
	return call_has_target(inquiry->failed) &&
	       (say_below_bound(inquiry) || say_never_added(inquiry) || say_unchanged(inquiry) ||
		say_too_many(inquiry) || say_balance(inquiry));
}

static void say_no_order(const struct inquiry *inquiry)
{
	print_claim(inquiry);
	fputs("no order of the calls gives both that result and all the others.\n", inquiry->out);
}

void reason_for_call(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     const struct call *failed)
{
	const struct inquiry inquiry = { out, evidence, shown, failed, false };

	if (!say_about_target(&inquiry))
		say_no_order(&inquiry);
}

void reason_for_dump(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     const struct call *lookup)
{
	const struct inquiry inquiry = { out, evidence, shown, lookup, true };

	if (!say_about_target(&inquiry))
		say_no_order(&inquiry);
}

void reason_for_time(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     uint64_t time)
{
	struct inquiry inquiry = { out, evidence, shown, NULL, false };
	unsigned int suspects = 0;

	for (size_t i = shown->count; i-- && suspects < MAX_SUSPECTS;) {
		if (shown->at[i].end != time || shown->at[i].pending)
			continue;
		inquiry.failed = &shown->at[i];
		suspects++;
		if (say_about_target(&inquiry) || say_skipped(&inquiry))
			return;
	}
	if (suspects == 1) {
		say_no_order(&inquiry);
		return;
	}
	fprintf(out, "# No order of the calls up to time %" PRIu64 " gives their results.\n", time);
}
