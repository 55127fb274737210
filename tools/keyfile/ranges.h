/* SPDX-License-Identifier: GPL-2.0 */
/* Keys stored as ranges, so that a block takes no more memory than a single key. */
#ifndef CONSET_RANGES_H
#define CONSET_RANGES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct range {
	uint64_t first, last;
};

/* Starts zeroed. The owner frees "at". */
struct ranges {
	struct range *at;
	size_t count;
	size_t room;
	size_t merged;	/* this many ranges at the front are ascending and disjoint */
	uint64_t keys;	/* the keys in the merged ranges; UINT64_MAX if all 2^64 */
};

/* A sort has a fixed cost, so collect at least this many new items before each merge. */
#define MIN_UNMERGED 256

static inline bool merge_is_due(size_t count, size_t merged)
{
	return count >= 2 * merged + MIN_UNMERGED;
}

/* Merges whenever the array has doubled, so duplicates take little memory and little time. */
void ranges_add(struct ranges *ranges, struct range range);

/* Sorts all the ranges, joins those that overlap or touch, and updates ranges->keys. */
void ranges_merge(struct ranges *ranges);

/* Removes the keys of @except. Both are merged already. */
void ranges_subtract(struct ranges *ranges, const struct ranges *except);

#endif
