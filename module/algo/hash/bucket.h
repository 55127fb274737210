/* SPDX-License-Identifier: GPL-2.0 */
/* The hash set's tables, and a bucket's chain of wide nodes. hash.h explains the design. */
#ifndef CONSET_HASH_BUCKET_H
#define CONSET_HASH_BUCKET_H

#include <linux/percpu_counter.h>

#include "../wide.h"
#include "mix.h"

static_assert(ELEMENT_KEY_WORDS == 1, "a dump needs hash_mix() to be one to one");

/* So that a node fills one cache line. The schedule explorer builds with fewer slots. */
#ifndef HASH_SLOTS
#define HASH_SLOTS	(6 / ELEMENT_WORDS)
#endif

/*
 * Lengths of a chain, in nodes. Beyond HASH_LONG_CHAIN, upkeep looks for a better table; with
 * random keys, fewer than one bucket in 10^9 gets there. No add makes a chain longer than
 * HASH_MAX_CHAIN, though a resize that merges buckets may.
 */
#ifndef HASH_LONG_CHAIN
#define HASH_LONG_CHAIN	(30 / HASH_SLOTS)
#define HASH_MAX_CHAIN	(192 / HASH_SLOTS)
#endif

/* A dump may visit every slice, so a table has at most 2^(64 - 36) of them. */
#ifndef HASH_MIN_SHIFT
#define HASH_MIN_SHIFT	36
#endif

/*
 * A key's hash picks one of this many hints. A bucket has the hint of each key in the later nodes
 * of its chain, so most lookups need not read those nodes. The schedule explorer builds with fewer.
 * A map has fewer too, since only the version tells a reader that a value was its key's own.
 */
#ifndef HASH_NR_HINTS
#define HASH_NR_HINTS	(ELEMENT_DATA_WORDS ? 4 : 8)
#endif

/* The bits of the state word, from the lowest. The version takes all that are left. */
#define HASH_OCCUPIED	((1U << HASH_SLOTS) - 1)
#define HASH_MOVED	(1U << HASH_SLOTS)	/* this bucket's keys are in the future table */
#define HASH_FIRST_HINT	(HASH_MOVED << 1)
#define HASH_VERSION_ONE (HASH_FIRST_HINT << HASH_NR_HINTS)

/* A bucket is the first node of its chain. */
struct hash_node {
	union {
		struct conset_node base;	/* only an empty node is retired */
		union element elements[HASH_SLOTS];
	};
	struct hash_node __rcu *next;
	u32 state;
	spinlock_t lock;			/* a bucket's lock guards its whole chain */
};

/* Allocated as a node, so that it can be retired like one. */
struct hash_table {
	struct conset_node base;
	struct hash_node *buckets;
	struct hash_table __rcu *future;	/* set before any bucket moves */
	struct conset_array *array;		/* holds the buckets */
	u64 salt;				/* random if the table is folded, or else 0 */
	u32 mask;				/* the number of buckets, less one */
	u32 fewest, most;			/* resize if the keys number outside these */
	u8 shift;				/* slice = hash >> shift */
	u8 tolerated_chain;			/* an add reports a chain longer than this */
	u8 longest_chain;			/* the longest chain reported so far, or 0 */
};

struct hash_set {
	struct hash_table __rcu *table;
	u64 multipliers[HASH_NR_MULTIPLIERS];	/* odd and random */
	size_t nr_moved;			/* buckets moved so far; only upkeep uses it */
	bool wants_survey;			/* see geometry.h; only upkeep uses it */
	struct percpu_counter size ____cacheline_aligned_in_smp;
};

static inline s64 rough_size(struct hash_set *set)
{
	return data_race(percpu_counter_read_positive(&set->size));	/* an estimate */
}

static inline u64 hash_of(const struct hash_set *set, u64 key)
{
	return hash_mix(set->multipliers, key);
}

/* Each lap starts at a secret bucket, so no one can aim slices of several laps at one bucket. */
static inline struct hash_node *bucket_of(const struct hash_table *table, u64 hash)
{
	u64 slice = hash >> table->shift;

	if (unlikely(slice > table->mask))
		slice = (slice + ((slice & ~(u64)table->mask) * table->salt >> 32)) & table->mask;
	return &table->buckets[slice];
}

static inline u32 load_state(const struct hash_node *node)
{
	return smp_load_acquire(&node->state);	/* pairs with store_state(); wide-fill.litmus */
}

/* The state word without its version. The chain must be locked. */
static inline u32 state_bits(const struct hash_node *node)
{
	return node->state % HASH_VERSION_ONE;
}

static inline void store_state(struct hash_node *node, u32 bits)
{
	const u32 version = (node->state | (HASH_VERSION_ONE - 1)) + 1;

	/* Pairs with load_state(); wide-fill.litmus, hash-copied.litmus, hash-hint.litmus. */
	smp_store_release(&node->state, version | bits);
}

static inline struct hash_node *node_after(const struct hash_node *node)
{
	return rcu_dereference(node->next);
}

/* A move empties the chain, so a search that missed must check that no move came between. */
static inline bool has_moved(const struct hash_node *bucket)
{
	wide_reread();	/* pairs with move_chain(); hash-moved.litmus */
	return unlikely(load_state(bucket) & HASH_MOVED);
}

static inline bool is_full(const struct hash_node *node)
{
	return (node->state & HASH_OCCUPIED) == HASH_OCCUPIED;
}

static inline void put_element(struct hash_node *node, union element element)
{
	const u32 bits = state_bits(node);

	store_state(node, bits | wide_fill(node->elements, bits, element));
}

static inline u32 hint_of(u64 hash)
{
	return HASH_FIRST_HINT << hash % HASH_NR_HINTS;
}

/* Comes before the key goes into a later node. The hint stays until no later node is left. */
static inline void set_hint(struct hash_node *bucket, u64 hash)
{
	store_state(bucket, state_bits(bucket) | hint_of(hash));
}

static inline void append_node(struct hash_node *pred, struct hash_node *node,
			       union element element)
{
	*node = (struct hash_node){ .elements = { element }, .next = pred->next, .state = 1 };
	/* Pairs with node_after(); publish.litmus, hash-hint-link.litmus. */
	rcu_assign_pointer(pred->next, node);
}

#endif /* CONSET_HASH_BUCKET_H */
