/* SPDX-License-Identifier: GPL-2.0 */
/* Cuts an operation on many keys into batches, and shows its progress. */
#ifndef CONSET_BATCH_H
#define CONSET_BATCH_H

#include <conset.h>

#include "common/address.h"
#include "keyfile/pairs.h"
#include "keyfile/ranges.h"

/* What an operation goes through. Only one of the three lists is filled. */
struct keys {
	struct ranges ranges;
	struct pairs pairs;
	struct address_list addresses;
	union {				/* zero for any other operation */
		uint64_t expected;	/* for CONSET_OP_ERASE_IF_EQUAL */
		uint64_t ttl_ns;	/* for CONSET_OP_ADD */
	};
};

/* A range of addresses counts as one key, as it does in an ip set. */
static inline uint64_t count_keys(const struct keys *keys)
{
	return keys->ranges.keys + keys->pairs.count + keys->addresses.count;
}

struct tally {
	uint64_t done;
	uint64_t hits;		/* keys that were added, removed or found */
	bool *missed;		/* NULL, or a flag for each item of the list: a key was no hit */
};

/* Returns 0 or libconset's error, and adds to @tally. The caller erases the progress line. */
int run_batches(int fd, enum conset_op_code code, const struct keys *keys, struct tally *tally);

#endif
