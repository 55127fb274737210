// SPDX-License-Identifier: GPL-2.0
/* conset's sets, through the module's exported calls. */
#include <linux/bitmap.h>
#include <linux/conset.h>
#include <linux/delay.h>

#include "subjects.h"

static void *ours_create(const char *name, u32 size)
{
	struct conset *set = conset_create(&(struct conset_params){ .algo = name });

	return IS_ERR(set) ? NULL : set;
}

static void ours_destroy(void *set)
{
	conset_put(set);
	/* The set is freed in the background. Wait, so that the next subject does not pay. */
	msleep(50);
}

static __always_inline bool ours_add(void *set, u64 key)
{
	return was_added(conset_add(set, key, GFP_KERNEL), -EEXIST);
}

static __always_inline bool ours_remove(void *set, u64 key)
{
	return conset_remove(set, key);
}

static __always_inline bool ours_contains(void *set, u64 key)
{
	return conset_contains(set, key);
}

static void ours_mix(struct worker *worker)
{
	run_mix(worker, ours_add, ours_remove, ours_contains, bench_yield);
}

static __always_inline u32 count_found(void *set, const u64 *keys)
{
	DECLARE_BITMAP(found, OPS_PER_LAP) = {};

	conset_contains_many(set, keys, OPS_PER_LAP, found);
	return bitmap_weight(found, OPS_PER_LAP);
}

static void batched_mix(struct worker *worker)
{
	run_lookup_batches(worker, count_found, bench_yield);
}

#define BATCHED(algorithm) {								\
	algorithm "-batched", ours_create, ours_destroy, .add = ours_add,		\
	.remove = ours_remove, .contains = ours_contains, .mix = batched_mix,		\
	.algo = algorithm, .only_looks_up = true					\
}

const struct subject hash_subject = { "hash", SUBJECT_CALLS(ours) };
const struct subject tree_subject = { "tree", SUBJECT_CALLS(ours) };
const struct subject hash_batched_subject = BATCHED("hash");
const struct subject tree_batched_subject = BATCHED("tree");
