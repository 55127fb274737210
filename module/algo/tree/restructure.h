/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Restructuring the tree. Each step locks the nodes that it replaces and the node
 * above them, checks that they are still linked, and takes effect in one store.
 *
 *	split	one node becomes two, under a copy of their parent
 *	merge	two become one, likewise
 *	unlink	a leaf goes, and a neighbour inherits its range. This allocates
 *		nothing, so a removal never fails.
 *
 * A parent that would be left with one child is replaced by that child, so a path
 * may skip levels. If a node below such a gap splits, its halves get a new parent
 * of their own, as the root's halves do. So an inner node gains children only by
 * splits one level below, which keeps the height logarithmic in the number of adds.
 */
#ifndef CONSET_TREE_RESTRUCTURE_H
#define CONSET_TREE_RESTRUCTURE_H

#include <linux/string.h>

#include "node.h"

/* The nodes that one split allocates: two halves and a parent. */
#define TREE_SPLIT_NODES 3

/* At least the larger of the two, as a constant expression. */
#define TREE_MAX_ENTRIES (TREE_SLOTS | TREE_FANOUT)

static struct tree_node *build_node(struct tree_node *node, unsigned int level,
				    const struct tree_entry *entries, unsigned int count)
{
	atomic64_set(&node->state, BIT(count) - 1);
	spin_lock_init(&node->lock);
	node->level = level;
	node->dead = false;
	node->is_sorted = true;

	for (unsigned int i = 0; i < max_entries(node); i++) {
		const union element unused = { .key = ELEMENT_KEY_MAX };
		const union element element = i < count ? entries[i].element : unused;

		if (!level) {
			node->elements[i] = element;
			continue;
		}
		RCU_INIT_POINTER(node->children[i], i < count ? entries[i].child : NULL);
		if (i)
			node->lows[i - 1] = element.key;
	}
	return node;
}

/* Lists a locked node's entries in order. The key of an inner node's first entry is not used. */
static unsigned int get_entries(const struct tree_node *node, struct tree_entry *entries)
{
	unsigned int count = 0;

	if (!node->level)
		return sorted_elements(node, occupied(node), entries);
	for (u32 rest = occupied(node); rest; rest &= rest - 1) {
		const unsigned int slot = __ffs(rest);

		entries[count++] = (struct tree_entry){
			.key = slot ? node->lows[slot - 1] : 0,
			.child = child_at(node, slot),
		};
	}
	return count;
}

static bool links_to(const struct tree_node *parent, unsigned int slot,
		     const struct tree_node *child)
{
	lockdep_assert_held(&parent->lock);
	return !parent->dead && occupied(parent) & BIT(slot) && child_at(parent, slot) == child;
}

/* Returns whether the path still holds. Either way, unlock_ancestors() follows. */
static bool lock_ancestors(const struct tree_path *path)
	__acquires(parent) __acquires(grandparent)
{
	spin_lock_nested(&path->parent->lock, TREE_LOCK_PARENT);
	spin_lock_nested(&path->grandparent->lock, TREE_LOCK_GRANDPARENT);
	return links_to(path->parent, path->slot, path->node) &&
	       links_to(path->grandparent, path->parent_slot, path->parent);
}

static void unlock_ancestors(const struct tree_path *path)
	__releases(parent) __releases(grandparent)
{
	spin_unlock(&path->grandparent->lock);
	spin_unlock(&path->parent->lock);
}

/*
 * Comes before the store that takes the node out of the tree, which is a release. So whoever
 * sees that store, or a later change, also sees this. Pairs with lookup_in(); tree-batch.litmus.
 */
static void mark_dead(struct tree_node *node)
{
	WRITE_ONCE(node->dead, true);
}

static void replace_parent(const struct tree_path *path, struct tree_node *successor,
			   struct conset_update *update)
{
	mark_dead(path->parent);
	/* Pairs with child_at(); publish.litmus, tree-batch.litmus. */
	rcu_assign_pointer(path->grandparent->children[path->parent_slot], successor);
	conset_retire(update, path->parent);
}

static void rebuild_parent(const struct tree_path *path, const struct tree_entry *entries,
			   unsigned int count, struct conset_update *update)
{
	struct tree_node *copy = conset_take_node(update);

	replace_parent(path, build_node(copy, path->parent->level, entries, count), update);
}

