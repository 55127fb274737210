// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "check/history.h"
#include "judge.h"
#include "truth.h"

/* What a sentence says was added or removed: a key, or a key with a value. */
struct subject {
	uint64_t key, value;
	bool has_value;
};

/* These read a sentence. If *text starts with what they want, they advance it. */
static bool skip(const char **text, const char *words)
{
	const bool matches = !strncmp(*text, words, strlen(words));

	*text += matches ? strlen(words) : 0;
	return matches;
}

static bool take_number(const char **text, uint64_t *number)
{
	char *end;

	*number = strtoull(*text, &end, 10);
	if (end == *text)
		return false;
	*text = end;
	return true;
}

/* Takes "twice" or "at most 12 times", and returns whether that is from @least to @most. */
static bool take_count(const char **text, uint64_t least, uint64_t most)
{
	static const char *const words[] = {
		"once", "twice", "three times", "four times", "five times", "six times",
		"seven times", "eight times", "nine times",
	};
	const bool at_least = skip(text, "at least "), at_most = skip(text, "at most ");
	uint64_t count = 0;

	skip(text, "only ");
	for (size_t i = 0; i < ARRAY_SIZE(words) && !count; i++)
		count = skip(text, words[i]) ? i + 1 : 0;
	if (!count && !(take_number(text, &count) && skip(text, " times")))
		return false;
	return (at_most || count == least) && (at_least || count == most);
}

/* Takes "add(5) returned true at time 4", and finds the next such call from *index on. */
static bool take_call(const char **text, const char *verb, const struct calls *calls,
		      size_t *index)
{
	const char *const stamp = strstr(*text, " at time ");
	const uint64_t end = stamp ? strtoull(stamp + strlen(" at time "), NULL, 10) : 0;
	char words[SENTENCE_SIZE], arguments[ARGUMENTS_SIZE], result[RESULT_SIZE];

	for (; *index < calls->count; ++*index) {
		const struct call *call = &calls->at[*index];

		if (call->end != end)
			continue;
		snprintf(words, sizeof(words), "%s(%s) %s %s at time %" PRIu64,
			 history_op_name(call), history_arguments(arguments, call, ", "), verb,
			 history_result(result, call), end);
		if (skip(text, words))
			return true;
	}
	return false;
}

static bool take_subject(const char **text, struct subject *subject)
{
	*subject = (struct subject){ 0 };
	if (!take_number(text, &subject->key))
		return false;
	subject->has_value = skip(text, "=");
	return !subject->has_value || take_number(text, &subject->value);
}

/* Takes a word for adding a key or a pair (if @add), or for removing it. */
static bool take_verb(const char **text, bool add)
{
	return add ? skip(text, "added") || skip(text, "stored") :
		     skip(text, "removed") || skip(text, "replaced or removed");
}

static bool holds(struct content content, struct subject subject)
{
	return content.present && (!subject.has_value || content.value == subject.value);
}

/* Takes a subject that is the target of @call, and stores whether the call found it. */
static bool take_target(const char **text, const struct call *call, struct subject *subject,
			bool *saw)
{
	if (!take_subject(text, subject) || !call_has_target(call))
		return false;
	*saw = holds(call_saw(call), *subject);
	return subject->key == call_target(call);
}

/* How often a subject was added [1] and removed [0] in a span of time: surely, and possibly. */
struct counts {
	uint64_t least[2], most[2];
};

static struct counts count_updates(const struct calls *calls, struct subject subject, uint64_t from,
				   uint64_t to)
{
	struct counts counts = { 0 };

	for (const struct call *call = calls->at; call < calls->at + calls->count; call++) {
		const bool is_about_key = call_is_pending_pop(call) ?
			call_covers(call, subject.key) : call_target(call) == subject.key;
		const bool add = holds(call_left(call), subject);

		if (!is_about_key || !call_changes(call) || call->end < from || call->start > to ||
		    (!call_is_blind(call) && holds(call_saw(call), subject) == add))
			continue;
		counts.most[add]++;
		counts.least[add] += !call->pending && !call->unknown && call->end <= to;
	}
	return counts;
}

/* The counts that hold at every instant from @from to @to. */
static struct counts count_throughout(const struct calls *calls, struct subject subject,
				      uint64_t from, uint64_t to)
{
	const struct counts before = count_updates(calls, subject, 0, from - 1);
	struct counts counts = count_updates(calls, subject, 0, to);

	for (int add = 0; add < 2; add++)
		counts.least[add] = from ? before.least[add] : 0;
	return counts;
}

bool was_present(const struct calls *calls, uint64_t key, uint64_t from, uint64_t to)
{
	const struct subject subject = { .key = key };
	const struct counts counts = count_throughout(calls, subject, from, to);

	return counts.least[1] > counts.most[0];
}

/* Each of these says whether @text is one kind of sentence, or of objection, and is true. */
static bool count_is_true(const char *text, const struct calls *calls)
{
	struct subject subject;
	struct counts counts;
	uint64_t time;
	bool add;

	if (!take_number(&text, &time) || !(skip(&text, ", key ") || skip(&text, ", ")) ||
	    !take_subject(&text, &subject) || !skip(&text, " had been "))
		return false;
	counts = count_updates(calls, subject, 0, time);
	add = take_verb(&text, true);
	if ((!add && !take_verb(&text, false)) || !skip(&text, " ") ||
	    counts.least[add] <= counts.most[!add] + add)
		return false;
	if (skip(&text, add ? "at least two more times than it had been " :
			      "more often than it had been "))
		return take_verb(&text, !add) && !strcmp(text, ".");
	if (!take_count(&text, counts.least[add], counts.most[add]))
		return false;
	if (skip(&text, " but never "))
		return take_verb(&text, !add) && !strcmp(text, ".") && !counts.most[!add];
	return skip(&text, " but ") && take_verb(&text, !add) && skip(&text, " ") &&
	       take_count(&text, counts.least[!add], counts.most[!add]) && !strcmp(text, ".");
}

