// SPDX-License-Identifier: GPL-2.0
/*
 * A hash table of wide nodes (see wide.h). The table itself holds each bucket's
 * first node, so most calls touch one cache line of it.
 *
 *	table:	[bucket] -> node -> NULL	future:	[bucket]
 *		[MOVED ] ------------------------------> [bucket]
 *
 * A call starts at the table, and follows the future while its bucket has moved.
 * An update locks the bucket. resize.c moves one bucket at a time, under that lock.
 *
 * Invariant: a key's home is its bucket in the first table where that has not
 * moved. The set is the keys in occupied slots of their homes. A key stays in its
 * slot until it is removed or its bucket moves. An empty node leaves its chain.
 *
 * Progress: contains is lock-free, and never waits for a resize. An update waits
 * for the move of its own bucket at most.
 *
 * Linearization: an update at the store of the state word, or of the link to a new
 * node. A lookup that finds its key: at its load of that word, or at the move if
 * that came first. One that does not: at an instant when the key was absent.
 */
#include "bucket.h"

/* By this much, each CPU's updates may be missing from the size that resizes go by. */
#define SIZE_BATCH 64

/* Should the chains have grown long, a page of a dump ends at its next key after this many. */
#define SCAN_NODES (1 << 18)

static __always_inline bool node_holds(const struct hash_node *node, u32 state, u64 key)
{
	while (wide_find(node->keys, HASH_SLOTS, state, key) >= 0) {
		const u32 seen = state;

		wide_reread();
		state = load_state(node);
		if (likely(state == seen))
			return true;
	}
	return false;
}

/* A move empties the chain, so a miss counts only if the bucket is still here after it. */
static bool has_moved(const struct hash_node *bucket)
{
	wide_reread();
	return unlikely(load_state(bucket) & MOVED);
}

static __always_inline bool lookup(const struct hash_set *set, u64 key, u64 hash)
{
	const struct hash_table *table = rcu_dereference(set->table);

	for (;; table = rcu_dereference(table->future)) {
		const struct hash_node *bucket = bucket_of(table, hash), *node;
		const u32 state = load_state(bucket);

		if (unlikely(state & MOVED))
			continue;
		if (node_holds(bucket, state, key))
			return true;
		for (node = node_after(bucket); unlikely(node); node = node_after(node))
			if (node_holds(node, load_state(node), key))
				return true;
		if (!has_moved(bucket))
			return false;
	}
}

bool conset_hash_contains(void *root, u64 key)
{
	return lookup(root, key, hash_of(root, key));
}

static __always_inline struct hash_node *lock_home(const struct hash_set *set, u64 hash)
	__acquires(bucket)
{
	const struct hash_table *table = rcu_dereference(set->table);

	for (;; table = rcu_dereference(table->future)) {
		struct hash_node *bucket = bucket_of(table, hash);

		spin_lock_bh(&bucket->lock);
		if (likely(!(bucket->state & MOVED)))
			return bucket;
		spin_unlock_bh(&bucket->lock);
	}
}

struct place {
	struct hash_node *pred;		/* NULL in the bucket itself */
	struct hash_node *node;		/* NULL if the key is absent */
	int slot;
};

static __always_inline struct place find_locked(struct hash_node *bucket, u64 key)
{
	struct place at = { NULL, bucket };

	lockdep_assert_held(&bucket->lock);
	for (; at.node; at.pred = at.node, at.node = node_after(at.node)) {
		at.slot = wide_find(at.node->keys, HASH_SLOTS, at.node->state, key);
		if (at.slot >= 0)
			break;
	}
	return at;
}

/* With softirqs off, which the counter needs before Linux 6.3. */
static __always_inline void count_key(struct hash_set *set, int change,
				      struct conset_update *update)
{
	const struct hash_table *table = rcu_dereference(set->table);

	percpu_counter_add_batch(&set->size, change, SIZE_BATCH);
	/* A table may have grown ahead of a load, whose end asks for upkeep too. */
	if (unlikely(change > 0 ? rough_size(set) > table->most :
				  rough_size(set) < table->fewest && !conset_expected_keys(update)))
		conset_request_upkeep(update);
}

/* The first node with a free slot, or else the last. */
static struct hash_node *find_room(struct hash_node *node)
{
	while (is_full(node) && rcu_access_pointer(node->next))
		node = node_after(node);
	return node;
}

