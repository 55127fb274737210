/* SPDX-License-Identifier: GPL-2.0 */
/* The fixture "small": kinds of history that are short enough for brute force. */
#ifndef CONSET_CHECKER_SMALL_H
#define CONSET_CHECKER_SMALL_H

#include "common/random.h"
#include "judge.h"
#include "kselftest_harness.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT JUDGE_SECONDS

#define UPDATE_OPS (OP(ADD) | OP(REMOVE))
#define ORDERED_SET (SET_OPS | ORDERED_OPS)
#define ORDERED_MAP (MAP_OPS | ORDERED_OPS)

/* Short lives of a key, which leave the checker the most orders to choose from. */
#define CHURN_OPS (OP(LOOKUP) | OP(INSERT) | OP(ERASE))

FIXTURE(small) {};
FIXTURE_VARIANT(small) { struct workload workload; };
FIXTURE_VARIANT_ADD(small, one_key) { { 6, 11, 1, SET_OPS, 0, 1 } };
FIXTURE_VARIANT_ADD(small, point) { { 4, 11, 2, SET_OPS, 0, 1 } };
FIXTURE_VARIANT_ADD(small, point_pending) { { 4, 9, 2, SET_OPS, 20, 1 } };
FIXTURE_VARIANT_ADD(small, unknown) { { 4, 16, 1, SET_OPS, 0, 1, .unknown = 30 } };
FIXTURE_VARIANT_ADD(small, unknown_updates) { { 4, 16, 1, UPDATE_OPS, 0, 1, .unknown = 20 } };
FIXTURE_VARIANT_ADD(small, unknown_pending) { { 3, 14, 2, SET_OPS, 10, 1, .unknown = 40 } };
FIXTURE_VARIANT_ADD(small, unknown_batches) { { 2, 16, 1, SET_OPS, 0, 3, .unknown = 20 } };
FIXTURE_VARIANT_ADD(small, ordered) { { 5, 12, 3, ORDERED_SET, 0, 1 } };
FIXTURE_VARIANT_ADD(small, ordered_long) { { 3, 20, 5, ORDERED_SET, 0, 1 } };
FIXTURE_VARIANT_ADD(small, ordered_pending) { { 4, 9, 3, ORDERED_SET, 20, 1 } };
FIXTURE_VARIANT_ADD(small, ordered_batches) { { 3, 12, 3, ORDERED_SET, 0, 3 } };
FIXTURE_VARIANT_ADD(small, map_unique) { { 5, 14, 2, MAP_OPS, 0, 1 } };
FIXTURE_VARIANT_ADD(small, map_churn) { { 5, 14, 1, CHURN_OPS, 0, 1 } };
FIXTURE_VARIANT_ADD(small, map_stores) { { 3, 20, 1, OP(LOOKUP) | OP(STORE), 0, 1 } };
FIXTURE_VARIANT_ADD(small, map_repeats) { { 5, 12, 1, MAP_OPS, 0, 1, 3 } };
FIXTURE_VARIANT_ADD(small, map_pending) { { 4, 9, 2, MAP_OPS, 20, 1, 3 } };
FIXTURE_VARIANT_ADD(small, map_ordered) { { 4, 14, 3, ORDERED_MAP, 0, 1 } };
FIXTURE_VARIANT_ADD(small, map_ordered_pending) { { 4, 9, 3, ORDERED_MAP, 20, 1, 2 } };
FIXTURE_VARIANT_ADD(small, map_ordered_batches) { { 3, 12, 3, ORDERED_MAP, 0, 3, 2 } };
FIXTURE_SETUP(small) {}
FIXTURE_TEARDOWN(small) {}

static inline bool has_unique_values(const struct workload *workload)
{
	return !workload->values && !workload->pending;
}

/* A history with a few results changed, and maybe a dump, which may be changed too. */
struct sample {
	struct calls calls;
	struct model final;
	bool has_dump;
};

static inline struct sample make_sample(const struct workload *workload, uint64_t seed)
{
	uint64_t random = random_stream(seed, 0);
	struct sample sample;

	sample.calls = simulate(workload, &random, &sample.final);
	for (uint64_t n = seed % 3; n--;)
		falsify(&sample.calls, 0, workload, &random);
	if (!random_below(&random, 3))
		falsify_model(&sample.final, workload, &random);

	/* Without an ordered call there may be no search, which alone uses a batch's order. */
	if (!calls_are_ordered(&sample.calls))
		for (size_t i = 0; i < sample.calls.count; i++)
			sample.calls.at[i].chained = false;

	/* A dump is no snapshot, which shows if a pop can still take one key after another. */
	sample.has_dump = seed % 2;
	for (size_t i = 0; i < sample.calls.count; i++)
		sample.has_dump &= !call_is_pending_pop(&sample.calls.at[i]);
	return sample;
}

#endif
