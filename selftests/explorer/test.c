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

/* The entries of the catalogs that load_test() has seen. */
static struct entry {
	const char *algo, *text;
	bool is_used;
} *entries;
static size_t nr_entries, entries_room;

static struct entry *entry_for(const char *algo, const char *text)
{
	for (size_t i = 0; i < nr_entries; i++)
		if (entries[i].algo == algo && entries[i].text == text)
			return &entries[i];
	entries = grow(entries, &entries_room, nr_entries + 1, sizeof(*entries));
	entries[nr_entries] = (struct entry){ algo, text };
	return &entries[nr_entries++];
}

bool load_test(const struct suite *suite, const char *algo, const char *text,
	       struct scenario *scenario)
{
	const bool applies = (!algo || !strcmp(algo, suite->algo->name)) &&
			     scenario_parse(scenario, suite->algo, text);

	entry_for(algo, text)->is_used |= applies;
	return applies;
}

bool all_tests_applied(void)
{
	bool all = true;

	for (const struct entry *entry = entries; entry < entries + nr_entries; entry++) {
		if (!entry->is_used)
			printf("not ok %s # no algorithm runs '%s'\n", entry->algo ?: "catalog",
			       entry->text);
		all &= entry->is_used;
	}
	return all;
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
