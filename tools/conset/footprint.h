/* SPDX-License-Identifier: GPL-2.0 */
/* The least kernel memory that keys take. A lower bound, so that what fits is not refused. */
#ifndef CONSET_FOOTPRINT_H
#define CONSET_FOOTPRINT_H

#include "named.h"

/* Of @count keys in an empty set like @set. */
uint64_t footprint_of_keys(const struct named_set *set, uint64_t count);

/* Of @count keys that @set lacks, beyond what it has. The caller must be allowed to read it. */
uint64_t footprint_of_growth(const struct named_set *set, uint64_t count);

#endif
