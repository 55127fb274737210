/* SPDX-License-Identifier: GPL-2.0 */
/* Keys held as ranges, so that a block costs no more than its line. */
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
	size_t merged;	/* so many at the front are ascending and disjoint */
	uint64_t keys;	/* in those; UINT64_MAX if all 2^64 */
};

/* Merges now and then, so that memory follows the distinct keys and time the calls. */
void ranges_add(struct ranges *ranges, struct range range);

/* Merges them all. */
void ranges_merge(struct ranges *ranges);

#endif
