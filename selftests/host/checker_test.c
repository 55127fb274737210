// SPDX-License-Identifier: GPL-2.0
/* The checker's verdicts: against brute force, and on long histories with one wrong result. */
#include "checker/small.h"

#define SEEDS 6000

static enum verdict by_brute_force(const struct calls *calls, const struct model *dump)
{
	return can_linearize(calls, dump) ? VERDICT_LINEARIZABLE : VERDICT_VIOLATION;
}

TEST_F(small, agrees_with_brute_force)
{
	const bool unique = has_unique_values(&variant->workload);
	unsigned int violations = 0;

	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		const struct sample sample = make_sample(&variant->workload, seed);
		const struct model *const dump = sample.has_dump ? &sample.final : NULL;
		const struct calls *const calls = &sample.calls;
		const enum verdict verdict = by_brute_force(calls, NULL);
		const enum verdict with_dump = dump ? by_brute_force(calls, dump) : verdict;

		ASSERT_EQ(verdict, judge_whole(calls, NULL))
			show(calls);
		ASSERT_EQ(with_dump, judge_stream(calls, unique, dump, NULL))
			show(calls);
		violations += verdict == VERDICT_VIOLATION;
		free(calls->at);
	}
	TH_LOG("%u violations in %u histories", violations, SEEDS);
	EXPECT_GT(violations, SEEDS / 5);
	EXPECT_LT(violations, SEEDS * 2 / 3);
}

TEST_F(small, is_read_as_it_was_written)
{
	for (uint64_t seed = 0; seed < 100; seed++) {
		const struct calls calls = make_sample(&variant->workload, seed).calls;
		const struct calls copy = rewrite(&calls);

		ASSERT_EQ(calls.count, copy.count);
		for (const struct call *a = calls.at, *b = copy.at; a < calls.at + calls.count;
		     a++, b++) {
			ASSERT_TRUE(a->thread == b->thread && a->start == b->start &&
				    a->end == b->end && a->op == b->op && a->key == b->key &&
				    a->pending == b->pending && a->unknown == b->unknown &&
				    a->result == b->result);
			ASSERT_TRUE(a->op != CALL_REMOVE_BETWEEN || a->to == b->to);
			ASSERT_TRUE(!call_has_expected(a) || a->expected == b->expected);
			ASSERT_TRUE(!call_has_value(a) || a->value == b->value);
			ASSERT_TRUE(a->pending || !a->result ||
				    (a->found == b->found && a->found_value == b->found_value));
		}
		free(copy.at);
		free(calls.at);
	}
}

/* Too long and wide for brute force, so the search is the judge of the sweep. */
TEST(the_sweep_over_values_agrees_with_the_search)
{
	const unsigned int seeds = 1500;
	unsigned int violations = 0;

	for (uint64_t seed = 0; seed < seeds; seed++) {
		const unsigned int ops = seed % 5 ? CHURN_OPS : MAP_OPS;
		const struct workload workload = { 10, 60, 1, ops, 0, 1 };
		const struct sample sample = make_sample(&workload, seed);
		const struct model *const dump = sample.has_dump ? &sample.final : NULL;
		const enum verdict verdict = judge_stream(&sample.calls, false, dump, NULL);

		ASSERT_EQ(verdict, judge_stream(&sample.calls, true, dump, NULL))
			show(&sample.calls);
		violations += verdict == VERDICT_VIOLATION;
		free(sample.calls.at);
	}
	EXPECT_GT(violations, seeds / 5);
	EXPECT_LT(violations, seeds * 4 / 5);
}

FIXTURE(large) {};
FIXTURE_VARIANT(large) { struct workload workload; };
FIXTURE_VARIANT_ADD(large, point) { { 16, 300000, 16, SET_OPS, 0, 1 } };
FIXTURE_VARIANT_ADD(large, unknown) { { 16, 300000, 16, SET_OPS, 0, 8, .unknown = 50 } };
FIXTURE_VARIANT_ADD(large, ordered) { { 4, 300000, 16, ORDERED_SET, 0, 1 } };
FIXTURE_VARIANT_ADD(large, ordered_wide) { { 16, 10000, 16, ORDERED_SET, 0, 1 } };
FIXTURE_VARIANT_ADD(large, map_batches) { { 8, 300000, 4, MAP_OPS, 0, 1000 } };
FIXTURE_VARIANT_ADD(large, map_repeats) { { 8, 50000, 4, MAP_OPS, 0, 1, 4 } };
FIXTURE_VARIANT_ADD(large, map_ordered) { { 4, 50000, 16, ORDERED_MAP, 0, 4 } };
FIXTURE_SETUP(large) {}
FIXTURE_TEARDOWN(large) {}

/* Checks a history both as a file and as a stream, which must blame as many calls. */
static enum verdict judge_both(const struct calls *calls, const struct workload *workload,
			       const struct model *dump, struct explanation *why)
{
	enum verdict verdict = judge_stream(calls, has_unique_values(workload), dump, why);
	struct explanation other;

	if (calls->at->map) {
		if (verdict != judge_whole(calls, &other) || other.shown.count != why->shown.count)
			verdict = VERDICT_UNDECIDED;
		free(other.shown.at);
	}
	return verdict;
}

TEST_F(large, blames_a_few_calls)
{
	const struct workload *workload = &variant->workload;
	const bool ordered = workload->ops & ORDERED_OPS, map = workload->ops & MAP_OPS;
	uint64_t random = 1;
	struct explanation why;
	struct model final;
	struct calls calls = simulate(workload, &random, &final);
	struct call add = { .op = map ? CALL_INSERT : CALL_ADD, .key = 40, .result = !map };
	struct call *lookup = &calls.at[calls.count - 100];

	/* A wrong next passes the per-key checks, so only the full search can find it. */
	while (call_changes(lookup))
		lookup++;
	lookup->op = ordered ? CALL_NEXT : map ? CALL_LOOKUP : CALL_CONTAINS;
	lookup->key = 40;
	lookup->result = false;
	EXPECT_EQ(VERDICT_LINEARIZABLE, judge_both(&calls, workload, &final, &why));

	/* Start the add as early as possible while it still conflicts only near the end. */
	add.map = map;
	add.start = ordered ? lookup->start - 2 : 0;
	add.end = add.start + 1;
	calls_add(&calls, &add);
	calls_sort(&calls);
	EXPECT_EQ(VERDICT_VIOLATION, judge_both(&calls, workload, NULL, &why));
	ASSERT_EQ(2, why.shown.count)
		show(&why.shown);
	EXPECT_EQ(add.start, why.shown.at[0].start);
	EXPECT_FALSE(why.shown.at[1].result);
	free(why.shown.at);
	free(calls.at);
}

static enum verdict verdict_on_dump(const uint64_t *keys, size_t count)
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
