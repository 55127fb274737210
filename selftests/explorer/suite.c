// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>

#include "execution.h"
#include "explore.h"
#include "family.h"
#include "generate.h"
#include "suite.h"

#define SCHEDULES_PER_RANDOM_SCENARIO 8

/* Budgets are in millions of steps; 0 skips a test. A core runs about 50 million a second. */
#define MILLION		1000000ULL
#define UNLIMITED	U32_MAX
#define COUNTED_BUDGET	400

struct family_test {
	const char *name;
	struct family_params params;
	u32 budget[NR_DEPTHS];
	bool is_large;	/* one scenario may take a minute, so only a full run has it for maps */
};

static const struct family_test small_tests[] = {
	{ "1+1", { { 1, 1 }, 2 }, { UNLIMITED, UNLIMITED, UNLIMITED } },
	{ "1+1-deep", { { 1, 1 }, 4 }, { 0, 5, 100 } },
	{ "1+2", { { 1, 2 }, 2 }, { 2, 20, UNLIMITED } },
	{ "2+2", { { 2, 2 }, 3 }, { 0, 5, 50 } },
	{ "1+1+1", { { 1, 1, 1 }, 2 }, { 0, 25, UNLIMITED } },
};

static const struct family_test transition_tests[] = {
	{ "+1", { { 0, 1 }, 2 }, { 2, UNLIMITED, UNLIMITED } },
	{ "+1-deep", { { 0, 1 }, 3 }, { 0, 5, 60 }, true },
	{ "+2", { { 0, 2 }, 2 }, { 0, 25, UNLIMITED } },
	{ "+1+1", { { 0, 1, 1 }, 2 }, { 0, 25, 250 }, true },
};

static const unsigned int race_preemptions[NR_DEPTHS] = { 2, 3, 4 };
static const u32 random_budget[NR_DEPTHS] = { 5, 10, 50 };

static struct scenario scenario;

/* Counts give a call up to ten times the steps, and each preemption multiplies by that again. */
static unsigned int affordable(const struct suite *suite, bool has_3_threads,
			       unsigned int preemptions)
{
	if (!is_counted(suite->algo))
		return preemptions;
	return min(preemptions, suite->depth == DEPTH_FULL && !has_3_threads ? 3U : 2U);
}

/* A map shares most of its code with a set, so its samples are smaller. */
static u64 max_work(const struct suite *suite, const struct family_test *test)
{
	const u64 steps = test->budget[suite->depth] * MILLION;

	if (is_counted(suite->algo))
		return min(steps, COUNTED_BUDGET * MILLION);
	if (!is_map(suite->algo))
		return steps;
	return test->is_large && suite->depth != DEPTH_FULL ? 0 : steps / 3;
}

static _Noreturn void test_race(const struct suite *suite, const struct race *race)
{
	const unsigned int wanted = min(race_preemptions[suite->depth],
					race->max_preemptions ?: ~0U);
	const unsigned int preemptions = affordable(suite, scenario.nr_callers > 2, wanted);

	scenario.ending = race->ending;
	explore_all(&scenario, preemptions);
	print_pass();
	printf(", all with up to %u preemptions\n", preemptions);
	exit(0);
}

static _Noreturn void test_family(const struct suite *suite, const struct transition *transition,
				  const struct family_test *test)
{
	struct family_params params = test->params;
	u64 nr_members;

	params.max_preemptions = affordable(suite, params.calls[2], params.max_preemptions);
	nr_members = family_explore(suite->algo, transition, &params, max_work(suite, test));
	print_pass();
	printf(", all with up to %u preemptions, of %" PRIu64 " of %" PRIu64 " scenarios\n",
	       params.max_preemptions, tally.scenarios, nr_members);
	exit(0);
}

static _Noreturn void test_randomly(const struct suite *suite, bool failing)
{
	u64 random = failing;

	while (tally.work < random_budget[suite->depth] * MILLION) {
		generate_scenario(&scenario, suite->algo, failing, &random);
		explore_randomly(&scenario, SCHEDULES_PER_RANDOM_SCENARIO, &random);
	}
	print_pass();
	printf(", at random, of %" PRIu64 " scenarios\n", tally.scenarios);
	exit(0);
}

static void test_transition(struct suite *suite, const struct transition *transition)
{
	for (size_t i = 0; i < ARRAY_SIZE(transition_tests); i++)
		if (max_work(suite, &transition_tests[i]) &&
		    fork_test(suite, transition->name, transition_tests[i].name))
			test_family(suite, transition, &transition_tests[i]);
}

void suite_run(struct suite *suite)
{
	for (const struct race *race = races; race->name; race++)
		if (load_test(suite, race->algo, race->scenario, &scenario) &&
		    fork_test(suite, "race", race->name))
			test_race(suite, race);
	for (size_t i = 0; i < ARRAY_SIZE(small_tests); i++)
		if (max_work(suite, &small_tests[i]) &&
		    fork_test(suite, "small", small_tests[i].name))
			test_family(suite, NULL, &small_tests[i]);
	for (const struct transition *transition = transitions; transition->name; transition++)
		if (load_test(suite, transition->algo, transition->scenario, &scenario))
			test_transition(suite, transition);
	if (fork_test(suite, "random", "enough-memory"))
		test_randomly(suite, false);
	if (fork_test(suite, "random", "failing-allocations"))
		test_randomly(suite, true);
}
