/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A hash table of wide nodes (see wide.h). The table itself holds each bucket's
 * first node, so most calls touch one cache line of it.
 *
 *	table:	[bucket] -> node -> NULL	future:	[bucket]
 *		[MOVED ] ------------------------------> [bucket]
 *
 * A call starts at the table, and follows the future while its bucket has moved.
 * An update locks the bucket, with interrupts off. resize.h moves one bucket at a time,
 * under that lock.
 *
 * The top bits of a key's hash select its slice, a range of hashes. Normally each slice has
 * a bucket of its own. A dump goes slice by slice, so keys taken from one part of a dump
 * crowd into a few buckets. A new hash function would spread them, but would make a dump in
 * progress repeat and miss keys. So such a table is folded instead: it gets more and narrower
 * slices, which wrap around the buckets. Each round of the buckets is a lap.
 *
 *	slice	0 1 2 3 | 4 5 6 7 | 8 ...
 *	bucket	0 1 2 3 | 2 3 0 1 | 1 ...
 *
 * Invariant: a key's home is its bucket in the first table where that bucket
 * has not moved. The set is the keys in occupied slots of their homes. A key stays in
 * its slot until it is removed or its bucket moves. An empty node leaves its chain.
 * A bucket has the hint (see bucket.h) of every key in its chain's later nodes.
 *
 * Progress: a lookup is lock-free, and never waits for a resize. An update waits
 * for the move of its own bucket at most, but an add that finds its chain at
 * HASH_MAX_CHAIN needs a new table first.
 *
 * Linearization: an update at the store of the state word, of the value, or of the link to
 * a new node. A lookup that finds its key: when it reads the slot, or at the bucket's
 * move if that came first. A lookup that misses: at an instant when the key was absent.
 */
#ifndef CONSET_HASH_H
#define CONSET_HASH_H

#include "lookup.h"
#include "resize.h"
#include "scan.h"

/* The size that triggers a resize may lack this many updates from each CPU. */
#define HASH_SIZE_BATCH 64

struct hash_home {
	struct hash_table *table;
	struct hash_node *bucket;
	unsigned long irq_flags;
};

/* The loads of tables in this file pair with hash_resize(); publish.litmus. */
static __always_inline struct hash_home lock_home(const struct hash_set *set, u64 hash)
	__acquires(bucket)
{
	struct hash_table *table = rcu_dereference(set->table);

	for (;; table = rcu_dereference(table->future)) {
		struct hash_node *bucket = bucket_of(table, hash);
		unsigned long flags;

		spin_lock_irqsave(&bucket->lock, flags);
		if (likely(!(bucket->state & HASH_MOVED)))
			return (struct hash_home){ table, bucket, flags };
		spin_unlock_irqrestore(&bucket->lock, flags);
	}
}

static __always_inline void unlock_home(struct hash_home home)
	__releases(bucket)
{
	spin_unlock_irqrestore(&home.bucket->lock, home.irq_flags);
}

struct hash_place {
	struct hash_node *pred;		/* NULL in the bucket itself */
	struct hash_node *node;		/* NULL if the key is absent */
	u32 slot_bit;
};

static __always_inline struct hash_place find_locked(struct hash_node *bucket, u64 key, u64 hash)
{
	struct hash_place at = { NULL, bucket };

	lockdep_assert_held(&bucket->lock);
	while (at.node) {
		at.slot_bit = at.node->state & wide_first_match(at.node->elements, HASH_SLOTS, key);
		if (at.slot_bit)
			break;
		at.pred = at.node;
		at.node = bucket->state & hint_of(hash) ? node_after(at.node) : NULL;
	}
	return at;
}

/* A value may change until its bucket is locked, so each update judges it again then. */
static __always_inline int judge_locked(struct conset_change *change, struct hash_place at)
{
	return conset_judge(change, at.node ? found_in(at.node, at.slot_bit) :
					      (struct conset_found){ false });
}

/* Interrupts must be off: before Linux 6.3, percpu_counter is not safe against them. */
static __always_inline void count_key(struct hash_set *set, int change,
				      struct conset_update *update)
{
	const struct hash_table *table = rcu_dereference(set->table);

	percpu_counter_add_batch(&set->size, change, HASH_SIZE_BATCH);
	/* Do not shrink a table that has grown for a bulk add; its end asks for upkeep. */
	if (unlikely(change > 0 ? rough_size(set) > table->most :
				  rough_size(set) < table->fewest && !conset_expected_keys(update)))
		conset_request_upkeep(update);
}

