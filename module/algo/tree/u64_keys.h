/* SPDX-License-Identifier: GPL-2.0 */
/* The part of struct conset_algo that the tree's set and map of u64 keys share. */
#ifndef CONSET_TREE_U64_KEYS_H
#define CONSET_TREE_U64_KEYS_H

#include "batch.h"
#include "seek.h"

static __always_inline bool report(struct leaf_snapshot seen, u64 *element)
{
	if (seen.slot < 0)
		return false;
	element[0] = seen.key;
	if (ELEMENT_DATA_WORDS)
		element[1] = value_of(seen.element);
	return true;
}

static bool tree_next(void *anchor, u64 from, u64 *element)
{
	return report(tree_seek(anchor, from, TREE_UP), element);
}

static bool tree_prev(void *anchor, u64 from, u64 *element)
{
	return report(tree_seek(anchor, from, TREE_DOWN), element);
}

static bool tree_remove_between(void *anchor, u64 from, u64 to, u64 *element,
				struct conset_update *update)
{
	return report(tree_pop(anchor, from, to, update), element);
}

static bool offer(union element element, void *scan)
{
	return conset_scan_offer_element(scan, element.words, ELEMENT_WORDS);
}

static void scan_page(void *anchor, struct conset_scan *scan)
{
	tree_scan(anchor, scan->cursor, offer, scan);
}

#define TREE_ALGO								\
	.name = "tree",								\
	.summary = "a B+tree; search without locks, then lock one leaf",	\
	.lookups = CONSET_LOCK_FREE,						\
	.updates = CONSET_BLOCKING,						\
	.default_capacity = WIDE_DEFAULT_CAPACITY,				\
	.max_capacity = (1U << 30) / ELEMENT_WORDS,				\
	.root_size = sizeof(struct tree_node),					\
	.node_size = sizeof(struct tree_node),					\
	.nodes_have_links = true,						\
	.scales = true,								\
	.locks_irqs_off = true,							\
	.init = tree_init,							\
	.destroy = tree_destroy,						\
	.contains_many = tree_contains_many,					\
	.warm = tree_warm,							\
	.next = tree_next,							\
	.prev = tree_prev,							\
	.remove_between = tree_remove_between,					\
	.scan = scan_page

#endif /* CONSET_TREE_U64_KEYS_H */
