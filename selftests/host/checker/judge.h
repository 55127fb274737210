/* SPDX-License-Identifier: GPL-2.0 */
/* Runs the checker for its tests, and moves histories to and from text. */
#ifndef CONSET_CHECKER_JUDGE_H
#define CONSET_CHECKER_JUDGE_H

#include "check/check.h"
#include "model.h"

/* For the tests and for the search: ample under the sanitizers, on a busy machine. */
#define JUDGE_SECONDS 180

#define SENTENCE_SIZE 320

struct explanation {
	char sentence[SENTENCE_SIZE];	/* without its "# "; empty if there is none */
	struct calls shown;		/* the caller frees the array */
};

/*
 * These return the verdict and, unless @why is NULL, read back the explanation. The first checks
 * as "conset check" does. The second feeds the calls in as the hammer does; @dump may be NULL.
 */
enum verdict judge_whole(const struct calls *calls, struct explanation *why);
enum verdict judge_stream(const struct calls *calls, bool unique_values, const struct model *dump,
			  struct explanation *why);

/* Stores the explanation of @checker's verdict in @why, unless it is NULL. Frees @checker. */
void take_explanation(struct checker *checker, struct explanation *why);

/* Takes a history with semicolons between its lines. */
struct calls parse(const char *text);

/* Writes @calls, and reads them back. */
struct calls rewrite(const struct calls *calls);

/* Prints @calls as KTAP comments. */
void show(const struct calls *calls);

#endif
