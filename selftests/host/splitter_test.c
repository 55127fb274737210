// SPDX-License-Identifier: GPL-2.0
/* Calls on ranges, split and checked. A simulated set runs them one key at a time. */
#include <sys/param.h>

#include "check/check.h"
#include "common/random.h"
#include "hammer/splitter.h"
#include "kselftest_harness.h"

#define NR_KEYS 6
#define NR_CALLS 40
#define MAX_RUN 4
#define MAX_THREADS 4
#define SEEDS 1000

struct history {
	struct call calls[NR_CALLS];	/* in order of their starts */
	uint32_t results[NR_CALLS];	/* as in struct conset_range_call */
};

static uint32_t run_on_key(const struct call *call, bool *present, uint32_t result)
{
	const bool leaves = call->op == CALL_ADD;

	if (call->op == CALL_CONTAINS)
		return *present ? result : 0;
	result |= (*present ? CONSET_FOUND : 0) | (*present != leaves ? CONSET_CHANGED : 0);
	*present = leaves;
	return result;
}

static struct call draw_call(uint64_t *random, uint64_t start)
{
	const uint64_t key = random_below(random, NR_KEYS), run = random_below(random, MAX_RUN);

	return (struct call){
		.start = start, .key = key, .to = MIN(key + run, NR_KEYS - 1),
		.op = random_below(random, CALL_CONTAINS + 1),
	};
}

static struct history simulate(unsigned int nr_threads, uint64_t seed)
{
	struct { struct call *call; uint32_t *result; uint64_t key; } threads[MAX_THREADS] = { 0 };
	uint64_t random = random_stream(seed, 0);
	size_t started = 0, ended = 0;
	bool present[NR_KEYS] = { 0 };
	struct history history;

	for (uint64_t time = 0; ended < NR_CALLS; time++) {
		typeof(*threads) *const thread = &threads[random_below(&random, nr_threads)];

		if (!thread->call && started < NR_CALLS) {
			thread->call = &history.calls[started];
			thread->result = &history.results[started++];
			*thread->call = draw_call(&random, time);
			*thread->result = thread->call->op == CALL_CONTAINS ? CONSET_FOUND : 0;
			thread->key = thread->call->key;
		} else if (thread->call && thread->key <= thread->call->to) {
			*thread->result = run_on_key(thread->call, &present[thread->key++],
						     *thread->result);
		} else if (thread->call) {
			thread->call->end = time;
			thread->call = NULL;
			ended++;
		}
	}
	return history;
}

static void feed(void *checker, const struct call *call)
{
	checker_feed(checker, call);
}

static enum verdict judge(const struct history *history)
{
	struct checker *const checker = checker_new(&(struct check_params){ .unknown = true });
	struct splitter *const splitter = splitter_new(NR_KEYS, feed, checker);
	enum verdict verdict;

	for (size_t i = 0; i < NR_CALLS; i++) {
		struct call call = history->calls[i];

		splitter_set_result(&call, history->results[i]);
		splitter_feed(splitter, &call);
	}
	splitter_finish(splitter);
	verdict = checker_finish(checker);
	checker_free(checker);
	return verdict;
}

/* Gives one call another result that such a call can have. */
static void falsify(struct history *history, uint64_t seed)
{
	const struct call *const call = &history->calls[seed % NR_CALLS];
	uint32_t *const result = &history->results[seed % NR_CALLS];

	if (call->op == CALL_CONTAINS)
		*result ^= CONSET_FOUND;
	else if (call->op == CALL_REMOVE || call->key == call->to)
		*result ^= CONSET_FOUND | CONSET_CHANGED;
	else
		*result = (*result + seed / NR_CALLS % 2) % 3 + 1;
}

TEST(a_right_history_passes)
{
	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		for (unsigned int threads = 1; threads <= MAX_THREADS; threads++) {
			const struct history history = simulate(threads, seed);

			ASSERT_EQ(VERDICT_LINEARIZABLE, judge(&history));
		}
	}
}

TEST(any_wrong_result_of_one_thread_fails)
{
	for (uint64_t seed = 0; seed < SEEDS; seed++) {
		struct history history = simulate(1, seed);

		falsify(&history, seed);
		ASSERT_EQ(VERDICT_VIOLATION, judge(&history));
	}
}

/* A remove of keys 0 and 1 says that it found one. Only an add that overlaps it makes that so. */
TEST(a_vague_result_needs_a_cause)
{
	for (uint64_t end = 1; end < 8; end += 2) {
		struct history history = {
			.calls = {
				{ .start = 0, .end = end, .op = CALL_REMOVE, .key = 0, .to = 1 },
				{ .start = 2, .end = 8, .op = CALL_ADD, .key = 2, .to = 2 },
				{ .start = 4, .end = 9, .op = CALL_ADD, .key = 1, .to = 1 },
			},
			.results = {
				CONSET_FOUND | CONSET_CHANGED, CONSET_CHANGED, CONSET_CHANGED,
			},
		};

		for (size_t i = 3; i < NR_CALLS; i++)
			history.calls[i] = (struct call){ 10 + i, 10 + i, .op = CALL_CONTAINS };
		EXPECT_EQ(end > 4 ? VERDICT_LINEARIZABLE : VERDICT_VIOLATION, judge(&history));
	}
}

TEST_HARNESS_MAIN
