/* SPDX-License-Identifier: GPL-2.0 */
/* One run of a workload on one algorithm, from the empty set to the verdict. */
#ifndef CONSET_TRIAL_H
#define CONSET_TRIAL_H

#include "workers.h"

struct trial {
	const struct workload *load;
	const struct conset_algo_info *algo;
	const char *name;		/* for messages; in a sweep, with the threads */
	struct checker *checker;	/* NULL for no check */
	FILE *history;			/* NULL for none */
	bool is_contended;		/* this is the contended phase of another trial */

	/* The outcome */
	struct tally tally;
	uint64_t size;
	unsigned int phase_changes;	/* two for each wave */
	enum verdict verdict;
	char flaw[FLAW_SIZE];		/* a violation in the form of an ip set's dump, or empty */
	bool interrupted;
};

/* One row's result. The figures are the main trial's, and the verdict covers both. */
struct result {
	struct trial main;
	struct trial contended;		/* its load is NULL if that phase did not run */
	/* In a sweep, the same algorithm's figures with the first thread count. Otherwise NULL. */
	const struct tally *baseline;
};

/* The trial that ran last. No trial follows one that fails or is interrupted. */
static inline const struct trial *last_trial(const struct result *result)
{
	return result->contended.load ? &result->contended : &result->main;
}

/* From now on, the first SIGINT or SIGTERM ends a trial early, and the second kills. */
void trial_catch_signals(void);

void trial_run(struct trial *trial);

#endif