static bool held_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	uint64_t keys[8];
	size_t count = 0;

	if (!skip(&text, "at every instant of that call the ") ||
	    !skip(&text, call->map ? "map held " : "set held "))
		return false;
	do {
		if (!take_number(&text, &keys[count]) || !call_passed_over(call, keys[count]))
			return false;
	} while (++count < ARRAY_SIZE(keys) && skip(&text, " or "));

	for (uint64_t time = call->start; time <= call->end; time++) {
		bool held = false;

		for (size_t i = 0; i < count && !held; i++)
			held = was_present(calls, keys[i], time, time);
		if (!held)
			return false;
	}
	return call_is_ordered(call) && !strcmp(text, ".");
}

static bool bound_is_true(const char *text, const struct call *call)
{
	uint64_t key, bound;
	bool below;

	if (!call_is_ordered(call) || !take_number(&text, &key) || key != call->found)
		return false;
	below = skip(&text, " is below the bound of ");
	if ((!below && !skip(&text, " is above the bound of ")) || !take_number(&text, &bound) ||
	    strcmp(text, ".") != 0)
		return false;
	if (call->op == CALL_PREV)
		return !below && key > bound && bound == call->key;
	return below ? key < bound && bound == call->key :
		       key > bound && call->op == CALL_REMOVE_BETWEEN && bound == call->to;
}

static bool never_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	struct subject subject;
	bool saw;

	return (skip(&text, "no successful add of ") || skip(&text, "no successful store of ")) &&
	       take_target(&text, call, &subject, &saw) && !strcmp(text, " had started.") && saw &&
	       !count_updates(calls, subject, 0, call->end).most[1];
}

static bool balance_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	struct subject subject;
	struct counts counts;
	bool saw;

	skip(&text, "throughout that call ");
	if (!take_target(&text, call, &subject, &saw) || !skip(&text, " had been ") ||
	    !take_verb(&text, !saw) || !skip(&text, saw ? " as often as " : " more often than ") ||
	    !take_verb(&text, saw) || strcmp(text, ".") != 0)
		return false;
	counts = count_throughout(calls, subject, call->start, call->end);
	return saw ? counts.least[0] == counts.most[1] : counts.least[1] > counts.most[0];
}

static bool unchanged_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	const char *rest = text;

	for (size_t i = 0; take_call(&rest, "had returned", calls, &i); i++, rest = text) {
		const struct call *earlier = &calls->at[i];
		struct subject subject;
		bool add, saw;

		if (!skip(&rest, " and nothing "))
			continue;
		add = take_verb(&rest, true);
		if ((add || take_verb(&rest, false)) && skip(&rest, " ") &&
		    take_target(&rest, call, &subject, &saw) && !strcmp(rest, " in between.") &&
		    add == saw && earlier->end < call->start &&
		    call_target(earlier) == subject.key &&
		    holds(call_left(earlier), subject) != saw &&
		    !count_updates(calls, subject, earlier->start, call->end).most[saw])
			return true;
	}
	return false;
}

/* Whether @text, which follows "but", is true and contradicts @call. */
static bool objection_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	return !strcmp(text, "no order of the calls gives both that result and all the others.") ||
	       held_is_true(text, calls, call) || bound_is_true(text, call) ||
	       never_is_true(text, calls, call) || balance_is_true(text, calls, call) ||
	       unchanged_is_true(text, calls, call);
}

static bool dump_is_true(const char *text, const struct calls *calls, const struct model *dump)
{
	struct call lookup = { .start = UINT64_MAX, .end = UINT64_MAX, .map = calls->at->map };

	lookup.op = lookup.map ? CALL_LOOKUP : CALL_CONTAINS;
	lookup.result = skip(&text, "has key ");
	if (!(lookup.result || skip(&text, "lacks key ")) || !take_number(&text, &lookup.key))
		return false;
	if (lookup.map && lookup.result &&
	    !(skip(&text, " with value ") && take_number(&text, &lookup.found_value)))
		return false;
	return skip(&text, ", but ") && (dump->keys >> lookup.key & 1) == lookup.result &&
	       dump->values[lookup.key] == lookup.found_value &&
	       objection_is_true(text, calls, &lookup);
}

bool is_true(const char *text, const struct calls *calls, const struct model *dump)
{
	struct calls prefix = *calls;
	const char *rest = text;
	uint64_t time;

	if (skip(&text, "By time "))
		return count_is_true(text, calls);
	if (skip(&text, "No order of the calls up to time ") && take_number(&text, &time)) {
		while (prefix.count && prefix.at[prefix.count - 1].start > time)
			prefix.count--;
		return prefix.count > BRUTE_FORCE_MAX || !can_linearize(&prefix, NULL);
	}
	if (skip(&text, "The final dump (the last call below) "))
		return dump && dump_is_true(text, calls, dump);
	for (size_t i = 0; take_call(&rest, "returned", calls, &i); i++, rest = text)
		if (skip(&rest, ", but ") && objection_is_true(rest, calls, &calls->at[i]))
			return true;
	return false;
}
