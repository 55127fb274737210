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
 * leaf but the root is empty, so the next key is in one of two leaves.
 *
 * Progress: lookups are lock-free. Updates block; most lock one leaf and no more.
 *
 * Linearization: an update at the store of the leaf's state word, or at the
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
	element_key_t key;
	int slot;	/* of the key, or -1 */
};

static __always_inline bool is_unchanged(const struct tree_node *leaf, u64 state)
{
	wide_reread();	/* wide-reuse.litmus */
	return likely(load_state(leaf) == state);
}

static __always_inline struct leaf_snapshot snapshot_key(const struct tree_node *leaf,
							 element_key_t key)
{
	struct leaf_snapshot seen = { .key = key };

	do {
		seen.state = load_state(leaf);
		seen.slot = wide_find(leaf->elements, TREE_SLOTS, seen.state, key);
	} while (seen.slot >= 0 && !is_unchanged(leaf, seen.state));
	return seen;
}

static struct leaf_snapshot snapshot_from(const struct tree_node *leaf, element_key_t from)
{
	struct leaf_snapshot seen;

	do {
		seen = (struct leaf_snapshot){ load_state(leaf), ELEMENT_KEY_MAX, -1 };
		for (u32 rest = seen.state; rest; rest &= rest - 1) {
			const element_key_t key = read_key(&leaf->elements[__ffs(rest)]);

			if (key >= from && key <= seen.key) {
				seen.key = key;
				seen.slot = __ffs(rest);
			}
		}
	} while (!is_unchanged(leaf, seen.state));
	return seen;
}

static bool tree_contains(void *anchor, element_key_t key)
{
	return snapshot_key(find_leaf(anchor, key), key).slot >= 0;
}

/*
 * If the leaf of @from has no key >= @from, the answer is the next leaf's smallest key,
 * provided that the first leaf stayed unchanged and in the tree while the next was read.
 */
static bool tree_next(void *anchor, element_key_t from, element_key_t *key)
{
	struct leaf_snapshot first, seen;
	struct tree_path path;

	do {
		path = descend(anchor, from, 0);
		first = snapshot_from(path.node, from);
		seen = first;
		if (first.slot >= 0 || path.last == ELEMENT_KEY_MAX)
			break;
		conset_order_loads();	/* tree-first-leaf.litmus */
		seen = snapshot_from(descend(anchor, path.last + 1, 0).node, from);
		conset_order_loads();	/* tree-second-leaf.litmus */
	} while (seen.slot < 0 || find_leaf(anchor, from) != path.node ||
		 !is_unchanged(path.node, first.state));

	if (seen.slot >= 0)
		*key = seen.key;
	return seen.slot >= 0;
}

/* Whether a snapshot from before the lock was taken still holds. */
static bool validate(const struct tree_node *leaf, struct leaf_snapshot seen)
{
	lockdep_assert_held(&leaf->lock);
	return likely(!leaf->dead && load_state(leaf) == seen.state);
}

static int try_insert(struct tree_node *leaf, struct leaf_snapshot seen, union element element,
		      struct conset_update *update)
{
	int err;

	spin_lock_bh(&leaf->lock);
	err = validate(leaf, seen) ? conset_reserve(update, 0) : -EAGAIN;
	if (!err)
		toggle_slots(leaf, wide_fill(leaf->elements, seen.state, element));
	spin_unlock_bh(&leaf->lock);
	return err;
}

static int tree_add(void *anchor, union element element, struct conset_update *update)
{
	const element_key_t key = element.key;

	for (;;) {
		struct tree_node *leaf = find_leaf(anchor, key);
		const struct leaf_snapshot seen = snapshot_key(leaf, key);
		int err;

		if (seen.slot >= 0)
			return -EEXIST;
		if (likely((u32)seen.state != BIT(TREE_SLOTS) - 1)) {
			err = try_insert(leaf, seen, element, update);
			if (err != -EAGAIN)
				return err;
		} else {
			err = conset_reserve(update, TREE_SPLIT_NODES);
			if (err)
				return err;
			tree_split(anchor, key, update);
		}
	}
}

