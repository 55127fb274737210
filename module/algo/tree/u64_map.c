// SPDX-License-Identifier: GPL-2.0
/* "tree" as a map from u64 to u64. The algorithm is in tree.h. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	1

#include "../registry.h"
#include "u64_keys.h"

int conset_tree_store(void *anchor, u64 key, struct conset_change *change,
		      struct conset_update *update)
{
	const union element element = { .words = { key, change->value } };

	return tree_store(anchor, element, change, update);
}

int conset_tree_erase(void *anchor, u64 key, struct conset_change *change,
		      struct conset_update *update)
{
	return tree_erase(anchor, key, change, update);
}

struct conset_found conset_tree_lookup(void *anchor, u64 key)
{
	return tree_lookup(anchor, key);
}

static bool map_contains(void *anchor, u64 key)
{
	return conset_tree_lookup(anchor, key).is_present;
}

const struct conset_algo conset_tree_map = {
	TREE_ALGO,
	.type = CONSET_TYPE_MAP,
	.store = conset_tree_store,
	.erase = conset_tree_erase,
	.contains = map_contains,
	.lookup = conset_tree_lookup,
};
