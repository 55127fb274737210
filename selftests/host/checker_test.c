// SPDX-License-Identifier: GPL-2.0
/*
 * The checker against a brute-force search, and on long histories with one wrong result.
 * The sentence that explains a violation is parsed, and compared with the whole history.
 */
#include <inttypes.h>
#include <sys/mman.h>

#include "check/check.h"
#include "check/history.h"
#include "common/random.h"
#include "kselftest_harness.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT 180

struct workload {
	unsigned int threads, calls, range;
	unsigned int ops;	/* how many of enum call_op */
	unsigned int pending;	/* percent */
	unsigned int batch;
};

/* Runs the call on a set of keys below 64, and fills in its result. */
static void apply(uint64_t *set, struct call *call)
{
	const uint64_t from_key = *set >> call->key;

	call->result = call_is_ordered(call) ? from_key != 0 :
					       (from_key & 1) != (call->op == CALL_ADD);
	call->found = call_is_ordered(call) && from_key ? call->key + __builtin_ctzll(from_key) : 0;
	if (call_flips(call))
		*set ^= 1ULL << call_target(call);
}

/* Tries every order, straight from the definition. */
static bool can_linearize(const struct calls *calls, uint32_t done, uint64_t set)
{
	uint64_t first_end = UINT64_MAX;

	for (size_t i = 0; i < calls->count; i++)
		if (!(done >> i & 1) && calls->at[i].end < first_end)
			first_end = calls->at[i].end;
	for (size_t i = 0; i < calls->count && first_end != UINT64_MAX; i++) {
		const struct call *call = &calls->at[i];
		struct call ideal = *call;
		uint64_t after = set;

		if (done >> i & 1 || call->start > first_end ||
		    (call->chained && !(done << 1 >> i & 1)))
			continue;
		apply(&after, &ideal);
		if (!call->pending && (ideal.result != call->result || ideal.found != call->found))
			continue;
		if (can_linearize(calls, done | 1U << i, after))
			return true;
	}
	return first_end == UINT64_MAX;
}

/* A thread of a simulation, and its batch: calls->at[first] up to [end]. */
struct runner {
	size_t first, next, end;
};

static void begin_batch(struct calls *calls, struct runner *runner, const struct workload *workload,
			struct call call, uint64_t *random)
{
	runner->first = calls->count;
	runner->next = calls->count;
	for (uint64_t n = 1 + random_below(random, workload->batch); n--; call.chained = true) {
		call.op = random_below(random, workload->ops);
		call.key = random_below(random, workload->range);
		call.end = UINT64_MAX;
		call.pending = true;
		call.result = true;
		calls_add(calls, &call);
	}
	runner->end = calls->count;
}

/* A linearizable history, sorted by start, in which stamps may be equal. */
static struct calls simulate(const struct workload *workload, uint64_t *random)
{
	struct runner runners[16] = { 0 };
	struct calls calls = { 0 };
	uint64_t set = 0, now = 0;
	unsigned int busy = 0;

	while (calls.count < workload->calls || busy) {
		const uint32_t thread = random_below(random, workload->threads);
		struct runner *runner = &runners[thread];
		const bool dies = random_below(random, 200) < workload->pending;

		now += random_below(random, 4) != 0;
		if (runner->first == runner->end && calls.count < workload->calls) {
			begin_batch(&calls, runner, workload,
				    (struct call){ .start = now, .thread = thread }, random);
			busy++;
		} else if (runner->next < runner->end && !dies) {
			apply(&set, &calls.at[runner->next++]);
		} else if (runner->first < runner->end) {
			for (size_t i = runner->first; i < runner->end; i++) {
				calls.at[i].end = dies ? UINT64_MAX : now;
				calls.at[i].pending = dies;
				calls.at[i].result |= dies;
			}
			*runner = (struct runner){ 0 };
			busy--;
		}
	}
	return calls;
}

static void falsify(struct call *call, unsigned int range, uint64_t *random)
{
	if (call->pending)
		return;
	call->result = call_is_ordered(call) ? random_below(random, 4) != 0 : !call->result;
	call->found = call_is_ordered(call) && call->result ?
		      call->key + random_below(random, range - call->key) : 0;
}

/* Reads the history that was written to @file, and closes the file. */
static struct calls read_back(FILE *file)
{
	struct calls calls = { 0 };
	struct lines *lines;
	char path[32];

