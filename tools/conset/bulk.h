/* SPDX-License-Identifier: GPL-2.0 */
/* One operation on many keys, in batches. These functions die on failure. */
#ifndef CONSET_BULK_H
#define CONSET_BULK_H

#include "batch.h"
#include "named.h"

static inline enum conset_op_code lookup_code(const struct named_set *set)
{
	return is_map(set) ? CONSET_OP_LOOKUP : CONSET_OP_CONTAINS;
}

/*
 * Removes or looks up each key, by an operation for the set's type. Returns how many succeeded.
 * @missed is as in struct tally.
 */
uint64_t bulk_run(const struct named_set *set, enum conset_op_code code, const struct keys *keys,
		  bool *missed);

/*
 * Adds @keys to a set or stores them in a map, and returns how many were new. Dies before any
 * change if it can tell that they exceed the capacity or the memory.
 */
uint64_t bulk_add(const struct named_set *set, const struct keys *keys);

/* Atomically replaces the set's keys with @keys. Dies with the set unchanged on failure. */
void bulk_replace(const struct named_set *set, const struct keys *keys, bool reseed);

#endif
