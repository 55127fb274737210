/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Decides whether a history of calls on a set or a map, which starts empty, is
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
	bool ordered;		/* the history may hold ordered calls: see call_is_ordered() */
	bool unknown;		/* instead, it may hold updates with call.unknown set */
	bool map;		/* the calls are on a map, and each has call.map set */
	/*
	 * A promise that every call on the map returns, and that no value is stored twice at one
	 * key. Each key is then checked with no search. Set it for a long history.
	 */
	bool unique_values;
	double max_seconds;	/* the search's budget; 0 for the default */
	uint64_t began_ns;	/* when that budget began, by now_ns(); 0 for now */
	size_t max_megabytes;	/* the search's memory; 0 for the default */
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

/*
 * Like checker_finish(), but also compares the final contents with @keys, a dump taken
 * after every call had returned.
 */
enum verdict checker_finish_with(struct checker *checker, const uint64_t *keys, size_t count);

/* Likewise for a map, whose dump has values. Sorts @pairs. */
enum verdict checker_finish_with_pairs(struct checker *checker, struct key_value *pairs,
				       size_t count);

/*
 * Checks a whole history that is sorted by start. The calls say what kind of history it is, so
 * @params gives only the budget. *checker is for checker_explain(), and the caller frees it.
 */
enum verdict check_history(const struct calls *calls, struct check_params params,
			   struct checker **checker);

/*
 * After the verdict. For a violation, prints a history of the calls that conflict, whose first
 * line is a comment that says what is impossible. Otherwise prints why the history is undecided.
 */
void checker_explain(struct checker *checker, FILE *out);

/* "linearizable", "violation" or "undecided" */
/* After a violation with params.unknown: the one key whose calls conflict. */
uint64_t checker_failed_key(const struct checker *checker);

const char *verdict_name(enum verdict verdict);

#endif
