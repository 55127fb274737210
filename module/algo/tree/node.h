/* SPDX-License-Identifier: GPL-2.0 */
/* The tree's nodes, and the way down to a key. tree.c tells the idea. */
#ifndef CONSET_TREE_NODE_H
#define CONSET_TREE_NODE_H

#include <linux/minmax.h>

#include "../order.h"
#include "../wide.h"

/* Each fills 256 bytes. The schedule explorer builds with fewer. */
#ifndef TREE_SLOTS
#define TREE_SLOTS	29
#define TREE_FANOUT	15
#endif

#if TREE_SLOTS < 3 || TREE_FANOUT < 4 || TREE_SLOTS > 31 || TREE_FANOUT > 31
#error "a split must leave each half a key or two children, and a state word has 31 slots at most"
#endif

/* The low half of the state word has the occupied slots, and the high half the version. */
#define VERSION		BIT_ULL(32)

/* The node above the root, whose only child that is. */
#define ANCHOR_LEVEL	U8_MAX

struct tree_node {
	struct conset_node base;
	atomic64_t state;
	spinlock_t lock;	/* guards stores to the state, keys and children, and dead */
	u8 level;		/* 0 for a leaf; above that of every child */
	bool dead;		/* it has left the tree, and will never change again */
	union {
		u64 keys[TREE_SLOTS];
		struct {
			/* lows[i] parts children i and i + 1, and never changes. */
			u64 lows[TREE_FANOUT - 1];
			struct tree_node __rcu *children[TREE_FANOUT];
		};
	};
};

/* For lockdep, in the order that locks are taken: left to right, and then upwards. */
enum { LOCK_LEFT, LOCK_RIGHT, LOCK_PARENT, LOCK_GRANDPARENT };

static inline u64 load_state(const struct tree_node *node)
{
	return atomic64_read_acquire(&node->state);	/* pairs with toggle_slots() */
}

static inline u32 occupied(const struct tree_node *node)
{
	return (u32)load_state(node);
}

static inline void toggle_slots(struct tree_node *node, u32 bits)
{
	lockdep_assert_held(&node->lock);
	/* Pairs with load_state(). */
	atomic64_set_release(&node->state, (atomic64_read(&node->state) + VERSION) ^ bits);
}

static inline unsigned int capacity(const struct tree_node *node)
{
	return node->level ? TREE_FANOUT : TREE_SLOTS;
}

static inline unsigned int population(const struct tree_node *node)
{
	return hweight32(occupied(node));
}

static inline unsigned int sparse_limit(const struct tree_node *node)
{
	return (capacity(node) + 3) / 4;
}

static inline bool is_sparse(const struct tree_node *node)
{
	return population(node) <= sparse_limit(node);
}

/* A key of a leaf, or a child and the low end of its range. */
struct entry {
	u64 key;
	struct tree_node *child;
};

/* Insertion beats sort() on so few, and most of all on a load in order. */
static inline unsigned int sorted_keys(const struct tree_node *leaf, u32 slots,
				       struct entry *entries)
{
	unsigned int count = 0;

	for (; slots; slots &= slots - 1, count++) {
		const u64 key = wide_load(&leaf->keys[__ffs(slots)]);
		unsigned int i = count;

		for (; i && entries[i - 1].key > key; i--)
			entries[i].key = entries[i - 1].key;
		entries[i].key = key;
	}
	return count;
}

static inline struct tree_node *child_at(const struct tree_node *node, unsigned int slot)
{
	return rcu_dereference(node->children[slot]);
}

static inline u32 slots_below(u32 slots, unsigned int slot)
{
	return slots & (BIT(slot) - 1);
}

static inline u32 slots_above(u32 slots, unsigned int slot)
{
	return slots & -(2U << slot);
}

/* The range of a slot that is not occupied belongs to the child before, or else the first. */
static __always_inline unsigned int slot_for(const struct tree_node *node, u32 slots, u64 key)
{
	unsigned long slot = 0;

	/* A binary search with constant steps, which compiles to no branch. */
#pragma GCC unroll 5
	for (int power = 4; power >= 0; power--) {
		const int step = min(1 << power, TREE_FANOUT - (1 << power));

		if (step > 0)
			slot += key >= node->lows[slot + step - 1] ? step : 0;
	}
	if (likely(slots >> slot & 1))
		return slot;
	return slots_below(slots, slot) ? __fls(slots_below(slots, slot)) : __ffs(slots);
}

/* grandparent->children[parent_slot] is parent, and parent->children[slot] is node. */
struct path {
	struct tree_node *grandparent;	/* NULL if parent is the anchor */
	struct tree_node *parent;
	struct tree_node *node;
	unsigned int parent_slot, slot;
	u64 last;			/* node's range reaches at least this far */
	bool is_leftmost;
};

/* Down to the first node of at most @level. */
static __always_inline struct path descend(struct tree_node *anchor, u64 key, unsigned int level)
{
	struct path path = {
		.parent = anchor,
		.node = child_at(anchor, 0),
		.last = U64_MAX,
		.is_leftmost = true,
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
		path.is_leftmost &= !slots_below(slots, path.slot);
		/* An ordered call relies on the range, and then on what the leaf holds. */
		conset_order_loads();
	}
	return path;
}

static __always_inline struct tree_node *find_leaf(struct tree_node *anchor, u64 key)
{
	struct tree_node *node = child_at(anchor, 0);

	while (node->level)
		node = child_at(node, slot_for(node, occupied(node), key));
	return node;
}

/* reshape.c. The leaf that each concerns is the one whose range holds @key. */
#define TREE_SPLIT_NODES 3

int conset_tree_init(void *anchor, struct conset_update *update);
void conset_tree_destroy(void *anchor, struct conset_update *update);
void conset_tree_split(struct tree_node *anchor, u64 key, struct conset_update *update);
void conset_tree_merge(struct tree_node *anchor, u64 key, struct conset_update *update);
bool conset_tree_unlink(struct tree_node *anchor, u64 key, struct conset_update *update);

#endif /* CONSET_TREE_NODE_H */
