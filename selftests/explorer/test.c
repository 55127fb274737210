// SPDX-License-Identifier: GPL-2.0
/* Each test runs in its own process, because a failure leaves its threads in mid-call. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "execution.h"
#include "suite.h"

static char test_name[128];

bool load_test(const struct suite *suite, const char *algo, const char *text,
	       struct scenario *scenario)
{
	return (!algo || !strcmp(algo, suite->algo->name)) &&
	       scenario_parse(scenario, suite->algo, text);
}

bool fork_test(struct suite *suite, const char *group, const char *name)
{
	int status;
	pid_t child;

	snprintf(test_name, sizeof(test_name), "%s/%s/%s", algo_name(suite->algo), group, name);
	if (strncmp(strchr(test_name, '/') + 1, suite->prefix, strlen(suite->prefix)) != 0)
		return false;

	fflush(stdout);
	child = fork();
	if (!child) {
		scheduler_start_watchdog();
		return true;
	}
	if (child < 0 || waitpid(child, &status, 0) < 0)
		die("cannot run a test: %m");
	suite->nr_run++;
	if (status) {
		suite->nr_failed++;
		printf("not ok %s\n", test_name);
		if (getenv("EXPLORER_BAIL"))
			exit(1);
	}
	return false;
}

void print_pass(void)
{
	printf("ok %s # %" PRIu64 " schedules", test_name, tally.schedules);
}