	fflush(file);
	snprintf(path, sizeof(path), "/dev/fd/%d", fileno(file));
	lines = lines_open(path);
	if (!history_read(lines, &calls))
		abort();
	lines_close(lines);
	fclose(file);
	return calls;
}

/* Reads back what the checker prints. */
static struct calls explanation(struct checker *checker)
{
	FILE *file = fdopen(memfd_create("explanation", 0), "w");

	checker_explain(checker, file);
	return read_back(file);
}

static void show(const struct calls *calls)
{
	for (size_t i = 0; i < calls->count; i++) {
		fputs("# ", stdout);
		history_write(stdout, &calls->at[i]);
		puts(calls->at[i].chained ? " # chained" : "");
	}
	fflush(stdout);
}

#define SENTENCE_SIZE 256

/* Stores the explanation's first line in @sentence, without its "# " and its newline. */
static void get_sentence(struct checker *checker, char sentence[static SENTENCE_SIZE])
{
	char *text;
	size_t size;
	FILE *out = open_memstream(&text, &size);

	checker_explain(checker, out);
	fclose(out);
	if (sscanf(text, "# %255[^\n]", sentence) != 1)
		abort();
	free(text);
}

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
	char words[SENTENCE_SIZE], result[RESULT_SIZE];

	for (; *index < calls->count; ++*index) {
		const struct call *call = &calls->at[*index];

		if (call->end != end)
			continue;
		snprintf(words, sizeof(words), "%s(%" PRIu64 ") %s %s at time %" PRIu64,
			 history_op_name(call), call->key, verb, history_result(result, call), end);
		if (skip(text, words))
			return true;
	}
	return false;
}

static bool rest_is(const char *text, const char *before, uint64_t key, const char *after)
{
	uint64_t number;

	return skip(&text, before) && take_number(&text, &number) && number == key &&
	       !strcmp(text, after);
}

/* How often a key was added [1] and removed [0] in a span of time: surely, and possibly. */
struct counts {
	uint64_t least[2], most[2];
};

static struct counts count_updates(const struct calls *calls, uint64_t key, uint64_t from,
				   uint64_t to)
{
	struct counts counts = { 0 };

	for (const struct call *call = calls->at; call < calls->at + calls->count; call++) {
		const bool is_about_key = call_is_pending_pop(call) ? call->key <= key :
								      call_target(call) == key;

		if (!call_flips(call) || !is_about_key || call->end < from || call->start > to)
			continue;
		counts.most[call->op == CALL_ADD]++;
		counts.least[call->op == CALL_ADD] += !call->pending && call->end <= to;
	}
	return counts;
}

/* The counts that hold at every instant from @from to @to. */
static struct counts count_throughout(const struct calls *calls, uint64_t key, uint64_t from,
				      uint64_t to)
{
	const struct counts before = count_updates(calls, key, 0, from - 1);
	struct counts counts = count_updates(calls, key, 0, to);

	for (int add = 0; add < 2; add++)
		counts.least[add] = from ? before.least[add] : 0;
	return counts;
}

static bool count_is_true(const char *text, const struct calls *calls)
{
	struct counts counts;
	uint64_t time, key;
	bool add;

	if (!take_number(&text, &time) || !skip(&text, ", key ") || !take_number(&text, &key))
		return false;
	counts = count_updates(calls, key, 0, time);
	add = skip(&text, " had been added ");
	if ((!add && !skip(&text, " had been removed ")) ||
	    counts.least[add] <= counts.most[!add] + add)
		return false;
	if (!strcmp(text, add ? "at least two more times than it had been removed." :
				"more often than it had been added."))
		return true;
	if (!take_count(&text, counts.least[add], counts.most[add]))
		return false;
	if (!strcmp(text, add ? " but never removed." : " but never added."))
		return !counts.most[!add];
	return skip(&text, add ? " but removed " : " but added ") &&
	       take_count(&text, counts.least[!add], counts.most[!add]) && !strcmp(text, ".");
}

static bool held_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	uint64_t keys[8];
	size_t count = 0;

	do {
		if (!take_number(&text, &keys[count]) || keys[count] < call->key ||
		    (call->result && keys[count] >= call->found))
			return false;
	} while (++count < ARRAY_SIZE(keys) && skip(&text, " or "));

	for (uint64_t time = call->start; time <= call->end; time++) {
		bool held = false;

		for (size_t i = 0; i < count && !held; i++) {
			const struct counts counts = count_throughout(calls, keys[i], time, time);

			held = counts.least[1] > counts.most[0];
		}
		if (!held)
			return false;
	}
	return call_is_ordered(call) && !strcmp(text, ".");
}

