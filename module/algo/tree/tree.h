/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A B+tree with the lazy list's discipline: search without locks, then lock the
 * leaf and check that it is not dead. Its leaves are wide nodes (see wide.h).
 *
 *	anchor -> root -> ... -> grandparent -> parent -> leaf
 *
 * A node is never split or merged in place. restructure.h builds new nodes
 * aside and publishes them with one store, and the old node keeps its contents.
 *
 * Invariant: the set is the keys of the reachable leaves, whose ranges cover all
 * keys and do not overlap. While a node is in the tree, its range can only grow. No
 * leaf but the root is empty, so the nearest key is in one of two leaves (see seek.h).
 *
 * Progress: lookups are lock-free. Updates block; most lock one leaf and no more. They
 * hold locks with interrupts off, and so drop them all before they retry.
 *
 * Linearization: an update at the store of the leaf's state word or of the value, or at the
 * unlinking of a leaf whose last key it removes. Every node that a search reaches
 * was in the tree at some time during it. So a lookup takes effect when it reads
 * the leaf or, if the leaf had left the tree by then, just before it left.
 */
#ifndef CONSET_TREE_H
#define CONSET_TREE_H

#include "node.h"
#include "restructure.h"

/* The result of searching a leaf, and the state word for which it holds. */
struct leaf_snapshot {
	u64 state;
	union {
		element_key_t key;
		union element element;
	};
	int slot;	/* of the key, or -1 */
};

static __always_inline bool is_unchanged(const struct tree_node *leaf, u64 state)
{
	wide_reread();	/* wide-reuse.litmus, wide-value.litmus */
	return likely(load_state(leaf) == state);
}

static __always_inline struct leaf_snapshot snapshot_key(const struct tree_node *leaf,
							 element_key_t key)
{
	struct leaf_snapshot seen;

	do {
		seen.state = load_state(leaf);
		seen.element = (union element){ .words = {} };
		seen.key = key;
		seen.slot = wide_find(leaf->elements, TREE_SLOTS, seen.state, key);
		if (ELEMENT_DATA_WORDS && seen.slot >= 0)
			seen.element = read_element(&leaf->elements[seen.slot]);
	} while (seen.slot >= 0 && !is_unchanged(leaf, seen.state));
	return seen;
}

static __always_inline struct conset_found found_by(struct leaf_snapshot seen)
{
	return (struct conset_found){ seen.slot >= 0, value_of(seen.element) };
}

static __always_inline struct conset_found tree_lookup(struct tree_node *anchor, element_key_t key)
{
	return found_by(snapshot_key(find_leaf(anchor, key), key));
}

/* Whether a snapshot from before the lock was taken still holds, and with it any condition. */
static __always_inline bool validate(const struct tree_node *leaf, struct leaf_snapshot seen)
{
	lockdep_assert_held(&leaf->lock);
	return likely(!leaf->dead && load_state(leaf) == seen.state &&
		      (seen.slot < 0 ||
		       read_value(&leaf->elements[seen.slot]) == value_of(seen.element)));
}

/* Returns as tree_store() does, or -EAGAIN. */
static __always_inline int try_store(struct tree_node *leaf, struct leaf_snapshot seen,
				     union element element, struct conset_update *update)
{
	unsigned long flags;
	int ret = 1;

	spin_lock_irqsave(&leaf->lock, flags);
	if (!validate(leaf, seen)) {
		ret = -EAGAIN;
	} else if (seen.slot >= 0) {
		wide_overwrite(&leaf->elements[seen.slot], element);
	} else {
		ret = conset_reserve(update, 0);
		if (!ret)
			toggle_slots(leaf, wide_fill(leaf->elements, seen.state, element));
	}
	spin_unlock_irqrestore(&leaf->lock, flags);
	return ret;
}

static __always_inline int tree_store(struct tree_node *anchor, union element element,
				      struct conset_change *change, struct conset_update *update)
{
	const element_key_t key = element.key;

	for (;;) {
		struct tree_node *leaf = find_leaf(anchor, key);
		const struct leaf_snapshot seen = snapshot_key(leaf, key);
		int ret = conset_judge(change, found_by(seen));

		if (ret)
			return ret;
		if (likely(seen.slot >= 0 || (u32)seen.state != BIT(TREE_SLOTS) - 1)) {
			ret = try_store(leaf, seen, element, update);
			if (ret != -EAGAIN)
				return ret;
		} else {
			ret = conset_reserve(update, TREE_SPLIT_NODES);
			if (ret)
				return ret;
			tree_split(anchor, key, update);
		}
	}
}

/* The leaf is locked. Removing its last key unlinks the leaf, unless it is the root. */
static __always_inline bool try_erase(struct tree_node *anchor, struct tree_node *leaf,
				      struct leaf_snapshot seen, struct conset_update *update)
{
	if (!validate(leaf, seen))
		return false;
	if (unlikely((u32)seen.state == BIT(seen.slot))) {
		const struct tree_path path = descend(anchor, seen.key, 0);

		if (path.grandparent)
			return try_unlink(&path, update);
	}
	toggle_slots(leaf, BIT(seen.slot));
	return true;
}

static __always_inline bool try_remove(struct tree_node *anchor, struct tree_node *leaf,
				       struct leaf_snapshot seen, struct conset_update *update)
{
	unsigned long flags;
	bool removed;

	spin_lock_irqsave(&leaf->lock, flags);
	removed = try_erase(anchor, leaf, seen, update);
	spin_unlock_irqrestore(&leaf->lock, flags);
	if (removed && is_sparse(leaf))
		tree_merge(anchor, seen.key, update);
	return removed;
}

static __always_inline int tree_erase(struct tree_node *anchor, element_key_t key,
				      struct conset_change *change, struct conset_update *update)
{
	for (;;) {
		struct tree_node *leaf = find_leaf(anchor, key);
		const struct leaf_snapshot seen = snapshot_key(leaf, key);
		const int err = conset_judge(change, found_by(seen));

		if (err || try_remove(anchor, leaf, seen, update))
			return err;
	}
}

#endif /* CONSET_TREE_H */
