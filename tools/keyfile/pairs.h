/* SPDX-License-Identifier: GPL-2.0 */
/* The keys of a map's file, each with the value of its last row. */
#ifndef CONSET_PAIRS_H
#define CONSET_PAIRS_H

#include <stddef.h>
#include <stdint.h>

#include "ranges.h"

struct pair {
	uint64_t key, value;
	uint64_t line;	/* orders a key's rows: some are added late, and the sort is not stable */
};

/* Starts zeroed. The owner frees "at". */
struct pairs {
	struct pair *at;
	size_t count;
	size_t room;
	size_t merged;	/* this many pairs at the front have ascending, distinct keys */
};

/* Merges now and then, as ranges_add() does. */
void pairs_add(struct pairs *pairs, struct pair pair);

/* Sorts all the pairs, and keeps only the one with the last line for each key. */
void pairs_merge(struct pairs *pairs);

/* Removes the keys of @except. Both are merged already. */
void pairs_subtract(struct pairs *pairs, const struct ranges *except);

#endif
