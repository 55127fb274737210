/* SPDX-License-Identifier: GPL-2.0 */
/* One operation on many keys, in batches. All of it dies on failure. */
#ifndef CONSET_BULK_H
#define CONSET_BULK_H

#include "keyfile/ranges.h"
#include "named.h"

/* Removes or looks up each key of the merged @keys. Returns how many the set had. */
uint64_t bulk_run(const struct named_set *set, enum conset_op_code code, const struct ranges *keys);

/* Adds them, unless it can tell beforehand that they would not fit the set or the memory. */
uint64_t bulk_add(const struct named_set *set, const struct ranges *keys);

/* Makes them the set's only keys, in one step, unless they would not fit the memory. */
void bulk_replace(const struct named_set *set, const struct ranges *keys, bool reseed);

#endif
