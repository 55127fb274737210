/* SPDX-License-Identifier: GPL-2.0 */
/* The shape of a hash set's table: how many buckets, and how narrow their slices. */
#ifndef CONSET_HASH_SHAPE_H
#define CONSET_HASH_SHAPE_H

#include <linux/cpumask.h>
#include <linux/log2.h>

#include "bucket.h"

/* So that the error in the size, which grows with the CPUs, is a few keys a bucket. */
#ifndef HASH_MIN_BUCKETS
#define HASH_MIN_BUCKETS	roundup_pow_of_two(16 * num_possible_cpus())
#endif
/* kvmalloc() stops at 2 GB. */
#define HASH_MAX_BUCKETS	(1UL << 24)

struct hash_shape {
	size_t nr_buckets;	/* 0 to keep the table */
	unsigned int shift;
};

static inline size_t nr_buckets(const struct hash_table *table)
{
	return table->mask + 1UL;
}

/* With one slice for each bucket. */
static inline struct hash_shape unfolded(size_t count)
{
	return (struct hash_shape){ count, 64 - ilog2(count) };
}

int conset_hash_choose_shape(struct hash_set *set, struct hash_table *table,
			     struct hash_shape *shape, struct conset_update *update);

#endif /* CONSET_HASH_SHAPE_H */