static bool unchanged_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	const uint64_t key = call_target(call);
	const bool saw = call_saw_target(call);
	const char *rest = text;

	for (size_t i = 0; take_call(&rest, "had returned", calls, &i); i++, rest = text) {
		const struct call *earlier = &calls->at[i];

		if (earlier->end < call->start && call_target(earlier) == key &&
		    (call_saw_target(earlier) != call_flips(earlier)) != saw &&
		    !count_updates(calls, key, earlier->start, call->end).most[saw] &&
		    rest_is(rest, saw ? " and nothing added " : " and nothing removed ", key,
			    " in between."))
			return true;
	}
	return false;
}

/* Whether @text, which follows "but", is true and contradicts @call. */
static bool objection_is_true(const char *text, const struct calls *calls, const struct call *call)
{
	const uint64_t key = call_target(call);
	const struct counts counts = count_throughout(calls, key, call->start, call->end);
	const bool saw = call_saw_target(call);

	if (!strcmp(text, "no order of the calls gives both that result and all the others."))
		return true;
	if (skip(&text, "at every instant of that call the set held "))
		return held_is_true(text, calls, call);
	if (rest_is(text, "no successful add of ", key, " had started."))
		return saw && !counts.most[1];
	skip(&text, "throughout that call ");
	if (rest_is(text, "", key, " had been removed as often as added."))
		return saw && counts.least[0] == counts.most[1];
	if (rest_is(text, "", key, " had been added more often than removed."))
		return !saw && counts.least[1] > counts.most[0];
	return unchanged_is_true(text, calls, call);
}

/* Whether @text is true of @calls, which are not linearizable, and of the final keys @dump. */
static bool is_true(const char *text, const struct calls *calls, uint64_t dump)
{
	struct call lookup = { .start = UINT64_MAX, .end = UINT64_MAX, .op = CALL_CONTAINS };
	struct calls prefix = *calls;
	const char *rest = text;
	uint64_t time;

	if (skip(&text, "By time "))
		return count_is_true(text, calls);
	if (skip(&text, "No order of the calls up to time ") && take_number(&text, &time)) {
		while (prefix.count && prefix.at[prefix.count - 1].start > time)
			prefix.count--;
		return prefix.count > 31 || !can_linearize(&prefix, 0, 0);
	}
	if (skip(&text, "The final dump (the last call below) ")) {
		lookup.result = skip(&text, "has key ");
		return (lookup.result || skip(&text, "lacks key ")) &&
		       take_number(&text, &lookup.key) && skip(&text, ", but ") &&
		       (dump >> lookup.key & 1) == lookup.result &&
		       objection_is_true(text, calls, &lookup);
	}
	for (size_t i = 0; take_call(&rest, "returned", calls, &i); i++, rest = text)
		if (skip(&rest, ", but ") && objection_is_true(rest, calls, &calls->at[i]))
			return true;
	return false;
}

/* Checks @calls and, unless it is NULL, the final keys *dump. The sentence is "" if all is well. */
static void judge(const struct calls *calls, const uint64_t *dump, char *sentence)
{
	const struct check_params params = { .max_seconds = TEST_TIMEOUT_DEFAULT };
	struct checker *checker;
	enum verdict verdict = check_history(calls, params, &checker);
	uint64_t keys[64];
	size_t count = 0;

	for (uint64_t key = 0; dump && key < 64; key++)
		if (*dump >> key & 1)
			keys[count++] = key;
	if (dump)
		verdict = checker_finish_with(checker, keys, count);
	*sentence = '\0';
	if (verdict == VERDICT_VIOLATION)
		get_sentence(checker, sentence);
	checker_free(checker);
}

FIXTURE(small) {};
FIXTURE_VARIANT(small) { struct workload workload; };
FIXTURE_VARIANT_ADD(small, one_key) { { 6, 11, 1, 3, 0, 1 } };
FIXTURE_VARIANT_ADD(small, point) { { 4, 11, 2, 3, 0, 1 } };
FIXTURE_VARIANT_ADD(small, point_pending) { { 4, 9, 2, 3, 20, 1 } };
FIXTURE_VARIANT_ADD(small, ordered) { { 5, 12, 3, 5, 0, 1 } };
FIXTURE_VARIANT_ADD(small, ordered_long) { { 3, 20, 5, 5, 0, 1 } };
FIXTURE_VARIANT_ADD(small, ordered_pending) { { 4, 9, 3, 5, 20, 1 } };
FIXTURE_VARIANT_ADD(small, ordered_batches) { { 3, 12, 3, 5, 0, 3 } };
FIXTURE_SETUP(small) {}
FIXTURE_TEARDOWN(small) {}

