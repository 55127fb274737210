// SPDX-License-Identifier: GPL-2.0
/* "tree" as a set of u64 keys. The algorithm is in tree.h. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	0

#include "../registry.h"
#include "u64_keys.h"

int conset_tree_add(void *anchor, u64 key, struct conset_update *update)
{
	struct conset_change change = { CONSET_IF_ABSENT };

	return tree_store(anchor, (union element){ .key = key }, &change, update);
}

bool conset_tree_remove(void *anchor, u64 key, struct conset_update *update)
{
	struct conset_change change = { CONSET_IF_PRESENT };

	return !tree_erase(anchor, key, &change, update);
}

bool conset_tree_contains(void *anchor, u64 key)
{
	return tree_lookup(anchor, key).is_present;
}

const struct conset_algo conset_tree = {
	TREE_ALGO,
	.map = &conset_tree_map,
	.ip = &conset_tree_ip,
	.add = conset_tree_add,
	.remove = conset_tree_remove,
	.contains = conset_tree_contains,
};