/* The leaf is locked. Removing its last key unlinks the leaf, unless it is the root. */
static bool try_erase(struct tree_node *anchor, struct tree_node *leaf, struct leaf_snapshot seen,
		      struct conset_update *update)
{
	if (!validate(leaf, seen))
		return false;
	if ((u32)seen.state != BIT(seen.slot) || !tree_unlink(anchor, seen.key, update))
		toggle_slots(leaf, BIT(seen.slot));
	return true;
}

static bool try_remove(struct tree_node *anchor, struct tree_node *leaf, struct leaf_snapshot seen,
		       struct conset_update *update)
{
	bool removed;

	spin_lock_bh(&leaf->lock);
	removed = try_erase(anchor, leaf, seen, update);
	spin_unlock_bh(&leaf->lock);
	if (removed && is_sparse(leaf))
		tree_merge(anchor, seen.key, update);
	return removed;
}

static bool tree_remove(void *anchor, element_key_t key, struct conset_update *update)
{
	for (;;) {
		struct tree_node *leaf = find_leaf(anchor, key);
		const struct leaf_snapshot seen = snapshot_key(leaf, key);

		if (seen.slot < 0 || try_remove(anchor, leaf, seen, update))
			return seen.slot >= 0;
	}
}

/* Removes the next leaf's smallest key. The first leaf stays locked, so no smaller key arrives. */
static bool try_remove_after(struct tree_node *anchor, const struct tree_path *path,
			     struct leaf_snapshot *seen, struct conset_update *update)
{
	struct tree_node *first = path->node, *second = first;
	bool removed = false;

	spin_lock_bh(&first->lock);
	if (validate(first, *seen))
		second = find_leaf(anchor, path->last + 1);
	/* The two are also the same if the first has inherited the range of the next. */
	if (second != first) {
		spin_lock_nested(&second->lock, TREE_LOCK_RIGHT);
		*seen = snapshot_from(second, 0);
		removed = try_erase(anchor, second, *seen, update);
		spin_unlock(&second->lock);
	}
	spin_unlock_bh(&first->lock);
	if (removed && is_sparse(second))
		tree_merge(anchor, seen->key, update);
	return removed;
}

static bool tree_remove_ge(void *anchor, element_key_t from, element_key_t *key,
			   struct conset_update *update)
{
	for (;;) {
		const struct tree_path path = descend(anchor, from, 0);
		struct leaf_snapshot seen = snapshot_from(path.node, from);

		if (seen.slot < 0 && path.last == ELEMENT_KEY_MAX)
			return false;
		if (seen.slot >= 0 ? try_remove(anchor, path.node, seen, update) :
				     try_remove_after(anchor, &path, &seen, update)) {
			*key = seen.key;
			return true;
		}
	}
}

static __always_inline bool scan_leaf(const struct tree_node *leaf,
				      bool (*visit)(union element element, void *arg), void *arg)
{
	struct tree_entry entries[TREE_SLOTS];
	unsigned int count;
	u64 state;

	do {
		state = load_state(leaf);
		count = sorted_elements(leaf, state, entries);
	} while (!is_unchanged(leaf, state));

	for (unsigned int i = 0; i < count; i++)
		if (!visit(entries[i].element, arg))
			return false;
	return true;
}

/* Visits the elements in order, from the start of the leaf of @from, until @visit returns false. */
static __always_inline void tree_scan(void *anchor, element_key_t from,
				      bool (*visit)(union element element, void *arg), void *arg)
{
	struct tree_path path = descend(anchor, from, 0);

	while (scan_leaf(path.node, visit, arg) && path.last != ELEMENT_KEY_MAX)
		path = descend(anchor, path.last + 1, 0);
}

#endif /* CONSET_TREE_H */