/* A new key would go in node number @length of its chain. Returns 0, -EAGAIN or -ENOSPC. */
static int report_long_chain(struct hash_set *set, struct hash_table *table, unsigned int length,
			     struct conset_update *update)
{
	const bool is_too_long = length > HASH_MAX_CHAIN;

	/* The slices are at their narrowest and the table is not full, so no resize helps. */
	if (is_too_long && table->shift == HASH_MIN_SHIFT && rough_size(set) <= table->most)
		return -ENOSPC;
	length = min(length, HASH_MAX_CHAIN + 1U);
	if (length > READ_ONCE(table->tolerated_chain)) {
		/* A racing store may hide ours. If this add is refused, its retry reports again. */
		if (length > READ_ONCE(table->longest_chain))
			WRITE_ONCE(table->longest_chain, length);
		conset_request_upkeep(update);
	}
	return is_too_long ? -EAGAIN : 0;
}

static __always_inline int insert(struct hash_set *set, struct hash_home home,
				  union element element, u64 hash, struct conset_update *update)
{
	struct hash_node *node = home.bucket;
	unsigned int length = 1;
	int err = 0;

	for (; is_full(node) && rcu_access_pointer(node->next); length++)
		node = node_after(node);
	if (unlikely(length + is_full(node) > HASH_LONG_CHAIN))
		err = report_long_chain(set, home.table, length + is_full(node), update);
	err = err ?: conset_reserve(update, is_full(node));
	if (err)
		return err;

	if (is_full(home.bucket))
		set_hint(home.bucket, hash);
	if (is_full(node))
		append_node(node, update->fresh[0], element);
	else
		put_element(node, element);
	count_key(set, 1, update);
	return 0;
}

static __always_inline int hash_store(struct hash_set *set, union element element,
				      struct conset_change *change, struct conset_update *update)
{
	const u64 key = element.key, hash = hash_of(set, key);
	int ret = conset_judge(change, lookup_for_update(set, key, hash));
	struct hash_place at;
	struct hash_home home;

	if (ret)
		return ret;

	home = lock_home(set, hash);
	at = find_locked(home.bucket, key, hash);
	ret = judge_locked(change, at);
	if (!ret && at.node) {
		wide_overwrite(&at.node->elements[__ffs(at.slot_bit)], element);
		ret = 1;
	} else if (!ret) {
		ret = insert(set, home, element, hash, update);
	}
	unlock_home(home);
	return ret;
}

static void erase(struct hash_node *bucket, struct hash_place at, struct conset_update *update)
{
	const u32 left = state_bits(at.node) & ~at.slot_bit;

	store_state(at.node, left);
	if (!left && at.pred) {
		/* Pairs with node_after(); publish-successor.litmus. */
		rcu_assign_pointer(at.pred->next, node_after(at.node));
		conset_retire(update, at.node);
		if (!rcu_access_pointer(bucket->next))
			store_state(bucket, bucket->state & HASH_OCCUPIED);	/* no hints */
	}
}

static __always_inline int hash_erase(struct hash_set *set, u64 key, struct conset_change *change,
				      const bool is_sweep, struct conset_update *update)
{
	const u64 hash = hash_of(set, key);
	int err = conset_judge(change, lookup_for_update(set, key, hash));
	struct hash_place at;
	struct hash_home home;

	if (err)
		return err;

	home = lock_home(set, hash);
	at = find_locked(home.bucket, key, hash);
	err = judge_locked(change, at);
	if (!err && at.node) {
		if (is_sweep)
			conset_release_room(update);
		erase(home.bucket, at, update);
		count_key(set, -1, update);
	}
	unlock_home(home);
	return err;
}

/* What the struct conset_algo of every shape has. */
#define HASH_ALGO								\
	.name = "hash",								\
	.summary = "buckets of cache-line nodes; resizes while in use",		\
	.lookups = CONSET_LOCK_FREE,						\
	.updates = CONSET_BLOCKING,						\
	.default_capacity = WIDE_DEFAULT_CAPACITY,				\
	.max_capacity = (1U << 27) / ELEMENT_WORDS,				\
	.root_size = sizeof(struct hash_set),					\
	.node_size = sizeof(union { struct hash_node a; struct hash_table b; }),	\
	.nodes_have_links = true,						\
	.scales = true,								\
	.locks_irqs_off = true,							\
	.init = hash_init,							\
	.destroy = hash_destroy,						\
	.upkeep = hash_resize,							\
	.contains_many = hash_contains_many,					\
	.warm = hash_warm,							\
	.scan = hash_scan

#endif /* CONSET_HASH_H */
