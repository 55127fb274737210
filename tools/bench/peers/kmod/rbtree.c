// SPDX-License-Identifier: GPL-2.0
/* An rbtree behind a spinlock. */
#include <linux/rbtree.h>
#include <linux/slab.h>
#include <linux/spinlock.h>

#include "subjects.h"

struct item {
	struct rb_node link;
	u64 key;
};

/* A cache of its own, so that kmem_cache_destroy() warns of any leaked item. */
static struct kmem_cache *items;
static DEFINE_SPINLOCK(tree_lock);
static struct rb_root root;

static void *rbtree_create(const char *name, u32 size)
{
	items = kmem_cache_create("conset_peers_rbtree", sizeof(struct item), 0, 0, NULL);
	return items ? &root : NULL;
}

static void rbtree_destroy(void *set)
{
	kmem_cache_destroy(items);
}

/* Returns the link to the key's item, or the empty link where the key belongs. */
static __always_inline struct rb_node **find_link(struct rb_root *tree, u64 key,
						  struct rb_node **parent)
{
	struct rb_node **link = &tree->rb_node;

	for (*parent = NULL; *link;) {
		const u64 here = rb_entry(*link, struct item, link)->key;

		if (here == key)
			break;
		*parent = *link;
		link = key < here ? &(*link)->rb_left : &(*link)->rb_right;
	}
	return link;
}

static __always_inline bool rbtree_contains(void *set, u64 key)
{
	struct rb_node *parent;
	bool found;

	spin_lock(&tree_lock);
	found = *find_link(set, key, &parent);
	spin_unlock(&tree_lock);
	return found;
}

static __always_inline bool rbtree_add(void *set, u64 key)
{
	struct item *item = kmem_cache_alloc(items, GFP_KERNEL);
	struct rb_node *parent, **link;
	bool absent;

	if (!item)
		return was_added(-ENOMEM, -EEXIST);
	item->key = key;
	spin_lock(&tree_lock);
	link = find_link(set, key, &parent);
	absent = !*link;
	if (absent) {
		rb_link_node(&item->link, parent, link);
		rb_insert_color(&item->link, set);
	}
	spin_unlock(&tree_lock);
	if (!absent)
		kmem_cache_free(items, item);
	return absent;
}

static __always_inline bool rbtree_remove(void *set, u64 key)
{
	struct rb_node *parent, *node;

	spin_lock(&tree_lock);
	node = *find_link(set, key, &parent);
	if (node)
		rb_erase(node, set);
	spin_unlock(&tree_lock);
	if (node)
		kmem_cache_free(items, rb_entry(node, struct item, link));
	return node;
}

static void rbtree_mix(struct worker *worker)
{
	run_mix(worker, rbtree_add, rbtree_remove, rbtree_contains, bench_yield);
}

const struct subject rbtree_subject = { "rbtree", SUBJECT_CALLS(rbtree) };
