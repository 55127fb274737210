/* SPDX-License-Identifier: GPL-2.0 */
/* One operation on many keys, in batches. These functions die on failure. */
#ifndef CONSET_BULK_H
#define CONSET_BULK_H

#include "keyfile/ranges.h"
#include "named.h"

/* Removes or looks up each key of the merged @keys. Returns how many the set had. */
uint64_t bulk_run(const struct named_set *set, enum conset_op_code code, const struct ranges *keys);

/*
 * Adds @keys, and returns how many were new. Dies before any change if it can tell that
 * they exceed the capacity or the memory.
 */
uint64_t bulk_add(const struct named_set *set, const struct ranges *keys);

/* Atomically replaces the set's keys with @keys. Dies with the set unchanged on failure. */
void bulk_replace(const struct named_set *set, const struct ranges *keys, bool reseed);

#endif
