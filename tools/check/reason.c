// SPDX-License-Identifier: GPL-2.0
/*
 * Each say_*() function tests one reason, and prints it if it holds. They are tried from the
 * simplest on. The last resort says only that no order works, which is true of any violation.
 *
 * An update with no result counts as one that may have changed its key, never as one that has.
 *
 * The reasons are about a subject that updates add and remove: a key, or on a map also a key
 * with one value, written KEY=VALUE.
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

struct subject {
	uint64_t key;
	bool has_value;
	uint64_t value;
};

struct inquiry {
	FILE *out;
	const struct evidence *evidence;
	const struct calls *shown;
	const struct call *failed;
	bool is_dump;

	/* For the reasons about the failing call's target */
	struct subject subject;
	char name[RESULT_SIZE];
	bool saw;	/* the failing call found the subject */
};

/* Whether the evidence has every update that ended at @time or later. */
static bool knows_from(const struct inquiry *inquiry, uint64_t time)
{
	return !inquiry->evidence->partial || inquiry->evidence->horizon < time;
}

/* Whether the subject is there while its key has @content. */
static bool is_in(struct subject subject, struct content content)
{
	return content.present && (!subject.has_value || content.value == subject.value);
}

/* Whether @call may have added @subject (if @add), or may have removed it (if not). */
static bool may_flip(const struct call *call, struct subject subject, bool add)
{
	if (call_is_pending_pop(call))
		return !add && call_covers(call, subject.key);
	if (call_target(call) != subject.key || !call_is_update(call) ||
	    is_in(subject, call_left(call)) != add)
		return false;
	return call_is_blind(call) || is_in(subject, call_saw(call)) != add;
}

static const char *verb(struct subject subject, bool add)
{
	if (subject.has_value)
		return add ? "stored" : "replaced or removed";
	return add ? "added" : "removed";
}

/* Counts the adds of @subject (if @add), or its removes, that overlap the times @from to @to. */
static long count_possible(const struct inquiry *inquiry, struct subject subject, bool add,
			   uint64_t from, uint64_t to)
{
	const struct calls *const calls = &inquiry->evidence->calls;
	long count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		count += may_flip(call, subject, add) && call->end >= from && call->start <= to;
	}
	return count;
}

/* Counts those that had returned by @time. */
static long count_done(const struct inquiry *inquiry, struct subject subject, bool add,
		       uint64_t time)
{
	const struct calls *const calls = &inquiry->evidence->calls;
	long count = 0;

	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		count += may_flip(call, subject, add) && call_has_result(call) && call->end <= time;
	}
	return count;
}

/* Counts those that returned before @time. */
static long count_before(const struct inquiry *inquiry, struct subject subject, bool add,
			 uint64_t time)
{
	return time ? count_done(inquiry, subject, add, time - 1) : 0;
}

static size_t first_witness(const struct calls *shown)
{
	return shown->count - MIN(shown->count, MAX_WITNESSES);
}

static void print_call(FILE *out, const struct call *call, const char *returned)
{
	char arguments[ARGUMENTS_SIZE], result[RESULT_SIZE];

	fprintf(out, "%s(%s) %s %s at time %" PRIu64, history_op_name(call),
		history_arguments(arguments, call, ", "), returned, history_result(result, call),
		call->end);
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
	if (inquiry->is_dump && failed->map && failed->result)
		fprintf(inquiry->out, " with value %" PRIu64, failed->found_value);
	fputs(", but ", inquiry->out);
}

static bool say_out_of_bounds(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	const bool below = failed->found < failed->key;

	if (!call_is_ordered(failed) || call_covers(failed, failed->found))
		return false;
	print_claim(inquiry);
	fprintf(inquiry->out, "%" PRIu64 " is %s the bound of %" PRIu64 ".\n", failed->found,
		below ? "below" : "above",
		below || failed->op == CALL_PREV ? failed->key : failed->to);
	return true;
}

static bool say_never_added(const struct inquiry *inquiry)
{
	if (!inquiry->saw || !knows_from(inquiry, 0) ||
	    count_possible(inquiry, inquiry->subject, true, 0, inquiry->failed->end))
		return false;
	print_claim(inquiry);
	fprintf(inquiry->out, "no successful %s of %s had started.\n",
		inquiry->subject.has_value ? "store" : "add", inquiry->name);
	return true;
}

