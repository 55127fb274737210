/* SPDX-License-Identifier: GPL-2.0 */
/* The hash set's tables, and a bucket's chain of wide nodes. hash.c tells the idea. */
#ifndef CONSET_HASH_BUCKET_H
#define CONSET_HASH_BUCKET_H

#include <linux/percpu_counter.h>

#include "../wide.h"
#include "mix.h"

/* Fills a cache line. The schedule explorer builds with fewer. */
#ifndef HASH_SLOTS
#define HASH_SLOTS	6
#endif

/*
 * In nodes. A chain beyond HASH_LONG_CHAIN has upkeep look for a better table; random keys
 * make one in under one bucket of 10^9. No add puts a key beyond HASH_MAX_CHAIN, though a
 * move that merges buckets may.
 */
#ifndef HASH_LONG_CHAIN
#define HASH_LONG_CHAIN	5
#define HASH_MAX_CHAIN	32
#endif

/* The shift of the narrowest slices. A dump may visit each, so there are 2^28 at most. */
#ifndef HASH_MIN_SHIFT
#define HASH_MIN_SHIFT	36
#endif

/* The state word. The bits above these are its version. */
#define OCCUPIED	((1U << HASH_SLOTS) - 1)
#define MOVED		(1U << HASH_SLOTS)	/* of a bucket: it is in the future table */

/* A bucket is the first node of its chain. */
struct hash_node {
	union {
		struct conset_node base;	/* only an empty node is retired */
		u64 keys[HASH_SLOTS];
	};
	struct hash_node __rcu *next;
	u32 state;
	spinlock_t lock;			/* of a bucket: guards the whole chain */
};

/* Lives in a node's memory. */
struct hash_table {
	struct conset_node base;
	struct hash_node *buckets;
	struct hash_table __rcu *future;	/* set before any bucket moves */
	struct conset_array *array;		/* holds the buckets */
	u64 salt;				/* random if the table is folded, or else 0 */
	u32 mask;				/* the number of buckets, less one */
	u32 fewest, most;			/* keys, beyond which it wants a resize */
	u8 shift;				/* slice = hash >> shift */
	u8 tolerated_chain;			/* the most nodes that need no report */
	u8 longest_chain;			/* the most that an add has reported, or 0 */
};

struct hash_set {
	struct hash_table __rcu *table;
	u64 multipliers[HASH_NR_MULTIPLIERS];	/* odd and random */
	size_t nr_moved;			/* buckets of the table; the resizer's own */
	bool wants_survey;			/* likewise */
	struct percpu_counter size ____cacheline_aligned_in_smp;
};

static inline s64 rough_size(struct hash_set *set)
{
	return data_race(percpu_counter_read_positive(&set->size));	/* a hint */
}

static inline u64 hash_of(const struct hash_set *set, u64 key)
{
	return hash_mix(set->multipliers, key);
}

/* Each lap starts at a secret bucket, so that no one can pile up slices of different laps. */
static inline struct hash_node *bucket_of(const struct hash_table *table, u64 hash)
{
	u64 slice = hash >> table->shift;

	if (unlikely(slice > table->mask))
		slice = (slice + ((slice & ~(u64)table->mask) * table->salt >> 32)) & table->mask;
	return &table->buckets[slice];
}

static inline u32 load_state(const struct hash_node *node)
{
	return smp_load_acquire(&node->state);	/* pairs with store_state() */
}

static inline void store_state(struct hash_node *node, u32 bits)
{
	const u32 version = (node->state | OCCUPIED | MOVED) + 1;

	smp_store_release(&node->state, version | bits);	/* pairs with load_state() */
}

static inline struct hash_node *node_after(const struct hash_node *node)
{
	return rcu_dereference(node->next);
}

/* A move empties the chain, so a miss counts only if the bucket is still here after it. */
static inline bool has_moved(const struct hash_node *bucket)
{
	wide_reread();
	return unlikely(load_state(bucket) & MOVED);
}

static inline bool is_full(const struct hash_node *node)
{
	return (node->state & OCCUPIED) == OCCUPIED;
}

static inline void put_key(struct hash_node *node, u64 key)
{
	const u32 occupied = node->state & OCCUPIED;

	store_state(node, occupied | wide_fill(node->keys, occupied, key));
}

static inline void append_node(struct hash_node *pred, struct hash_node *node, u64 key)
{
	*node = (struct hash_node){ .keys = { key }, .next = pred->next, .state = 1 };
	rcu_assign_pointer(pred->next, node);	/* pairs with node_after() */
}

int conset_hash_init(void *root, struct conset_update *update);
void conset_hash_destroy(void *root, struct conset_update *update);
int conset_hash_resize(void *root, struct conset_update *update);
void conset_hash_scan(void *root, struct conset_scan *scan);

#endif /* CONSET_HASH_BUCKET_H */
