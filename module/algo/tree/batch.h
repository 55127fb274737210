/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Searching the tree for many keys at once, so that their cache misses overlap.
 *
 * The searches go through the upper levels, which are cached, side by side. The lowest levels
 * are the stages of a pipeline: in each round, each stage takes one key down a level and
 * prefetches the node there. A burst of prefetches would stall the CPU, which has room for only
 * some 20 misses. Spread out like this, they overlap with the searching too.
 *
 * The lookups take effect in order. A leaf is found early, but read only in its key's turn. If
 * it is not dead by then, it is still in the tree and still has the key's range.
 */
#ifndef CONSET_TREE_BATCH_H
#define CONSET_TREE_BATCH_H

#include <linux/prefetch.h>

#include "tree.h"

/* The schedule explorer builds with less of these two. */
#ifndef TREE_STAGES
#define TREE_STAGES		3
#define TREE_CACHED_LEVELS	4	/* a tree this high takes about 4 MB */
#endif

/* The rounds from one stage to the next, and from the first stage to the reading of the leaf. */
#define TREE_STAGE_LAG		2
#define TREE_LEAF_LAG		(TREE_STAGES * TREE_STAGE_LAG + 4)

static noinline struct conset_found lookup_again(struct tree_node *anchor, element_key_t key)
{
	return tree_lookup(anchor, key);
}

static __always_inline struct conset_found
lookup_in(struct tree_node *anchor, const struct tree_node *leaf, element_key_t key)
{
	if (unlikely(READ_ONCE(leaf->dead)))	/* pairs with mark_dead(); tree-batch.litmus */
		return lookup_again(anchor, key);
	return found_by(snapshot_key(leaf, key));
}

static __always_inline struct tree_node *fetch_node(struct tree_node *node)
{
#pragma GCC unroll 4
	for (size_t offset = 0; offset < sizeof(*node); offset += SMP_CACHE_BYTES)
		prefetch((const char *)node + offset);
	return node;
}

/* A path may skip levels, and so reach its leaf early. */
static __always_inline struct tree_node *advance(struct tree_node *node, element_key_t key)
{
	return likely(node->level) ? step_down(node, key) : node;
}

/* Returns a bit for each key that is present, or 0 unless @looks_up. */
static __always_inline u32 run_pipeline(struct tree_node *anchor, const element_key_t *keys,
					unsigned int count, u64 *values, const bool looks_up)
{
	struct tree_node *nodes[CONSET_BATCH_KEYS], *root = child_at(anchor, 0);
	u32 present = 0;

	for (unsigned int i = 0; i < count; i++)
		nodes[i] = root;
	for (unsigned int level = root->level; level > TREE_STAGES; level--)
		for (unsigned int i = 0; i < count; i++)
			nodes[i] = advance(nodes[i], keys[i]);

	for (unsigned int round = 0; round < count + TREE_LEAF_LAG; round++) {
		unsigned int i;	/* wraps if a stage has no key yet */

#pragma GCC unroll 4
		for (int stage = 0; stage < TREE_STAGES; stage++) {
			i = round - stage * TREE_STAGE_LAG;
			if (i < count)
				nodes[i] = fetch_node(advance(nodes[i], keys[i]));
		}
		i = round - TREE_LEAF_LAG;
		if (looks_up && i < count) {
			const struct conset_found found = lookup_in(anchor, nodes[i], keys[i]);

			present |= (u32)found.is_present << i;
			if (ELEMENT_DATA_WORDS)
				values[i] = found.value;
			conset_order_loads();	/* calls-lookups.litmus */
		}
	}
	return present;
}

static u32 tree_contains_many(void *anchor, const element_key_t *keys, unsigned int count,
			      u64 *values)
{
	return run_pipeline(anchor, keys, count, values, true);
}

static void tree_warm(void *anchor, const element_key_t *keys, unsigned int count)
{
	/* If the first and the last key are close, all probably share a few nodes. */
	if (child_at(anchor, 0)->level > TREE_CACHED_LEVELS &&
	    descend(anchor, keys[0], 1).node != descend(anchor, keys[count - 1], 1).node)
		run_pipeline(anchor, keys, count, NULL, false);
}

#endif /* CONSET_TREE_BATCH_H */
