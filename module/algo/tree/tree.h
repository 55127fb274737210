// SPDX-License-Identifier: GPL-2.0
/*
 * A B+tree with the lazy list's discipline: search without locks, then lock the
 * leaf and check that it is not dead. Its leaves are wide nodes (see wide.h).
 *
 *	anchor -> root -> ... -> grandparent -> parent -> leaf
 *
 * A node is never split or merged in place. reshape.c builds its successors
 * aside and publishes them with one store, and the old node keeps its contents.
 *
 * Invariant: the set is the keys of the reachable leaves, whose ranges tile the
 * keys. While a node is in the tree, its range can only grow. No leaf but the
 * root is empty, so the next key is in one of two leaves.
 *
 * Progress: lookups are lock-free. Updates block; most lock one leaf and no more.
 *
 * Linearization: an update at the store of the leaf's state word, or at the
 * unlinking of a leaf whose last key it removes. Every node that a search reaches
 * was in the tree at some time during it. So a lookup takes effect when it reads
 * the leaf or, if the leaf had left the tree by then, just before it left.
 */
#include "node.h"

/* What a reader saw in a leaf. */
struct sight {
	u64 state;
	u64 key;
	int slot;	/* of the key, or -1 */
};

static __always_inline bool is_unchanged(const struct tree_node *leaf, u64 state)
{
	wide_reread();
	return likely(load_state(leaf) == state);
}

static __always_inline struct sight look_for(const struct tree_node *leaf, u64 key)
{
	struct sight seen = { .key = key };

	do {
		seen.state = load_state(leaf);
		seen.slot = wide_find(leaf->keys, TREE_SLOTS, seen.state, key);
	} while (seen.slot >= 0 && !is_unchanged(leaf, seen.state));
	return seen;
}

static struct sight look_from(const struct tree_node *leaf, u64 from)
{
	struct sight seen;

	do {
		seen = (struct sight){ load_state(leaf), U64_MAX, -1 };
		for (u32 rest = seen.state; rest; rest &= rest - 1) {
			const u64 key = wide_load(&leaf->keys[__ffs(rest)]);

			if (key >= from && key <= seen.key) {
				seen.key = key;
				seen.slot = __ffs(rest);
			}
		}
	} while (!is_unchanged(leaf, seen.state));
	return seen;
}

bool conset_tree_contains(void *anchor, u64 key)
{
	return look_for(find_leaf(anchor, key), key).slot >= 0;
}

/* The second leaf has the answer if the first stayed in the tree, as it was, meanwhile. */
static bool tree_next(void *anchor, u64 from, u64 *key)
{
	struct sight first, seen;
	struct path path;

	do {
		path = descend(anchor, from, 0);
		first = look_from(path.node, from);
		seen = first;
		if (first.slot >= 0 || path.last == U64_MAX)
			break;
		conset_order_loads();
		seen = look_from(descend(anchor, path.last + 1, 0).node, from);
		conset_order_loads();
	} while (seen.slot < 0 || find_leaf(anchor, from) != path.node ||
		 !is_unchanged(path.node, first.state));

	if (seen.slot >= 0)
		*key = seen.key;
	return seen.slot >= 0;
}

/* Whether what was seen before the lock was taken still holds. */
static bool validate(const struct tree_node *leaf, struct sight seen)
{
	lockdep_assert_held(&leaf->lock);
	return likely(!leaf->dead && load_state(leaf) == seen.state);
}

static int try_insert(struct tree_node *leaf, struct sight seen, struct conset_update *update)
{
	int err;

	spin_lock_bh(&leaf->lock);
	err = validate(leaf, seen) ? conset_reserve(update, 0) : -EAGAIN;
	if (!err)
		toggle_slots(leaf, wide_fill(leaf->keys, seen.state, seen.key));
	spin_unlock_bh(&leaf->lock);
	return err;
}

int conset_tree_add(void *anchor, u64 key, struct conset_update *update)
{
	for (;;) {
		struct tree_node *leaf = find_leaf(anchor, key);
		const struct sight seen = look_for(leaf, key);
		int err;

		if (seen.slot >= 0)
			return -EEXIST;
		if (likely((u32)seen.state != BIT(TREE_SLOTS) - 1)) {
			err = try_insert(leaf, seen, update);
			if (err != -EAGAIN)
				return err;
		} else {
			err = conset_reserve(update, TREE_SPLIT_NODES);
			if (err)
				return err;
			conset_tree_split(anchor, key, update);
		}
	}
}

