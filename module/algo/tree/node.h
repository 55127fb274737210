/* SPDX-License-Identifier: GPL-2.0 */
/* The tree's nodes, and the way down to a key. tree.h explains the design. */
#ifndef CONSET_TREE_NODE_H
#define CONSET_TREE_NODE_H

#include <linux/minmax.h>

#include "../order.h"
#include "../wide.h"

/*
 * So that a node fills 256 bytes, of which 29 words are left after its header. An inner node
 * has one low fewer than it has children. The schedule explorer builds with smaller nodes.
 */
#ifndef TREE_SLOTS
#define TREE_WORDS	29
#define TREE_SLOTS	(TREE_WORDS / ELEMENT_WORDS)
#define TREE_FANOUT	\
	((int)((8 * TREE_WORDS + sizeof(element_key_t)) / (8 + sizeof(element_key_t))))
#endif

/* A shape sets this if its lookups are seeks upwards. It must then call prepare_to_fill(). */
#ifndef TREE_SEEKS_UP
#define TREE_SEEKS_UP	0
#endif

static_assert(TREE_SLOTS >= 3 && TREE_FANOUT >= 4, "a split leaves each half a key or 2 children");
static_assert(TREE_SLOTS <= 31 && TREE_FANOUT <= 31, "a state word has 31 slots at most");

/* The low half of the state word has the occupied slots, and the high half the version. */
#define TREE_VERSION_ONE	BIT_ULL(32)

/* The anchor is a fixed node whose one child is the root. */
#define TREE_ANCHOR_LEVEL	U8_MAX

struct tree_node {
	struct conset_node base;
	atomic64_t state;
	spinlock_t lock;	/* guards stores to state, the flags, elements and children */
	u8 level;		/* 0 for a leaf; else higher than every child's level */
	bool dead;		/* it is leaving the tree, and will never change again */
	bool is_sorted;		/* with TREE_SEEKS_UP: all slots, even free ones, are in order */
	union {
		union element elements[TREE_SLOTS];
		struct {
			/* lows[i] is where child i + 1's range starts. It never changes. */
			element_key_t lows[TREE_FANOUT - 1];
			struct tree_node __rcu *children[TREE_FANOUT];
		};
		u64 words[TREE_WORDS];
	};
};

static_assert(sizeof(struct tree_node) - offsetof(struct tree_node, words) == 8 * TREE_WORDS,
	      "nodes of every shape have one size");

/* For lockdep, in the order that locks are taken: left to right, and then upwards. */
enum {
	TREE_LOCK_LEFT,
	TREE_LOCK_RIGHT,
	TREE_LOCK_PARENT,
	TREE_LOCK_GRANDPARENT
};

static inline u64 load_state(const struct tree_node *node)
{
	/* Pairs with toggle_slots(); wide-fill.litmus. */
	return atomic64_read_acquire(&node->state);
}

static inline u32 occupied(const struct tree_node *node)
{
	return (u32)load_state(node);
}

static inline void toggle_slots(struct tree_node *node, u32 bits)
{
	lockdep_assert_held(&node->lock);
	/* Pairs with load_state(); wide-fill.litmus. */
	atomic64_set_release(&node->state, (atomic64_read(&node->state) + TREE_VERSION_ONE) ^ bits);
}

static inline unsigned int max_entries(const struct tree_node *node)
{
	return node->level ? TREE_FANOUT : TREE_SLOTS;
}

static inline unsigned int nr_entries(const struct tree_node *node)
{
	return hweight32(occupied(node));
}

static inline unsigned int sparse_limit(const struct tree_node *node)
{
	return (max_entries(node) + 3) / 4;
}

static inline bool is_sparse(const struct tree_node *node)
{
	return nr_entries(node) <= sparse_limit(node);
}

/* An element of a leaf; or a child of an inner node, and the low end of its range as the key. */
struct tree_entry {
	union {
		element_key_t key;
		union element element;
	};
	struct tree_node *child;
};