static int insert(struct hash_node *bucket, u64 key, struct conset_update *update)
{
	struct hash_node *node = find_room(bucket);
	const int err = conset_reserve(update, is_full(node));

	if (err)
		return err;
	if (is_full(node))
		append_node(node, update->fresh[0], key);
	else
		put_key(node, key);
	return 0;
}

int conset_hash_add(void *root, u64 key, struct conset_update *update)
{
	const u64 hash = hash_of(root, key);
	struct hash_node *bucket;
	int err;

	if (lookup(root, key, hash))
		return -EEXIST;

	bucket = lock_home(root, hash);
	err = find_locked(bucket, key).node ? -EEXIST : insert(bucket, key, update);
	if (!err)
		count_key(root, 1, update);
	spin_unlock_bh(&bucket->lock);
	return err;
}

static void erase(struct place at, struct conset_update *update)
{
	const u32 left = at.node->state & OCCUPIED & ~BIT(at.slot);

	store_state(at.node, left);
	if (!left && at.pred) {
		/* Pairs with node_after(). */
		rcu_assign_pointer(at.pred->next, node_after(at.node));
		conset_retire(update, &at.node->base);
	}
}

bool conset_hash_remove(void *root, u64 key, struct conset_update *update)
{
	const u64 hash = hash_of(root, key);
	struct hash_node *bucket;
	struct place at;

	if (!lookup(root, key, hash))
		return false;

	bucket = lock_home(root, hash);
	at = find_locked(bucket, key);
	if (at.node) {
		erase(at, update);
		count_key(root, -1, update);
	}
	spin_unlock_bh(&bucket->lock);
	return at.node;
}

/* A search for the key with the least hash from "from" to "to". Finding one lowers "to". */
struct probe {
	u64 from, to;
	u64 key;
	bool found;
};

static void probe_node(const struct hash_set *set, const struct hash_node *node,
		       struct probe *probe)
{
	struct probe best;
	u32 state;

	do {
		best = *probe;
		state = load_state(node);
		for (u32 rest = state & OCCUPIED; rest; rest &= rest - 1) {
			const u64 key = wide_load(&node->keys[__ffs(rest)]);
			const u64 hash = hash_of(set, key);

			if (hash >= best.from && hash <= best.to)
				best = (struct probe){ best.from, hash, key, true };
		}
		wide_reread();
	} while (load_state(node) != state);
	*probe = best;
}

/* Covers only the hashes that share their bucket with @from in every table that it passes. */
static struct probe probe_home(const struct hash_set *set, u64 from, long *budget)
{
	const struct hash_table *table = rcu_dereference(set->table);
	u64 to = U64_MAX;

	for (;; table = rcu_dereference(table->future)) {
		const struct hash_node *bucket = bucket_of(table, from);
		struct probe probe = { from, min(to, from | (BIT_ULL(table->shift) - 1)) };

		to = probe.to;
		for (const struct hash_node *node = bucket; node; node = node_after(node)) {
			probe_node(set, node, &probe);
			--*budget;
		}
		if (!has_moved(bucket))
			return probe;
	}
}

/* In the order of the hashes, which no resize changes. The cursor is the next key. */
static void hash_scan(void *root, struct conset_page *page)
{
	struct probe probe = { .to = hash_of(root, page->cursor) - 1 };
	long budget = SCAN_NODES;

	do {
		probe = probe_home(root, probe.to + 1, &budget);
		if (!probe.found)
			continue;
		if (page->count == page->room || (page->count && budget < 0)) {
			page->cursor = probe.key;
			page->more = true;
			return;
		}
		page->keys[page->count++] = probe.key;
	} while (probe.to != U64_MAX);
}

const struct conset_algo conset_hash = {
	.name = "hash",
	.summary = "buckets of cache-line nodes; resizes while in use",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_BLOCKING,
	.default_capacity = CONSET_WIDE_DEFAULT_CAPACITY,
	.max_capacity = 1U << 27,
	.root_size = sizeof(struct hash_set),
	.node_size = sizeof(union { struct hash_node node; struct hash_table table; }),
	.init = conset_hash_init,
	.destroy = conset_hash_destroy,
	.upkeep = conset_hash_resize,
	.add = conset_hash_add,
	.remove = conset_hash_remove,
	.contains = conset_hash_contains,
	.scan = hash_scan,
};