/* The index, among its parent's entries, of the path's node. */
static unsigned int entry_index(const struct tree_path *path)
{
	return hweight32(slots_below(occupied(path->parent), path->slot));
}

/* Builds the two halves of the path's node. Leaves halves[0].key as it is. */
static void build_halves(const struct tree_path *path, element_key_t key, struct tree_entry *halves,
			 struct conset_update *update)
{
	struct tree_entry entries[TREE_MAX_ENTRIES];
	const unsigned int count = get_entries(path->node, entries), level = path->node->level;
	/* A leaf of large elements has too few slots to spare two. */
	const unsigned int spare = !level && ELEMENT_WORDS > 2 ? 1 : 2;
	unsigned int cut = count / 2;

	/* If keys are added in order, one half gets no more of them, so leave it nearly full. */
	if (path->last == ELEMENT_KEY_MAX && key >= entries[count - 1].key)
		cut = count - spare;
	else if (!path->first && key < entries[1].key)
		cut = spare;

	halves[0].child = build_node(conset_take_node(update), level, entries, cut);
	halves[1].child = build_node(conset_take_node(update), level, entries + cut, count - cut);
	halves[1].key = entries[cut].key;
	/* A seek upwards from between the halves' keys then needs only one leaf. */
	if (TREE_SEEKS_UP && !level)
		halves[1].key = entries[cut - 1].key + 1;
}

static bool is_full(const struct tree_node *node)
{
	return nr_entries(node) == max_entries(node);
}

static void split_under_new_parent(const struct tree_path *path, element_key_t key,
				   struct conset_update *update)
{
	struct tree_entry halves[2] = {};

	spin_lock_nested(&path->parent->lock, TREE_LOCK_PARENT);
	if (links_to(path->parent, path->slot, path->node) && is_full(path->node)) {
		struct tree_node *parent = conset_take_node(update);

		build_halves(path, key, halves, update);
		build_node(parent, path->node->level + 1, halves, 2);
		mark_dead(path->node);
		/* Pairs with child_at(); publish.litmus, tree-batch.litmus. */
		rcu_assign_pointer(path->parent->children[path->slot], parent);
		conset_retire(update, path->node);
	}
	spin_unlock(&path->parent->lock);
}

/* The caller saw room in the parent. That still holds: no node gains a child in place. */
static void split_under_copy(const struct tree_path *path, element_key_t key,
			     struct conset_update *update)
{
	if (lock_ancestors(path) && is_full(path->node)) {
		struct tree_entry entries[TREE_FANOUT];
		const unsigned int count = get_entries(path->parent, entries);
		const unsigned int at = entry_index(path);

		memmove(&entries[at + 1], &entries[at], (count - at) * sizeof(*entries));
		build_halves(path, key, &entries[at], update);
		mark_dead(path->node);
		rebuild_parent(path, entries, count + 1, update);
		conset_retire(update, path->node);
	}
	unlock_ancestors(path);
}

static bool skips_levels(const struct tree_path *path)
{
	return path->parent->level > path->node->level + 1;
}

/*
 * Tries one split, to make room in the full leaf of @key. The caller has reserved
 * TREE_SPLIT_NODES. If the leaf's parent is full too, the parent is split first, and so on
 * upwards. So the tree is valid after every step.
 */
static void tree_split(struct tree_node *anchor, element_key_t key, struct conset_update *update)
{
	struct tree_path path = descend(anchor, key, 0);
	unsigned long flags;

	while (!skips_levels(&path) && is_full(path.parent))
		path = descend(anchor, key, path.parent->level);

	spin_lock_irqsave(&path.node->lock, flags);
	if (skips_levels(&path))
		split_under_new_parent(&path, key, update);
	else
		split_under_copy(&path, key, update);
	spin_unlock_irqrestore(&path.node->lock, flags);
}

/* Asks for room to spare, so that the next few adds do not split the merged node again. */
static bool fit_in_one(const struct tree_node *left, const struct tree_node *right)
{
	return left->level == right->level &&
	       nr_entries(left) + nr_entries(right) <= max_entries(left) - max_entries(left) / 4;
}

static struct tree_node *build_merged(const struct tree_node *left, struct tree_entry right,
				      struct tree_node *node)
{
	struct tree_entry entries[TREE_MAX_ENTRIES];
	const unsigned int seam = get_entries(left, entries);
	const unsigned int count = seam + get_entries(right.child, entries + seam);

