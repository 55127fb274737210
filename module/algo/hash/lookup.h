/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Looking keys up in a hash set. There are two ways to search a bucket:
 *
 * - A bucket in the cache is searched without branches, since a mispredicted one would take
 *   longer than the search.
 * - A bucket in memory is searched with branches. The CPU guesses past them while it waits, and
 *   so starts the cache misses of the caller's next calls.
 *
 * A batch prefetches all its buckets, and then finds them in the cache. An update always searches
 * without branches: it is too long for the CPU to reach the next call while it waits.
 */
#ifndef CONSET_HASH_LOOKUP_H
#define CONSET_HASH_LOOKUP_H

#include <linux/prefetch.h>

#include "../order.h"
#include "bucket.h"

/* A table of up to 4 MB counts as cached. The schedule explorer builds with less. */
#ifndef HASH_CACHED_BUCKETS
#define HASH_CACHED_BUCKETS (1U << 16)
#endif

static inline bool is_cached(const struct hash_table *table)
{
	return table->mask < HASH_CACHED_BUCKETS;
}

static __always_inline struct conset_found search_node(const struct hash_node *node, u32 state,
						       u64 key)
{
	int slot;

	while ((slot = wide_find(node->elements, HASH_SLOTS, state, key)) >= 0) {
		const u64 value = read_value(&node->elements[slot]);
		const u32 seen = state;

		wide_reread();	/* wide-reuse.litmus, wide-value.litmus */
		state = load_state(node);
		if (likely(state == seen))
			return (struct conset_found){ true, value };
	}
	return (struct conset_found){ false };
}

/* The loads of tables in this file pair with hash_resize(); publish.litmus. */
static __always_inline struct conset_found lookup(const struct hash_set *set, u64 key, u64 hash)
{
	const struct hash_table *table = rcu_dereference(set->table);

	for (;; table = rcu_dereference(table->future)) {
		const struct hash_node *bucket = bucket_of(table, hash), *node = bucket;
		const u32 state = load_state(bucket);
		struct conset_found found = search_node(bucket, state, key);

		/* A moved bucket has no occupied slot and no hint. */
		while (!found.is_present && unlikely(state & hint_of(hash)) &&
		       (node = node_after(node)))
			found = search_node(node, load_state(node), key);
		if (found.is_present || !has_moved(bucket))
			return found;
	}
}

static noinline struct conset_found lookup_again(const struct hash_set *set, u64 key, u64 hash)
{
	return lookup(set, key, hash);
}

/* @slot_bit is 0 if the key is absent. It then reads the last slot, which saves a branch. */
static __always_inline struct conset_found found_in(const struct hash_node *node, u32 slot_bit)
{
	const u64 value = read_value(&node->elements[__ffs(slot_bit | BIT(HASH_SLOTS - 1))]);

	return (struct conset_found){ slot_bit, slot_bit ? value : 0 };
}

/* Answers from @bucket alone if it can. Its table may have been replaced since it was found. */
static __always_inline struct conset_found
lookup_cached(const struct hash_set *set, const struct hash_node *bucket, u64 key, u64 hash)
{
	const u32 state = load_state(bucket);
	const struct conset_found found =
		found_in(bucket, state & wide_first_match(bucket->elements, HASH_SLOTS, key));
	const bool has_hint = state & hint_of(hash);

	wide_reread();	/* wide-reuse.litmus, wide-value.litmus */
	/* The bucket has changed, or had moved already, or the key may be in the chain. */
	if (unlikely(load_state(bucket) != (state & ~HASH_MOVED) || has_hint > found.is_present))
		return lookup_again(set, key, hash);
	return found;
}

static __always_inline struct conset_found lookup_for_update(const struct hash_set *set, u64 key,
							     u64 hash)
{
	return lookup_cached(set, bucket_of(rcu_dereference(set->table), hash), key, hash);
}

static __always_inline struct conset_found hash_lookup(const struct hash_set *set, u64 key)
{
	const struct hash_table *table = rcu_dereference(set->table);
	const u64 hash = hash_of(set, key);

	if (is_cached(table))
		return lookup_cached(set, bucket_of(table, hash), key, hash);
	return lookup(set, key, hash);
}

/* It waits for no bucket, so the first calls run while the later buckets arrive. */
static void hash_warm(void *root, const u64 *keys, unsigned int count)
{
	const struct hash_set *set = root;
	const struct hash_table *table = rcu_dereference(set->table);

	if (is_cached(table))
		return;
	for (unsigned int i = 0; i < count; i++)
		prefetch(bucket_of(table, hash_of(set, keys[i])));
}

static u32 hash_contains_many(void *root, const u64 *keys, unsigned int count, u64 *values)
{
	const struct hash_set *set = root;
	const struct hash_table *table = rcu_dereference(set->table);
	const struct hash_node *buckets[CONSET_BATCH_KEYS];
	u64 hashes[CONSET_BATCH_KEYS];
	u32 present = 0;

	for (unsigned int i = 0; i < count; i++) {
		hashes[i] = hash_of(set, keys[i]);
		buckets[i] = bucket_of(table, hashes[i]);
		prefetch(buckets[i]);
	}
	/* Then the second node, if the key's hint is set. Always loading a link saves a branch. */
	for (unsigned int i = 0; i < count; i++) {
		const struct hash_node *second = node_after(buckets[i]);

		prefetch(load_state(buckets[i]) & hint_of(hashes[i]) ? second : buckets[i]);
	}
	for (unsigned int i = 0; i < count; i++) {
		const struct conset_found found =
			lookup_cached(set, buckets[i], keys[i], hashes[i]);

		present |= (u32)found.is_present << i;
		if (ELEMENT_DATA_WORDS)
			values[i] = found.value;
		conset_order_loads();	/* calls-lookups.litmus */
	}
	return present;
}

#endif /* CONSET_HASH_LOOKUP_H */
