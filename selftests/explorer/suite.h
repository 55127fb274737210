/* SPDX-License-Identifier: GPL-2.0 */
/* The tests of an algorithm. Each prints a line of TAP, without its number. */
#ifndef EXPLORER_SUITE_H
#define EXPLORER_SUITE_H

#include "scenario.h"

enum depth { DEPTH_BRIEF, DEPTH_QUICK, DEPTH_FULL, NR_DEPTHS };

struct suite {
	enum depth depth;
	const struct conset_algo *algo;
	const char *prefix;		/* run only the tests whose names start with this */
	unsigned int nr_run, nr_failed;
};

void suite_run(struct suite *suite);

/*
 * Parses a test's scenario, and returns whether the test is for this suite. A test of @algo is
 * for both its set and its map, and NULL stands for every algorithm that has the operations.
 */
bool load_test(const struct suite *suite, const char *algo, const char *text,
	       struct scenario *scenario);

/* Call it after the suites of all algorithms. Fails each test that was for none of them. */
bool all_tests_applied(void);

/* Returns true in the child, which runs the test, and false in the parent once it has ended. */
bool fork_test(struct suite *suite, const char *group, const char *name);

/* Starts the line of a test that has passed. */
void print_pass(void);

#endif
