// SPDX-License-Identifier: GPL-2.0
/*
 * Changes to the tree's shape. Each locks the nodes that it replaces and the one
 * above them, checks that they are still linked, and takes effect in one store.
 *
 *	split	one node becomes two, under a copy of their parent
 *	merge	two become one, likewise
 *	unlink	a leaf goes, and a neighbour inherits its range. This allocates
 *		nothing, so a removal never fails.
 *
 * A parent that would be left with one child is replaced by that child, so a path
 * may skip levels. A node that splits there, as the root does, gets a new parent
 * of its own. A level thus fills only by splits of the level below, which keeps
 * the height logarithmic in the number of adds.
 */
#include <linux/string.h>

#include "node.h"

/* Enough for either kind of node */
#define MAX_ENTRIES (TREE_SLOTS | TREE_FANOUT)

static struct tree_node *build(struct tree_node *node, unsigned int level,
			       const struct entry *entries, unsigned int count)
{
	atomic64_set(&node->state, BIT(count) - 1);
	spin_lock_init(&node->lock);
	node->level = level;
	node->dead = false;

	for (unsigned int i = 0; i < capacity(node); i++) {
		const u64 key = i < count ? entries[i].key : U64_MAX;

		if (!level) {
			node->keys[i] = key;
			continue;
		}
		RCU_INIT_POINTER(node->children[i], i < count ? entries[i].child : NULL);
		if (i)
			node->lows[i - 1] = key;
	}
	return node;
}

