/* SPDX-License-Identifier: GPL-2.0 */
/* Cuts an operation on many keys into batches, and shows its progress. */
#ifndef CONSET_BATCH_H
#define CONSET_BATCH_H

#include <conset.h>

#include "keyfile/pairs.h"
#include "keyfile/ranges.h"

/* What an operation goes through. The ranges and the pairs are merged, and one of them is empty. */
struct keys {
	struct ranges ranges;
	struct pairs pairs;
	uint64_t expected;	/* for CONSET_OP_ERASE_IF_EQUAL, and otherwise zero */
};

static inline uint64_t count_keys(const struct keys *keys)
{
	return keys->ranges.keys + keys->pairs.count;
}

struct tally {
	uint64_t done;
	uint64_t hits;		/* keys that were added, removed or found */
};

/* Returns 0 or libconset's error, and adds to @tally. The caller erases the progress line. */
int run_batches(int fd, enum conset_op_code code, const struct keys *keys, struct tally *tally);

#endif