/* The leaf is locked. */
static bool try_erase(struct tree_node *anchor, struct tree_node *leaf, struct sight seen,
		      struct conset_update *update)
{
	if (!validate(leaf, seen))
		return false;
	if ((u32)seen.state != BIT(seen.slot) || !conset_tree_unlink(anchor, seen.key, update))
		toggle_slots(leaf, BIT(seen.slot));
	return true;
}

static bool try_remove(struct tree_node *anchor, struct tree_node *leaf, struct sight seen,
		       struct conset_update *update)
{
	bool removed;

	spin_lock_bh(&leaf->lock);
	removed = try_erase(anchor, leaf, seen, update);
	spin_unlock_bh(&leaf->lock);
	if (removed && is_sparse(leaf))
		conset_tree_merge(anchor, seen.key, update);
	return removed;
}

bool conset_tree_remove(void *anchor, u64 key, struct conset_update *update)
{
	for (;;) {
		struct tree_node *leaf = find_leaf(anchor, key);
		const struct sight seen = look_for(leaf, key);

		if (seen.slot < 0 || try_remove(anchor, leaf, seen, update))
			return seen.slot >= 0;
	}
}

/* Takes the next leaf's least key, holding the first so that no smaller one can arrive. */
static bool try_remove_after(struct tree_node *anchor, const struct path *path, struct sight *seen,
			     struct conset_update *update)
{
	struct tree_node *first = path->node, *second = first;
	bool removed = false;

	spin_lock_bh(&first->lock);
	if (validate(first, *seen))
		second = find_leaf(anchor, path->last + 1);
	/* The first may also have inherited that range. */
	if (second != first) {
		spin_lock_nested(&second->lock, LOCK_RIGHT);
		*seen = look_from(second, 0);
		removed = try_erase(anchor, second, *seen, update);
		spin_unlock(&second->lock);
	}
	spin_unlock_bh(&first->lock);
	if (removed && is_sparse(second))
		conset_tree_merge(anchor, seen->key, update);
	return removed;
}

static bool tree_remove_ge(void *anchor, u64 from, u64 *key, struct conset_update *update)
{
	for (;;) {
		const struct path path = descend(anchor, from, 0);
		struct sight seen = look_from(path.node, from);

		if (seen.slot < 0 && path.last == U64_MAX)
			return false;
		if (seen.slot >= 0 ? try_remove(anchor, path.node, seen, update) :
				     try_remove_after(anchor, &path, &seen, update)) {
			*key = seen.key;
			return true;
		}
	}
}

static bool scan_leaf(const struct tree_node *leaf, struct conset_scan *scan)
{
	struct entry entries[TREE_SLOTS];
	unsigned int count;
	u64 state;

	do {
		state = load_state(leaf);
		count = sorted_keys(leaf, state, entries);
	} while (!is_unchanged(leaf, state));

	for (unsigned int i = 0; i < count; i++)
		if (!conset_scan_offer(scan, entries[i].key))
			return false;
	return true;
}

static void tree_scan(void *anchor, struct conset_scan *scan)
{
	struct path path = descend(anchor, scan->cursor, 0);

	while (scan_leaf(path.node, scan) && path.last != U64_MAX)
		path = descend(anchor, path.last + 1, 0);
}

const struct conset_algo conset_tree = {
	.name = "tree",
	.summary = "a B+tree; search without locks, then lock one leaf",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_BLOCKING,
	.default_capacity = CONSET_WIDE_DEFAULT_CAPACITY,
	.max_capacity = 1U << 30,
	.root_size = sizeof(struct tree_node),
	.node_size = sizeof(struct tree_node),
	.scales = true,
	.init = conset_tree_init,
	.destroy = conset_tree_destroy,
	.add = conset_tree_add,
	.remove = conset_tree_remove,
	.contains = conset_tree_contains,
	.next = tree_next,
	.remove_ge = tree_remove_ge,
	.scan = tree_scan,
};
