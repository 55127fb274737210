// SPDX-License-Identifier: GPL-2.0
/* conset's sets and maps, through the module's exported calls. */
#include <linux/bitmap.h>
#include <linux/conset_map.h>
#include <linux/delay.h>

#include "subjects.h"

static void *ours_create(const char *name, u32 size)
{
	struct conset *set = conset_create(&(struct conset_params){ .algo = name });

	return IS_ERR(set) ? NULL : set;
}

/* A set is freed in the background. Wait, so that the next subject does not pay. */
#define FREEING_MS 50

static void ours_destroy(void *set)
{
	conset_put(set);
	msleep(FREEING_MS);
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

static void *map_create(const char *name, u32 size)
{
	struct conset_map *map = conset_map_create(&(struct conset_params){ .algo = name });

	return IS_ERR(map) ? NULL : map;
}

static void map_destroy(void *map)
{
	conset_map_put(map);
	msleep(FREEING_MS);
}

static __always_inline bool map_add(void *map, u64 key)
{
	return was_added(conset_map_insert(map, key, value_of(key), NULL, GFP_KERNEL), -EEXIST);
}

static __always_inline bool map_remove(void *map, u64 key)
{
	return conset_map_erase(map, key, NULL);
}

static __always_inline bool map_contains(void *map, u64 key)
{
	u64 value;

	return conset_map_lookup(map, key, &value) && value == value_of(key);
}

static void map_mix(struct worker *worker)
{
	run_mix(worker, map_add, map_remove, map_contains, bench_yield);
}

#define BATCHED(algorithm) {								\
	algorithm "-batched", ours_create, ours_destroy, .add = ours_add,		\
	.remove = ours_remove, .contains = ours_contains, .mix = batched_mix,		\
	.algo = algorithm, .only_looks_up = true					\
}

const struct subject hash_subject = { "hash", SUBJECT_CALLS(ours) };
const struct subject tree_subject = { "tree", SUBJECT_CALLS(ours) };
const struct subject hash_map_subject = { "hash-map", SUBJECT_CALLS(map), .algo = "hash" };
const struct subject tree_map_subject = { "tree-map", SUBJECT_CALLS(map), .algo = "tree" };
const struct subject hash_batched_subject = BATCHED("hash");
const struct subject tree_batched_subject = BATCHED("tree");