	if (left->level)
		entries[seam].key = right.key;
	return build_node(node, left->level, entries, count);
}

static void merge_locked(const struct tree_path *path, struct conset_update *update)
{
	struct tree_entry entries[TREE_FANOUT];
	const unsigned int count = get_entries(path->parent, entries) - 1, at = entry_index(path);
	const struct tree_entry right = entries[at + 1];

	entries[at].child = build_merged(path->node, right, conset_take_node(update));
	memmove(&entries[at + 1], &entries[at + 2], (count - at - 1) * sizeof(*entries));
	mark_dead(path->node);
	mark_dead(right.child);
	if (count == 1)
		replace_parent(path, entries[0].child, update);
	else
		rebuild_parent(path, entries, count, update);
	conset_retire(update, path->node);
	conset_retire(update, right.child);
}

/* Merges two adjacent children. Slots are never reused, so they stay adjacent while linked. */
static bool try_merge(struct tree_path path, unsigned int left_slot, unsigned int right_slot,
		      struct conset_update *update)
{
	struct tree_node *right = child_at(path.parent, right_slot);
	unsigned long flags;
	bool valid;

	path.slot = left_slot;
	path.node = child_at(path.parent, left_slot);
	if (!fit_in_one(path.node, right) || conset_reserve_nodes(update, 2))
		return false;

	spin_lock_irqsave(&path.node->lock, flags);
	spin_lock_nested(&right->lock, TREE_LOCK_RIGHT);
	valid = lock_ancestors(&path) && links_to(path.parent, right_slot, right) &&
		fit_in_one(path.node, right);
	if (valid)
		merge_locked(&path, update);
	unlock_ancestors(&path);
	spin_unlock(&right->lock);
	spin_unlock_irqrestore(&path.node->lock, flags);
	return valid;
}

static void merge_with_neighbour(struct tree_path path, struct conset_update *update)
{
	const u32 slots = occupied(path.parent);
	const u32 below = slots_below(slots, path.slot), above = slots_above(slots, path.slot);

	if (!(below && try_merge(path, __fls(below), path.slot, update)) && above)
		try_merge(path, path.slot, __ffs(above), update);
}

/* Merges sparse nodes, from the leaf of @key upwards. If it fails, a later removal retries. */
static void tree_merge(struct tree_node *anchor, element_key_t key, struct conset_update *update)
{
	struct tree_path path = descend(anchor, key, 0);

	while (path.grandparent) {
		if (is_sparse(path.node))
			merge_with_neighbour(path, update);
		/* The parent may be a copy by now, with one child fewer. */
		if (nr_entries(path.parent) > sparse_limit(path.parent) + 1)
			break;
		path = descend(anchor, key, path.parent->level);
	}
}

/* The path's leaf is locked, and is not the root. Fails if the path no longer holds. */
static bool try_unlink(const struct tree_path *path, struct conset_update *update)
{
	const bool valid = lock_ancestors(path);

	if (valid) {
		const u32 others = occupied(path->parent) & ~BIT(path->slot);

		mark_dead(path->node);
		if (hweight32(others) > 1)
			toggle_slots(path->parent, BIT(path->slot));
		else
			replace_parent(path, child_at(path->parent, __ffs(others)), update);
		conset_retire(update, path->node);
	}
	unlock_ancestors(path);
	return valid;
}

static int tree_init(void *anchor, struct conset_update *update)
{
	struct tree_entry root = { .child = conset_alloc_node(update) };

	if (!root.child)
		return -ENOMEM;
	build_node(root.child, 0, NULL, 0);
	build_node(anchor, TREE_ANCHOR_LEVEL, &root, 1);
	return 0;
}

/* It recurses once for each level, and the height is logarithmic. */
static void tree_destroy(void *root, struct conset_update *update)
{
	const struct tree_node *node = root;

	for (u32 rest = node->level ? occupied(node) : 0; rest; rest &= rest - 1) {
		struct tree_node *child;

		child = rcu_dereference_protected(node->children[__ffs(rest)], true);
		tree_destroy(child, update);
		conset_free_node(update, child);
	}
}

#endif /* CONSET_TREE_RESTRUCTURE_H */
