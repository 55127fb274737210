// SPDX-License-Identifier: GPL-2.0
/* The checker's explanations: the sentence must be true, and the calls shown must conflict. */
#include <inttypes.h>

#include "checker/small.h"
#include "checker/truth.h"

#define SEEDS 2000

/* Whether the calls conflict by themselves. The last may stand for the dump. */
static bool conflict(struct calls *shown)
{
	struct call *const last = &shown->at[shown->count - 1];

	/* Brute force takes a call that ends at UINT64_MAX to be pending. */
	if (last->start == UINT64_MAX) {
		last->start--;
		last->end--;
	}
	return !can_linearize(shown, NULL);
}

TEST_F(small, says_what_is_true)
{
	const struct workload *workload = &variant->workload;
	unsigned int violations = 0, vague = 0;

	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		const struct sample sample = make_sample(workload, seed);
		const struct model *const dump = sample.has_dump ? &sample.final : NULL;
		const struct calls *const calls = &sample.calls;
		struct explanation why;

		if ((dump ? judge_stream(calls, has_unique_values(workload), dump, &why) :
			    judge_whole(calls, &why)) == VERDICT_VIOLATION) {
			ASSERT_TRUE(why.shown.count && why.shown.count <= calls->count + 1);
			/* Batches are exempt: a printed history cannot express them. */
			ASSERT_TRUE(is_true(why.sentence, calls, dump) &&
				    (workload->batch > 1 || conflict(&why.shown))) {
				TH_LOG("seed %" PRIu64 ": %s", seed, why.sentence);
				show(calls);
			}
			violations++;
			vague += !!strstr(why.sentence, "o order of");
		}
		free(why.shown.at);
		free(calls->at);
	}
	TH_LOG("%u violations, %u with no simple reason", violations, vague);
	EXPECT_GT(violations, SEEDS / 5);
	EXPECT_LT(vague, violations / 4);
}

/* Whether @call is a next whose key was present throughout the call. */
static bool had_to_find(const struct calls *calls, const struct call *call)
{
	return call->op == CALL_NEXT && call->result &&
	       was_present(calls, call->found, call->start, call->end);
}

/* Histories so long that the checker has forgotten their first updates. */
FIXTURE(forgotten) {};
FIXTURE_VARIANT(forgotten) { struct workload workload; unsigned int rounds; };
FIXTURE_VARIANT_ADD(forgotten, point) { { 6, 60000, 3, SET_OPS, 0, 1 }, 30 };
FIXTURE_VARIANT_ADD(forgotten, unknown) { { 3, 270000, 8, SET_OPS, 0, 1, .unknown = 30 }, 8 };
FIXTURE_VARIANT_ADD(forgotten, ordered) { { 3, 270000, 4, SET_OPS | UPWARD_OPS, 0, 1 }, 2 };
FIXTURE_VARIANT_ADD(forgotten, map) { { 6, 270000, 3, MAP_OPS, 0, 1 }, 6 };
FIXTURE_SETUP(forgotten) {}
FIXTURE_TEARDOWN(forgotten) {}

TEST_F(forgotten, says_what_is_true)
{
	const struct workload *workload = &variant->workload;
	uint64_t random = 2;
	struct calls calls = simulate(workload, &random, NULL);
	unsigned int violations = 0;

	for (unsigned int round = 0; round < variant->rounds; round++) {
		struct call *call = &calls.at[calls.count - 1 - random_below(&random, 1000)], right;
		struct explanation why;

		/* Only the search can tell that a next should have found a key. */
		while ((workload->ops & ORDERED_OPS) && !had_to_find(&calls, call))
			call--;
		while (call->unknown)
			call--;
		right = *call;
		call->result = !call->result;
		judge_stream(&calls, true, NULL, &why);
		ASSERT_TRUE(!*why.sentence || is_true(why.sentence, &calls, NULL))
			TH_LOG("round %u: %s", round, why.sentence);
		violations += *why.sentence != '\0';
		*call = right;
		free(why.shown.at);
	}
	EXPECT_GT(violations, variant->rounds / 4);
	free(calls.at);
}

#define TWO_FLIPS "0 1 2 add 5 true; 0 3 4 remove 5 true;"