/* An insertion sort beats sort() on so few keys, most of all if they were added in order. */
static inline unsigned int sorted_elements(const struct tree_node *leaf, u32 slots,
					   struct tree_entry *entries)
{
	unsigned int count = 0;

	for (; slots; slots &= slots - 1, count++) {
		const union element element = read_element(&leaf->elements[__ffs(slots)]);
		unsigned int i = count;

		for (; i && entries[i - 1].key > element.key; i--)
			entries[i].element = entries[i - 1].element;
		entries[i].element = element;
	}
	return count;
}

static inline struct tree_node *child_at(const struct tree_node *node, unsigned int slot)
{
	return rcu_dereference(node->children[slot]);	/* publish.litmus */
}

static inline u32 slots_below(u32 slots, unsigned int slot)
{
	return slots & (BIT(slot) - 1);
}

static inline u32 slots_above(u32 slots, unsigned int slot)
{
	return slots & -(2U << slot);
}

/* Of @nr_lows lows that lie @step apart, counts those that are at most @key. */
static __always_inline unsigned long count_lows(const element_key_t *first, const int step,
						const int nr_lows, element_key_t key)
{
	unsigned long count = nr_lows;

#pragma GCC unroll 4
	for (int i = 0; i < nr_lows; i++) {
		count -= key < first[i * step];
		OPTIMIZER_HIDE_VAR(count);	/* or gcc takes twice the instructions */
	}
	return count;
}

/* An unlinked child's range goes to the nearest child on its left, or else to the first child. */
static __always_inline unsigned int slot_for(const struct tree_node *node, u32 slots,
					     element_key_t key)
{
	/* Picks a group of three children, and then one. Neither step branches. */
	unsigned long slot = 3 * count_lows(&node->lows[2], 3, (TREE_FANOUT - 1) / 3, key);

	if (TREE_FANOUT % 3)	/* the last group overlaps the one before */
		slot = min(slot, TREE_FANOUT - 3UL);
	slot += count_lows(&node->lows[slot], 1, 2, key);
	if (likely(slots >> slot & 1))
		return slot;
	return slots_below(slots, slot) ? __fls(slots_below(slots, slot)) : __ffs(slots);
}

/* grandparent->children[parent_slot] is parent, and parent->children[slot] is node. */
struct tree_path {
	struct tree_node *grandparent;	/* NULL if parent is the anchor */
	struct tree_node *parent;
	struct tree_node *node;
	unsigned int parent_slot, slot;
	element_key_t first, last;	/* node's range reaches at least this far each way */
};

/* Follows @key down to the first node whose level is at most @level. */
static __always_inline struct tree_path descend(struct tree_node *anchor, element_key_t key,
						unsigned int level)
{
	struct tree_path path = {
		.parent = anchor,
		.node = child_at(anchor, 0),
		.last = ELEMENT_KEY_MAX,
	};

	while (path.node->level > level) {
		const u32 slots = occupied(path.node);

		path.grandparent = path.parent;
		path.parent_slot = path.slot;
		path.parent = path.node;
		path.slot = slot_for(path.parent, slots, key);
		path.node = child_at(path.parent, path.slot);
		if (slots_above(slots, path.slot))
			path.last = path.parent->lows[__ffs(slots_above(slots, path.slot)) - 1] - 1;
		if (slots_below(slots, path.slot))
			path.first = path.parent->lows[path.slot - 1];
		/* The ordered calls must read a node's range before its contents. */
		conset_order_loads();	/* tree-range.litmus */
	}
	return path;
}

static __always_inline struct tree_node *step_down(const struct tree_node *node, element_key_t key)
{
	return child_at(node, slot_for(node, occupied(node), key));
}

static __always_inline struct tree_node *find_leaf(struct tree_node *anchor, element_key_t key)
{
	struct tree_node *node = child_at(anchor, 0);

	while (node->level)
		node = step_down(node, key);
	return node;
}

#endif /* CONSET_TREE_NODE_H */