TEST_F(small, agrees_with_brute_force)
{
	const struct check_params params = { .ordered = variant->workload.ops > CALL_NEXT };
	unsigned int violations = 0;

	for (uint64_t seed = 0; seed < 10000; seed++) {
		uint64_t random = random_stream(seed, 0);
		struct calls calls = simulate(&variant->workload, &random), conflict = { 0 };
		struct checker *checker;
		enum verdict verdict;

		for (uint64_t n = seed % 3; n--;)
			falsify(&calls.at[random_below(&random, calls.count)],
				variant->workload.range, &random);
		verdict = check_history(&calls, params, &checker);
		ASSERT_EQ(can_linearize(&calls, 0, 0) ? VERDICT_LINEARIZABLE : VERDICT_VIOLATION,
			  verdict)
			show(&calls);

		/*
		 * The calls that it blames must conflict by themselves. Batches are exempt:
		 * a printed history cannot express them.
		 */
		if (verdict == VERDICT_VIOLATION && violations++ % 4 == 0) {
			conflict = explanation(checker);
			ASSERT_TRUE(conflict.count && conflict.count <= calls.count);
			ASSERT_TRUE(variant->workload.batch > 1 || !can_linearize(&conflict, 0, 0))
				show(&calls);
		}
		checker_free(checker);
		free(conflict.at);
		free(calls.at);
	}
	EXPECT_GT(violations, 1000);
	EXPECT_LT(violations, 6600);
}

TEST_F(small, says_what_is_true)
{
	const struct workload *workload = &variant->workload;
	unsigned int violations = 0, vague = 0;

	for (uint64_t seed = 0; seed < 4000; seed++) {
		uint64_t random = random_stream(seed, 1);
		struct calls calls = simulate(workload, &random);
		const uint64_t dump = random_below(&random, 1ULL << workload->range);
		char sentence[SENTENCE_SIZE];

		for (uint64_t n = seed % 4; n--;)
			falsify(&calls.at[random_below(&random, calls.count)], workload->range,
				&random);
		judge(&calls, workload->pending ? NULL : &dump, sentence);
		ASSERT_TRUE(!*sentence || is_true(sentence, &calls, dump)) {
			TH_LOG("seed %" PRIu64 ": %s", seed, sentence);
			show(&calls);
		}
		violations += *sentence != '\0';
		vague += !!strstr(sentence, "o order of");
		free(calls.at);
	}
	TH_LOG("%u violations, %u with no simple reason", violations, vague);
	EXPECT_GT(violations, 500);
	EXPECT_LT(vague, violations / 4);
}

/* Whether @call is a next whose key was in the set throughout the call. */
static bool had_to_find(const struct calls *calls, const struct call *call)
{
	struct counts counts;

	if (call->op != CALL_NEXT || !call->result)
		return false;
	counts = count_throughout(calls, call->found, call->start, call->end);
	return counts.least[1] > counts.most[0];
}

/* Histories so long that the checker has forgotten their first updates. */
FIXTURE(forgotten) {};
FIXTURE_VARIANT(forgotten) { struct workload workload; unsigned int rounds; };
FIXTURE_VARIANT_ADD(forgotten, point) { { 6, 60000, 3, 3, 0, 1 }, 30 };
FIXTURE_VARIANT_ADD(forgotten, ordered) { { 3, 270000, 4, 5, 0, 1 }, 2 };
FIXTURE_SETUP(forgotten) {}
FIXTURE_TEARDOWN(forgotten) {}

