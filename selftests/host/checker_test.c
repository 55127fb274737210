// SPDX-License-Identifier: GPL-2.0
/* The checker against a brute-force search, and on long histories with one wrong result. */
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

/* Reads back what the checker prints. */
static struct calls explanation(struct checker *checker)
{
	FILE *file = fdopen(memfd_create("explanation", 0), "w");
	struct calls calls = { 0 };
	struct lines *lines;
	char path[32];

	checker_explain(checker, file);
	fflush(file);
	snprintf(path, sizeof(path), "/dev/fd/%d", fileno(file));
	lines = lines_open(path);
	if (!history_read(lines, &calls))
		abort();
	lines_close(lines);
	fclose(file);
	return calls;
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