/* An earlier call left the subject in the other state, and no update can have changed that. */
static bool say_unchanged(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	const struct subject subject = inquiry->subject;
	const struct calls *const shown = inquiry->shown;
	const bool saw = inquiry->saw;

	for (size_t i = first_witness(shown); i < shown->count; i++) {
		const struct call *const call = &shown->at[i];

		if (call->end >= failed->start || !call_has_target(call) || call->summary ||
		    call_target(call) != subject.key || is_in(subject, call_left(call)) == saw ||
		    !knows_from(inquiry, call->start) ||
		    count_possible(inquiry, subject, saw, call->start, failed->end))
			continue;
		print_claim(inquiry);
		print_call(inquiry->out, call, "had returned");
		fprintf(inquiry->out, " and nothing %s %s in between.\n", verb(subject, saw),
			inquiry->name);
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

/* The adds and removes of a subject must alternate, starting with an add. */
static bool say_too_many(const struct inquiry *inquiry)
{
	const struct subject subject = inquiry->subject;
	const uint64_t time = inquiry->failed->end;
	const bool add = !inquiry->saw;
	const long surplus = inquiry->evidence->surplus;
	const long done = count_done(inquiry, subject, add, time);
	const long undone = count_possible(inquiry, subject, !add, 0, time);
	const bool more_open = count_possible(inquiry, subject, add, 0, time) > done;
	const bool undoing_open = count_done(inquiry, subject, !add, time) < undone;
	FILE *const out = inquiry->out;

	if (!may_flip(inquiry->failed, subject, add) || !knows_from(inquiry, time) ||
	    (add ? done + surplus < undone + 2 : done <= undone + surplus))
		return false;

	fprintf(out, "# By time %" PRIu64 ", %s%s had been %s ", time,
		subject.has_value ? "" : "key ", inquiry->name, verb(subject, add));
	if (inquiry->evidence->partial) {
		fprintf(out, "%s than it had been %s",
			add ? "at least two more times" : "more often", verb(subject, !add));
	} else {
		print_times(out, more_open ? "at least " : "", done);
		fprintf(out, " but %s%s", undone ? "" : "never ", verb(subject, !add));
		if (undone)
			print_times(out, undoing_open ? " at most " : " only ", undone);
	}
	fputs(".\n", out);
	return true;
}

/* The numbers of adds and removes fix the subject's state for the whole of a call that reads it. */
static bool say_balance(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	const struct subject subject = inquiry->subject;
	const bool saw = inquiry->saw;
	const long surplus = inquiry->evidence->surplus;
	const long done = count_before(inquiry, subject, !saw, failed->start);
	const long undone = count_possible(inquiry, subject, saw, 0, failed->end);

	if (may_flip(failed, subject, !saw) || !knows_from(inquiry, failed->start) ||
	    (saw ? done != undone + surplus : done + surplus <= undone))
		return false;
	print_claim(inquiry);
	fprintf(inquiry->out, "%s%s had been %s %s %s.\n",
		inquiry->is_dump ? "" : "throughout that call ", inquiry->name, verb(subject, !saw),
		saw ? "as often as" : "more often than", verb(subject, saw));
	return true;
}

/*
 * Whether @key must be present at @time, going by its adds and removes. If so, it must stay
 * present through the time *last, after which a remove starts.
 */
static bool must_hold(const struct inquiry *inquiry, uint64_t key, uint64_t time, uint64_t *last)
{
	const struct calls *const calls = &inquiry->evidence->calls;
	const struct subject subject = { .key = key };

	if (count_before(inquiry, subject, true, time) <=
	    count_possible(inquiry, subject, false, 0, time))
		return false;
	*last = UINT64_MAX;
	for (size_t i = 0; i < calls->count; i++)
		if (may_flip(&calls->at[i], subject, false) && calls->at[i].start > time)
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
		const struct subject subject = { .key = call->key };

		if (!may_flip(call, subject, true) || !call_passed_over(failed, call->key) ||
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
	fprintf(inquiry->out, "at every instant of that call the %s held ",
		failed->map ? "map" : "set");
	for (size_t i = 0; i < count; i++)
		fprintf(inquiry->out, "%s%" PRIu64, i ? " or " : "", keys[i]);
	fputs(".\n", inquiry->out);
	return true;
}

static bool say_about(struct inquiry inquiry, struct subject subject)
{
	const int length = sprintf(inquiry.name, "%" PRIu64, subject.key);

	if (subject.has_value)
		sprintf(inquiry.name + length, "=%" PRIu64, subject.value);
	inquiry.subject = subject;
	inquiry.saw = is_in(subject, call_saw(inquiry.failed));
	if (say_never_added(&inquiry) || say_unchanged(&inquiry))
		return true;
	return !inquiry.evidence->lacks_surplus &&
	       (say_too_many(&inquiry) || say_balance(&inquiry));
}

static bool say_about_target(const struct inquiry *inquiry)
{
	const struct call *const failed = inquiry->failed;
	const uint64_t key = call_target(failed);

	if (!call_has_target(failed))
		return false;
	return say_out_of_bounds(inquiry) ||
	       (failed->map && failed->result &&
		say_about(*inquiry, (struct subject){ key, true, failed->found_value })) ||
	       say_about(*inquiry, (struct subject){ .key = key });
}

static void say_no_order(const struct inquiry *inquiry)
{
	print_claim(inquiry);
	fputs("no order of the calls gives both that result and all the others.\n", inquiry->out);
}

void reason_for_call(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     const struct call *failed)
{
	const struct inquiry inquiry = { out, evidence, shown, .failed = failed };

	if (!say_about_target(&inquiry))
		say_no_order(&inquiry);
}

void reason_for_dump(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     const struct call *lookup)
{
	const struct inquiry inquiry = { out, evidence, shown, lookup, .is_dump = true };

	if (!say_about_target(&inquiry))
		say_no_order(&inquiry);
}

void reason_for_time(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     uint64_t time)
{
	struct inquiry inquiry = { out, evidence, .shown = shown };
	unsigned int suspects = 0;

	for (size_t i = shown->count; i-- && suspects < MAX_SUSPECTS;) {
		if (shown->at[i].end != time || !call_has_result(&shown->at[i]) ||
		    shown->at[i].summary)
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