/* A locked node's keys, or its children and their lows. The first child's low means nothing. */
static unsigned int gather(const struct tree_node *node, struct entry *entries)
{
	unsigned int count = 0;

	if (!node->level)
		return sorted_keys(node, occupied(node), entries);
	for (u32 rest = occupied(node); rest; rest &= rest - 1) {
		const unsigned int slot = __ffs(rest);

		entries[count++] = (struct entry){ slot ? node->lows[slot - 1] : 0,
						   child_at(node, slot) };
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
static bool lock_ancestors(const struct path *path)
	__acquires(parent) __acquires(grandparent)
{
	spin_lock_nested(&path->parent->lock, LOCK_PARENT);
	spin_lock_nested(&path->grandparent->lock, LOCK_GRANDPARENT);
	return links_to(path->parent, path->slot, path->node) &&
	       links_to(path->grandparent, path->parent_slot, path->parent);
}

static void unlock_ancestors(const struct path *path)
	__releases(parent) __releases(grandparent)
{
	spin_unlock(&path->grandparent->lock);
	spin_unlock(&path->parent->lock);
}

static void bury(struct tree_node *node, struct conset_update *update)
{
	node->dead = true;
	conset_retire(update, &node->base);
}

static void replace_parent(const struct path *path, struct tree_node *successor,
			   struct conset_update *update)
{
	/* Pairs with child_at(). */
	rcu_assign_pointer(path->grandparent->children[path->parent_slot], successor);
	bury(path->parent, update);
}

static void rebuild_parent(const struct path *path, const struct entry *entries, unsigned int count,
			   struct conset_update *update)
{
	struct tree_node *copy = conset_take_node(update);

	replace_parent(path, build(copy, path->parent->level, entries, count), update);
}

/* The index, among its parent's entries, of the path's node. */
static unsigned int rank(const struct path *path)
{
	return hweight32(slots_below(occupied(path->parent), path->slot));
}

/* Fills halves[0].child, and halves[1]. */
static void halve(const struct path *path, u64 key, struct entry *halves,
		  struct conset_update *update)
{
	struct entry entries[MAX_ENTRIES];
	const unsigned int count = gather(path->node, entries), level = path->node->level;
	unsigned int cut = count / 2;

	/* A load in order never comes back, so leave the node behind it nearly full. */
	if (path->last == U64_MAX && key >= entries[count - 1].key)
		cut = count - 2;
	else if (path->is_leftmost && key < entries[1].key)
		cut = 2;

	halves[0].child = build(conset_take_node(update), level, entries, cut);
	halves[1].child = build(conset_take_node(update), level, entries + cut, count - cut);
	halves[1].key = entries[cut].key;
}

static bool is_full(const struct tree_node *node)
{
	return population(node) == capacity(node);
}

static void split_under_new_parent(const struct path *path, u64 key, struct conset_update *update)
{
	struct entry halves[2] = { 0 };

	spin_lock_nested(&path->parent->lock, LOCK_PARENT);
	if (links_to(path->parent, path->slot, path->node) && is_full(path->node)) {
		struct tree_node *parent = conset_take_node(update);

		halve(path, key, halves, update);
		build(parent, path->node->level + 1, halves, 2);
		/* Pairs with child_at(). */
		rcu_assign_pointer(path->parent->children[path->slot], parent);
		bury(path->node, update);
	}
	spin_unlock(&path->parent->lock);
}

/* The parent had room, and a node in the tree never gains a child. */
static void split_under_copy(const struct path *path, u64 key, struct conset_update *update)
{
	if (lock_ancestors(path) && is_full(path->node)) {
		struct entry entries[TREE_FANOUT];
		const unsigned int count = gather(path->parent, entries), at = rank(path);

		memmove(&entries[at + 1], &entries[at], (count - at) * sizeof(*entries));
		halve(path, key, &entries[at], update);
		rebuild_parent(path, entries, count + 1, update);
		bury(path->node, update);
	}
	unlock_ancestors(path);
}

static bool skips_levels(const struct path *path)
{
	return path->parent->level > path->node->level + 1;
}

/*
 * Tries one split towards room in a full leaf, with TREE_SPLIT_NODES reserved. It
 * starts with the highest full ancestor, so the tree is whole after every step.
 */
void conset_tree_split(struct tree_node *anchor, u64 key, struct conset_update *update)
{
	struct path path = descend(anchor, key, 0);

	while (!skips_levels(&path) && is_full(path.parent))
		path = descend(anchor, key, path.parent->level);

	spin_lock_bh(&path.node->lock);
	if (skips_levels(&path))
		split_under_new_parent(&path, key, update);
	else
		split_under_copy(&path, key, update);
	spin_unlock_bh(&path.node->lock);
}

/* With room to spare, so that the next few adds do not split them again. */
static bool fit_in_one(const struct tree_node *left, const struct tree_node *right)
{
	return left->level == right->level &&
	       population(left) + population(right) <= capacity(left) - capacity(left) / 4;
}

static struct tree_node *join(const struct tree_node *left, struct entry right,
			      struct tree_node *node)
{
	struct entry entries[MAX_ENTRIES];
	const unsigned int seam = gather(left, entries);
	const unsigned int count = seam + gather(right.child, entries + seam);

	if (left->level)
		entries[seam].key = right.key;
	return build(node, left->level, entries, count);
}

static void merge_locked(const struct path *path, struct conset_update *update)
{
	struct entry entries[TREE_FANOUT];
	const unsigned int count = gather(path->parent, entries) - 1, at = rank(path);
	const struct entry right = entries[at + 1];

	entries[at].child = join(path->node, right, conset_take_node(update));
	memmove(&entries[at + 1], &entries[at + 2], (count - at - 1) * sizeof(*entries));
	if (count == 1)
		replace_parent(path, entries[0].child, update);
	else
		rebuild_parent(path, entries, count, update);
	bury(path->node, update);
	bury(right.child, update);
}

/* Of the children in two slots that were neighbours, and so are while both stay. */
static bool try_merge(struct path path, unsigned int left_slot, unsigned int right_slot,
		      struct conset_update *update)
{
	struct tree_node *right = child_at(path.parent, right_slot);
	bool valid;

	path.slot = left_slot;
	path.node = child_at(path.parent, left_slot);
	if (!fit_in_one(path.node, right) || conset_reserve_nodes(update, 2))
		return false;

	spin_lock_bh(&path.node->lock);
	spin_lock_nested(&right->lock, LOCK_RIGHT);
	valid = lock_ancestors(&path) && links_to(path.parent, right_slot, right) &&
		fit_in_one(path.node, right);
	if (valid)
		merge_locked(&path, update);
	unlock_ancestors(&path);
	spin_unlock(&right->lock);
	spin_unlock_bh(&path.node->lock);
	return valid;
}

static void merge_with_neighbour(struct path path, struct conset_update *update)
{
	const u32 slots = occupied(path.parent);
	const u32 below = slots_below(slots, path.slot), above = slots_above(slots, path.slot);

	if (!(below && try_merge(path, __fls(below), path.slot, update)) && above)
		try_merge(path, path.slot, __ffs(above), update);
}

/* Merges what is sparse, from the leaf upwards. It may fail: a later removal tries again. */
void conset_tree_merge(struct tree_node *anchor, u64 key, struct conset_update *update)
{
	struct path path = descend(anchor, key, 0);

	while (path.grandparent) {
		if (is_sparse(path.node))
			merge_with_neighbour(path, update);
		/* The parent may be a copy by now, with one child fewer. */
		if (population(path.parent) > sparse_limit(path.parent) + 1)
			break;
		path = descend(anchor, key, path.parent->level);
	}
}

/* The leaf is locked and in the tree. Returns false if it is the root, which stays. */
bool conset_tree_unlink(struct tree_node *anchor, u64 key, struct conset_update *update)
{
	for (;;) {
		const struct path path = descend(anchor, key, 0);
		bool valid;

		if (!path.grandparent)
			return false;
		valid = lock_ancestors(&path);
		if (valid) {
			const u32 others = occupied(path.parent) & ~BIT(path.slot);

			if (hweight32(others) > 1)
				toggle_slots(path.parent, BIT(path.slot));
			else
				replace_parent(&path, child_at(path.parent, __ffs(others)), update);
			bury(path.node, update);
		}
		unlock_ancestors(&path);
		if (valid)
			return true;
	}
}

int conset_tree_init(void *anchor, struct conset_update *update)
{
	struct entry root = { .child = conset_alloc_node(update) };

	if (!root.child)
		return -ENOMEM;
	build(root.child, 0, NULL, 0);
	build(anchor, ANCHOR_LEVEL, &root, 1);
	return 0;
}

/* It recurses once for each level, and the height is logarithmic. */
void conset_tree_destroy(void *root, struct conset_update *update)
{
	const struct tree_node *node = root;

	for (u32 rest = node->level ? occupied(node) : 0; rest; rest &= rest - 1) {
		struct tree_node *child;

		child = rcu_dereference_protected(node->children[__ffs(rest)], true);
		conset_tree_destroy(child, update);
		conset_free_node(update, child);
	}
}
