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

enum verdict {
	VERDICT_LINEARIZABLE,
	VERDICT_VIOLATION,
	VERDICT_UNDECIDED,
};

struct check_params {
	bool ordered;		/* the history may hold next and remove_ge */
	double max_seconds;	/* the search's budget; 0 for the default */
	size_t max_bytes;	/* likewise */
};

struct checker;

/* Returns NULL if there is no memory. */
struct checker *checker_new(const struct check_params *params);
void checker_free(struct checker *checker);

/*
 * Calls must arrive in order of their starts. Returns false once a violation
 * is certain; later calls are then ignored.
 */
bool checker_feed(struct checker *checker, const struct call *call);

/* Claims that after the last call the set held just these keys, in any order. */
void checker_feed_contents(struct checker *checker, const uint64_t *keys, size_t count);

enum verdict checker_finish(struct checker *checker);

/* After checker_finish(): the calls that conflict, or why it is undecided. */
void checker_explain(const struct checker *checker, FILE *out);

/* "linearizable", "violation" or "undecided" */
const char *verdict_name(enum verdict verdict);

#endif