TEST_F(forgotten, says_what_is_true)
{
	const struct workload *workload = &variant->workload;
	uint64_t random = 2;
	struct calls calls = simulate(workload, &random);
	unsigned int violations = 0;

	for (unsigned int round = 0; round < variant->rounds; round++) {
		struct call *call = &calls.at[calls.count - 1 - random_below(&random, 1000)], right;
		char sentence[SENTENCE_SIZE];

		/* Only the search can tell that a next should have found a key. */
		while (workload->ops > CALL_NEXT && !had_to_find(&calls, call))
			call--;
		right = *call;
		call->result = !call->result;
		judge(&calls, NULL, sentence);
		ASSERT_TRUE(!*sentence || is_true(sentence, &calls, 0))
			TH_LOG("round %u: %s", round, sentence);
		violations += *sentence != '\0';
		*call = right;
	}
	EXPECT_GT(violations, variant->rounds / 4);
	free(calls.at);
}

/* Takes a history with semicolons between its lines. */
static struct calls parse(const char *text)
{
	FILE *file = fdopen(memfd_create("history", 0), "w");

	for (; *text; text++)
		fputc(*text == ';' ? '\n' : *text, file);
	return read_back(file);
}

#define TWO_FLIPS "0 1 2 add 5 true; 0 3 4 remove 5 true;"

static const struct {
	const char *history;
	const char *sentence;
	const uint64_t *dump;	/* the final keys, as bits; NULL for no dump */
} exact_cases[] = {
	{
		"0 1 2 contains 5 true; 0 3 4 add 5 true",
		"contains(5) returned true at time 2, but no successful add of 5 had started.",
	}, {
		"0 1 2 add 5 true; 0 3 4 next 6 5",
		"next(6) returned 5 at time 4, but 5 is below the bound of 6.",
	}, {
		"0 1 - add 5 -; 1 2 3 contains 5 true; 1 4 5 remove 5 false",
		"remove(5) returned false at time 5, but contains(5) had returned true at time 3 and nothing removed 5 in between.",
	}, {
		TWO_FLIPS "0 5 6 remove_ge 0 5",
		"remove_ge(0) returned 5 at time 6, but remove(5) had returned true at time 4 and nothing added 5 in between.",
	}, {
		"0 1 3 add 5 true; 1 2 4 add 5 true",
		"By time 4, key 5 had been added twice but never removed.",
	}, {
		TWO_FLIPS "0 5 7 add 5 true; 1 6 8 add 5 true; 2 6 - add 5 -",
		"By time 8, key 5 had been added at least three times but removed only once.",
	}, {
		"0 1 9 add 5 true; 1 2 4 remove 5 true; 2 3 5 remove 5 true",
		"By time 5, key 5 had been removed twice but added at most once.",
	}, {
		"0 1 3 add 5 true; 1 2 4 remove 5 true; 0 5 6 add 5 false",
		"add(5) returned false at time 6, but throughout that call 5 had been removed as often as added.",
	}, {
		"0 1 2 add 5 true; 0 3 4 remove_ge 0 none",
		"remove_ge(0) returned none at time 4, but at every instant of that call the set held 5.",
	}, {
		"0 1 2 add 20 true; 0 3 4 add 30 true; 1 5 12 next 10 30; 0 6 7 add 15 true; 0 8 9 remove 20 true",
		"next(10) returned 30 at time 12, but at every instant of that call the set held 20 or 15.",
	}, {
		"0 1 2 add 5 true; 0 3 4 add 6 true; 0 5 - remove_ge 0 -; 1 6 7 contains 6 false; 1 8 9 contains 5 true",
		"contains(6) returned false at time 7, but no order of the calls gives both that result and all the others.",
	}, {
		"0 1 2 add 5 true",
		"The final dump (the last call below) lacks key 5, but add(5) had returned true at time 2 and nothing removed 5 in between.",
		&(const uint64_t){ 0 },
	}, {
		TWO_FLIPS,
		"The final dump (the last call below) has key 3, but no successful add of 3 had started.",
		&(const uint64_t){ 1 << 3 },
	},
};

TEST(says_exactly)
{
	for (size_t i = 0; i < ARRAY_SIZE(exact_cases); i++) {
		struct calls calls = parse(exact_cases[i].history);
		char sentence[SENTENCE_SIZE];

		judge(&calls, exact_cases[i].dump, sentence);
		EXPECT_STREQ(exact_cases[i].sentence, sentence);
		free(calls.at);
	}
}

