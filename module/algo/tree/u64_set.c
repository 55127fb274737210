// SPDX-License-Identifier: GPL-2.0
/* "tree" as a set of u64 keys. The algorithm is in tree.h. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	0

#include "../registry.h"
#include "batch.h"

int conset_tree_add(void *anchor, u64 key, struct conset_update *update)
{
	return tree_add(anchor, (union element){ .key = key }, update);
}

bool conset_tree_remove(void *anchor, u64 key, struct conset_update *update)
{
	return tree_remove(anchor, key, update);
}

bool conset_tree_contains(void *anchor, u64 key)
{
	return tree_contains(anchor, key);
}

static bool offer_key(union element element, void *scan)
{
	return conset_scan_offer(scan, element.key);
}

static void scan_keys(void *anchor, struct conset_scan *scan)
{
	tree_scan(anchor, scan->cursor, offer_key, scan);
}

const struct conset_algo conset_tree = {
	.name = "tree",
	.summary = "a B+tree; search without locks, then lock one leaf",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_BLOCKING,
	.default_capacity = WIDE_DEFAULT_CAPACITY,
	.max_capacity = 1U << 30,
	.root_size = sizeof(struct tree_node),
	.node_size = sizeof(struct tree_node),
	.nodes_have_links = true,
	.scales = true,
	.init = tree_init,
	.destroy = tree_destroy,
	.add = conset_tree_add,
	.remove = conset_tree_remove,
	.contains = conset_tree_contains,
	.contains_many = tree_contains_many,
	.warm = tree_warm,
	.next = tree_next,
	.remove_ge = tree_remove_ge,
	.scan = scan_keys,
};
