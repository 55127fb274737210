/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decides whether a history of calls on a set, which starts empty, is
 * linearizable. Calls stream in, and a checked prefix is dropped.
 */
#ifndef CONSET_CHECK_H
#define CONSET_CHECK_H

#include <stddef.h>
#include <stdio.h>

#include "call.h"

#define CHECK_DEFAULT_SECONDS 30
#define CHECK_DEFAULT_MEGABYTES 256

enum verdict {
	VERDICT_LINEARIZABLE,
	VERDICT_VIOLATION,
	VERDICT_UNDECIDED,
};

struct check_params {
	bool ordered;		/* the history may hold next and remove_ge */
	double max_seconds;	/* the search's budget, from now; 0 for the default */
	size_t max_megabytes;	/* likewise */
};

struct checker;

struct checker *checker_new(const struct check_params *params);
void checker_free(struct checker *checker);

/*
 * Calls must arrive in order of their starts. Returns false once a violation
 * is certain; later calls are then ignored.
 */
bool checker_feed(struct checker *checker, const struct call *call);

/* Ends the history. */
enum verdict checker_finish(struct checker *checker);

/* The same, where every call has returned and a dump then gave @keys, which this sorts. */
enum verdict checker_finish_with(struct checker *checker, uint64_t *keys, size_t count);

/* All of the above, for a history that is sorted by start. The caller frees *checker. */
enum verdict check_history(const struct calls *calls, struct check_params params,
			   struct checker **checker);

/* At the end: the calls that conflict, or why it is undecided. */
void checker_explain(struct checker *checker, FILE *out);

/* "linearizable", "violation" or "undecided" */
const char *verdict_name(enum verdict verdict);

#endif