/* The add of key 5 is forgotten while it is still open, so the counts on 5 prove nothing. */
TEST(allows_for_a_forgotten_call)
{
	struct calls calls = parse("0 1 99999 add 5 true; 1 2 3 contains 5 true");
	struct call call = { .key = 6, .result = true, .end = 3 };
	char sentence[SENTENCE_SIZE];

	for (int i = 0; i < 20000; i++) {
		call.start = call.end + 1;
		call.end = call.start + 1;
		call.op = i % 2 ? CALL_REMOVE : CALL_ADD;
		calls_add(&calls, &call);
	}
	calls_add(&calls, &(struct call){ 50000, 50001, 5, .op = CALL_CONTAINS });
	judge(&calls, NULL, sentence);
	EXPECT_TRUE(is_true(sentence, &calls, 0))
		TH_LOG("%s", sentence);
	free(calls.at);
}

TEST(says_that_a_dump_repeats_a_key)
{
	struct checker *checker = checker_new(&(struct check_params){ 0 });
	char sentence[SENTENCE_SIZE];

	checker_feed(checker, &(struct call){ 1, 2, 5, .result = true });
	checker_finish_with(checker, (uint64_t[]){ 5, 5, 5 }, 3);
	get_sentence(checker, sentence);
	EXPECT_STREQ("The final dump has key 5 more than once.", sentence);
	checker_free(checker);
}

FIXTURE(large) {};
FIXTURE_VARIANT(large) { struct workload workload; };
FIXTURE_VARIANT_ADD(large, point) { { 16, 300000, 16, 3, 0, 1 } };
FIXTURE_VARIANT_ADD(large, ordered) { { 4, 300000, 16, 5, 0, 1 } };
FIXTURE_VARIANT_ADD(large, ordered_wide) { { 16, 10000, 16, 5, 0, 1 } };
FIXTURE_SETUP(large) {}
FIXTURE_TEARDOWN(large) {}

TEST_F(large, blames_a_few_calls)
{
	/* A wrong next passes the per-key checks, so only the full search can find it. */
	const enum call_op op = variant->workload.ops > CALL_NEXT ? CALL_NEXT : CALL_CONTAINS;
	const struct check_params params = { .max_seconds = TEST_TIMEOUT_DEFAULT };
	uint64_t random = 1;
	struct calls calls = simulate(&variant->workload, &random), conflict;
	struct checker *checker;
	struct call add = { .op = CALL_ADD, .key = 40, .result = true };
	struct call *lookup = &calls.at[calls.count - 100];

	while (call_flips(lookup))
		lookup++;
	lookup->op = op;
	lookup->key = 40;
	lookup->result = false;
	EXPECT_EQ(VERDICT_LINEARIZABLE, check_history(&calls, params, &checker));
	checker_free(checker);

	/* Start the add as early as possible while it still conflicts only near the end. */
	add.start = op == CALL_NEXT ? lookup->start - 2 : 0;
	add.end = add.start + 1;
	calls_add(&calls, &add);
	calls_sort(&calls);
	EXPECT_EQ(VERDICT_VIOLATION, check_history(&calls, params, &checker));
	conflict = explanation(checker);
	ASSERT_EQ(2, conflict.count)
		show(&conflict);
	EXPECT_EQ(add.start, conflict.at[0].start);
	EXPECT_FALSE(conflict.at[1].result);
	checker_free(checker);
	free(conflict.at);
	free(calls.at);
}

static enum verdict verdict_on_dump(uint64_t *keys, size_t count)
{
	struct checker *checker = checker_new(&(struct check_params){ 0 });
	enum verdict verdict;

	for (uint64_t key = 2; key <= 4; key += 2)
		checker_feed(checker, &(struct call){ key, key, key, .result = true });
	verdict = checker_finish_with(checker, keys, count);
	checker_free(checker);
	return verdict;
}

#define DUMP(...) verdict_on_dump((uint64_t[]){ __VA_ARGS__ }, \
				  ARRAY_SIZE(((uint64_t[]){ __VA_ARGS__ })))

TEST(compares_the_final_dump)
{
	EXPECT_EQ(VERDICT_LINEARIZABLE, DUMP(4, 2));
	EXPECT_EQ(VERDICT_VIOLATION, DUMP(2));
	EXPECT_EQ(VERDICT_VIOLATION, DUMP(4));
	EXPECT_EQ(VERDICT_VIOLATION, DUMP(1, 2, 4));
	EXPECT_EQ(VERDICT_VIOLATION, DUMP(2, 4, 5));
	EXPECT_EQ(VERDICT_VIOLATION, DUMP(2, 2, 4));
	EXPECT_EQ(VERDICT_VIOLATION, DUMP(2, 4, 4));
}

TEST_HARNESS_MAIN
