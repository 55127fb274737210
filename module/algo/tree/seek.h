/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The tree's calls that follow the order of the keys: next, prev, the pop and the scan.
 *
 * No leaf but the root is empty. So if the leaf of "from" has no key in the wanted direction,
 * the answer is the nearest key of the adjacent leaf, provided that the first leaf stays
 * unchanged and in the tree meanwhile. A lookup checks that afterwards, and a pop locks it.
 */
#ifndef CONSET_TREE_SEEK_H
#define CONSET_TREE_SEEK_H

#include "tree.h"

/* A direction is the key at which it ends. */
#define TREE_UP		ELEMENT_KEY_MAX
#define TREE_DOWN	((element_key_t)0)

/*
 * A leaf is built sorted, and stays so while keys are only appended to it. A slot that is to be
 * appended to has the highest key, so even a torn read of it is in order.
 */
static inline void prepare_to_fill(struct tree_node *leaf, element_key_t key)
{
	const unsigned int slot = __ffs(~occupied(leaf));

	if (!leaf->is_sorted || (read_key(&leaf->elements[slot]) == ELEMENT_KEY_MAX &&
				 (!slot || read_key(&leaf->elements[slot - 1]) <= key)))
		return;
	WRITE_ONCE(leaf->is_sorted, false);
	/* A reader that has relied on the order tries again, as if a slot had been reused. */
	toggle_slots(leaf, 0);
}

/* Of @nr_keys keys that lie @step slots apart, counts those that are below @key. */
static __always_inline unsigned long count_below(const union element *first, const int step,
						 const int nr_keys, element_key_t key)
{
	unsigned long count = 0;

#pragma GCC unroll 16
	for (int i = 0; i < nr_keys; i++) {
		count += read_key(&first[i * step]) < key;
		OPTIMIZER_HIDE_VAR(count);	/* as in count_lows() */
	}
	return count;
}

/* Of a sorted leaf's @slots, keeps only the first whose key is at least @key. */
static __always_inline u32 first_from(const struct tree_node *leaf, u32 slots, element_key_t key)
{
	unsigned long slot = 3 * count_below(&leaf->elements[2], 3, TREE_SLOTS / 3, key);

	slot = min(slot, TREE_SLOTS - 2UL);
	slot += count_below(&leaf->elements[slot], 1, 2, key);
	slots &= ~0U << slot;
	return slots & -slots;
}

/*
 * Finds the leaf's first key on the way from @from to @end. Here and in tree_seek(), a snapshot is
 * never declared before it has its value: hardened kernels would zero it, with a slow "rep stos".
 */
static __always_inline struct leaf_snapshot snapshot_from(const struct tree_node *leaf,
							  element_key_t from, element_key_t end)
{
	for (;;) {
		const u64 state = load_state(leaf);
		union element found = { .words = {} };
		element_key_t nearest = end;
		u32 rest = state;
		int slot = -1;

		if (TREE_SEEKS_UP && end == TREE_UP && READ_ONCE(leaf->is_sorted))
			rest = first_from(leaf, rest, from);
		for (; rest; rest &= rest - 1) {
			const element_key_t key = read_key(&leaf->elements[__ffs(rest)]);

			if (end == TREE_UP ? from <= key && key <= nearest :
					     from >= key && key >= nearest) {
				nearest = key;
				slot = __ffs(rest);
			}
		}
		if (sizeof(found) > sizeof(found.key) && slot >= 0)
			found = read_element(&leaf->elements[slot]);
		else
			found.key = nearest;
		if (is_unchanged(leaf, state))
			return (struct leaf_snapshot){
				.state = state, .element = found, .slot = slot
			};
	}
}

/* Finds the tree's first key on the way from @from to @end, which is TREE_UP or TREE_DOWN. */
static __always_inline struct leaf_snapshot tree_seek(struct tree_node *anchor, element_key_t from,
						      element_key_t end)
{
	for (;;) {
		const struct tree_path path = descend(anchor, from, 0);
		element_key_t edge = end == TREE_UP ? path.last : path.first;
		struct leaf_snapshot seen = snapshot_from(path.node, from, end);
		const u64 first_state = seen.state;

		if (seen.slot >= 0 || edge == end)
			return seen;
		conset_order_loads();	/* tree-first-leaf.litmus */
		edge += end == TREE_UP ? 1 : -1;
		seen = snapshot_from(descend(anchor, edge, 0).node, from, end);
		conset_order_loads();	/* tree-second-leaf.litmus */
		if (seen.slot >= 0 && find_leaf(anchor, from) == path.node &&
		    is_unchanged(path.node, first_state))
			return seen;
	}
}

/*
 * Removes the next leaf's smallest key, unless that is above @to. The first leaf stays locked,
 * so no smaller key arrives. Returns false if the caller must start again.
 */
static inline bool try_remove_after(struct tree_node *anchor, const struct tree_path *path,
				    element_key_t to, struct leaf_snapshot *seen,
				    struct conset_update *update)
{
	struct tree_node *first = path->node, *second = first;
	unsigned long flags;
	bool is_done = false;

	spin_lock_irqsave(&first->lock, flags);
	if (validate(first, *seen))
		second = find_leaf(anchor, path->last + 1);
	/* The two are also the same if the first has inherited the range of the next. */
	if (second != first) {
		spin_lock_nested(&second->lock, TREE_LOCK_RIGHT);
		*seen = snapshot_from(second, 0, TREE_UP);
		is_done = seen->key > to || try_erase(anchor, second, *seen, update);
		spin_unlock(&second->lock);
	}
	spin_unlock_irqrestore(&first->lock, flags);
	if (is_done && seen->key <= to && is_sparse(second))
		tree_merge(anchor, seen->key, update);
	return is_done;
}

/* Removes the smallest key from @from to @to. The result has no slot if there is none. */
static inline struct leaf_snapshot tree_pop(struct tree_node *anchor, element_key_t from,
					    element_key_t to, struct conset_update *update)
{
	struct leaf_snapshot seen;
	bool is_done;

	do {
		const struct tree_path path = descend(anchor, from, 0);

		seen = snapshot_from(path.node, from, TREE_UP);
		if (seen.slot >= 0)
			is_done = seen.key > to || try_remove(anchor, path.node, seen, update);
		else
			is_done = path.last >= to ||
				  try_remove_after(anchor, &path, to, &seen, update);
	} while (!is_done);

	if (seen.key > to)
		seen.slot = -1;
	return seen;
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

#endif /* CONSET_TREE_SEEK_H */