static const struct {
	const char *history;
	const char *sentence;
	const struct model *dump;	/* or NULL */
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
		"0 1 2 add 5 unknown; 0 3 8 add 5 unknown; 1 4 5 contains 5 false",
		"contains(5) returned false at time 5, but add(5) had returned unknown at time 2 and nothing removed 5 in between.",
	}, {
		"0 1 9 remove 5 unknown; 1 2 6 add 5 true; 2 2 7 add 5 true; 3 2 8 add 5 true",
		"By time 8, key 5 had been added three times but removed at most once.",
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
		&(const struct model){ 0 },
	}, {
		TWO_FLIPS,
		"The final dump (the last call below) has key 3, but no successful add of 3 had started.",
		&(const struct model){ 1 << 3 },
	}, {
		"0 1 2 add 5 true; 0 3 4 prev 4 5",
		"prev(4) returned 5 at time 4, but 5 is above the bound of 4.",
	}, {
		"0 1 2 add 5 true; 0 3 4 remove_between 0 4 5",
		"remove_between(0, 4) returned 5 at time 4, but 5 is above the bound of 4.",
	}, {
		"0 1 2 add 5 true; 0 3 4 add 3 true; 0 5 6 prev 9 3",
		"prev(9) returned 3 at time 6, but at every instant of that call the set held 5.",
	}, {
		"0 1 2 insert 5 7 none; 0 3 4 lookup 5 8",
		"lookup(5) returned 8 at time 4, but no successful store of 5=8 had started.",
	}, {
		"0 1 2 insert 5 7 none; 0 3 4 store 5 8 7; 0 5 6 next 0 5=7",
		"next(0) returned 5=7 at time 6, but store(5, 8) had returned 7 at time 4 and nothing stored 5=7 in between.",
	}, {
		"0 1 2 insert 5 7 none; 0 3 5 cmpxchg 5 7 8 7; 1 4 6 cmpxchg 5 7 9 7",
		"By time 6, 5=7 had been replaced or removed twice but stored only once.",
	}, {
		"0 1 2 insert 5 7 none; 0 3 4 erase_if_equal 5 8 7; 0 5 6 erase 5 none",
		"erase(5) returned none at time 6, but insert(5, 7) had returned none at time 2 and nothing removed 5 in between.",
	}, {
		"0 1 2 insert 5 7 none; 0 3 4 remove_between 0 5 none",
		"remove_between(0, 5) returned none at time 4, but at every instant of that call the map held 5.",
	}, {
		"0 1 2 insert 0 7 none; 0 3 4 store 0 8 7",
		"The final dump (the last call below) has key 0 with value 7, but store(0, 8) had returned 7 at time 4 and nothing stored 0=7 in between.",
		&(const struct model){ 1 << 0, { 7 } },
	},
};

TEST(says_exactly)
{
	for (size_t i = 0; i < ARRAY_SIZE(exact_cases); i++) {
		struct calls calls = parse(exact_cases[i].history);
		struct explanation why;

		if (exact_cases[i].dump)
			judge_stream(&calls, true, exact_cases[i].dump, &why);
		else
			judge_whole(&calls, &why);
		EXPECT_STREQ(exact_cases[i].sentence, why.sentence);
		free(why.shown.at);
		free(calls.at);
	}
}

/* The add of key 5 is forgotten while it is still open, so the counts on 5 prove nothing. */
TEST(allows_for_a_forgotten_call)
{
	struct calls calls = parse("0 1 99999 add 5 true; 1 2 3 contains 5 true");
	struct call call = { .key = 6, .result = true, .end = 3 };
	struct explanation why;

	for (int i = 0; i < 20000; i++) {
		call.start = call.end + 1;
		call.end = call.start + 1;
		call.op = i % 2 ? CALL_REMOVE : CALL_ADD;
		calls_add(&calls, &call);
	}
	calls_add(&calls, &(struct call){ 50000, 50001, 5, .op = CALL_CONTAINS });
	judge_whole(&calls, &why);
	EXPECT_TRUE(is_true(why.sentence, &calls, NULL))
		TH_LOG("%s", why.sentence);
	free(why.shown.at);
	free(calls.at);
}

/* The checker forgets most calls, but not the last on a key that nothing has touched since. */
TEST(remembers_an_untouched_key)
{
	struct calls calls = parse("0 1 2 remove 5 unknown; 0 3 4 add 5 unknown");
	struct call call = { .op = CALL_REMOVE, .result = true, .unknown = true, .end = 4 };
	struct explanation why;

	for (call.key = 6; call.key < 300000; call.key++) {
		call.start = call.end + 1;
		call.end = call.start + 1;
		calls_add(&calls, &call);
	}
	calls_add(&calls, &(struct call){ 700000, 700001, 5, .op = CALL_CONTAINS });
	judge_whole(&calls, &why);
	EXPECT_TRUE(is_true(why.sentence, &calls, NULL) && strstr(why.sentence, "nothing removed"))
		TH_LOG("%s", why.sentence);
	EXPECT_EQ(2, why.shown.count);
	free(why.shown.at);
	free(calls.at);
}

TEST(says_that_a_dump_repeats_a_key)
{
	struct checker *checker = checker_new(&(struct check_params){ 0 });
	struct explanation why;

	checker_feed(checker, &(struct call){ 1, 2, 5, .result = true });
	checker_finish_with(checker, (uint64_t[]){ 5, 5, 5 }, 3);
	take_explanation(checker, &why);
	EXPECT_STREQ("The final dump has key 5 more than once.", why.sentence);
}

TEST_HARNESS_MAIN
