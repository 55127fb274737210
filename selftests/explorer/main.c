// SPDX-License-Identifier: GPL-2.0
/* The schedule explorer. The script "run" builds it, and tells how to use it. */
#include <inttypes.h>
#include <string.h>

#include "colliding.h"
#include "common/number.h"
#include "common/quote.h"
#include "execution.h"
#include "explore.h"
#include "racy.h"
#include "spinner.h"
#include "suite.h"

/* Each algorithm in each of its shapes, and then any that the module's registry lacks. */
static const struct conset_algo *algos[5 * CONSET_NR_ALGOS + NR_COLLIDING_ALGOS];
static unsigned int nr_algos;

/* @algo may be NULL, or empty. Only module/core has a clock, and calls on ranges. */
static void list_shapes(const struct conset_algo *algo)
{
	if (!algo || !algo->destroy || (has_points(algo) && this_program != PROGRAM_CORE))
		return;
	algos[nr_algos++] = algo;
	list_shapes(algo->map);
	list_shapes(algo->ip);
	list_shapes(algo->expiring);
}

static void list_algos(void)
{
	for (int i = 0; i < CONSET_NR_ALGOS; i++)
		list_shapes(conset_algos[i]);
	if (this_program != PROGRAM_ALGOS || !colliding_algos)
		return;
	for (int i = 0; i < NR_COLLIDING_ALGOS; i++)
		algos[nr_algos++] = &colliding_algos[i];
}

/* An ip set has the node size of the set that it is built on. */
static const struct conset_algo *with_sizes(const struct conset_algo *algo)
{
	if (!algo->root_size || (!algo->node_size && algo->type != CONSET_TYPE_IP))
		die("%s lacks .root_size or .node_size", algo->name);
	return algo;
}

/* The script has taken any "core:" from @name. */
static const struct conset_algo *find_algo(const char *name)
{
	if (!strcmp(name, racy_algo.name))
		return &racy_algo;
	if (!strcmp(name, spinner_algo.name))
		return &spinner_algo;
	for (unsigned int i = 0; i < nr_algos; i++) {
		const char *full = algo_name(algos[i]), *colon = strchr(full, ':');

		if (!strcmp(name, colon ? colon + 1 : full))
			return with_sizes(algos[i]);
	}
	die("no such algorithm: '%s'", QUOTED(name));
}

static bool passes(enum depth depth, const struct conset_algo *algo, const char *prefix)
{
	struct suite suite = { .depth = depth, .algo = algo, .prefix = prefix };

	suite_run(&suite);
	if (!suite.nr_run)
		die("%s has no test '%s'", algo_name(algo), QUOTED(prefix));
	return !suite.nr_failed;
}

/* Each word is ALGO or ALGO/PREFIX. */
static int run_suites(enum depth depth, char **words)
{
	bool passed = true;

	if (!*words) {
		for (unsigned int i = 0; i < nr_algos; i++)
			passed &= passes(depth, with_sizes(algos[i]), "");
		passed &= all_tests_applied();
	}
	for (; *words; words++) {
		const struct conset_algo *algo = find_algo(strsep(words, "/"));

		passed &= passes(depth, algo, *words ?: "");
	}
	return !passed;
}

static const struct scenario *load_scenario(const char *algo, const char *text)
{
	static struct scenario scenario;

	if (!scenario_parse(&scenario, find_algo(algo), text))
		die("%s lacks an operation of this scenario", algo);
	scheduler_start_watchdog();
	return &scenario;
}

static unsigned int parse_preemptions(const char *text)
{
	u64 number;

	if (parse_u64(text, &number))
		die("'%s' is not a number of preemptions", QUOTED(text));
	return number < MAX_STEPS ? number : MAX_STEPS;
}

int main(int argc, char **argv)
{
	static const char *const depths[NR_DEPTHS] = { "brief", "quick", "full" };

	/* Keep our output in order with AddressSanitizer's reports. */
	setlinebuf(stdout);
	list_algos();

	for (enum depth depth = 0; argc >= 2 && depth < NR_DEPTHS; depth++)
		if (!strcmp(argv[1], depths[depth]))
			return run_suites(depth, argv + 2);

	if (argc == 3 && !strcmp(argv[1], "has"))
		return !find_algo(argv[2]);

	if (argc == 5 && !strcmp(argv[1], "explore")) {
		explore_all(load_scenario(argv[2], argv[3]), parse_preemptions(argv[4]));
	} else if (argc == 5 && !strcmp(argv[1], "replay")) {
		scheduler_trace();
		explore_one(load_scenario(argv[2], argv[3]), argv[4]);
	} else {
		die("bad arguments (see the top of selftests/explorer/run)");
	}
	printf("# No failure. Schedules: %" PRIu64 "\n", tally.schedules);
	return 0;
}
