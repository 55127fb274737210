/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel memory that keys take. These are lower bounds, so a load that fits is not refused. */
#ifndef CONSET_FOOTPRINT_H
#define CONSET_FOOTPRINT_H

#include "named.h"

/* The bytes that @count keys take in an empty set of the same type and algorithm as @set. */
uint64_t footprint_of_keys(const struct named_set *set, uint64_t count);

/* The bytes by which @set grows for @count new keys. Needs read access to @set. */
uint64_t footprint_of_growth(const struct named_set *set, uint64_t count);

#endif
