// SPDX-License-Identifier: GPL-2.0
/* "hash" as a map from u64 to u64. The algorithm is in hash.h. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	1

#include "../registry.h"
#include "hash.h"

int conset_hash_store(void *root, u64 key, struct conset_change *change,
		      struct conset_update *update)
{
	const union element element = { .words = { key, change->value } };

	return hash_store(root, element, change, update);
}

int conset_hash_erase(void *root, u64 key, struct conset_change *change,
		      struct conset_update *update)
{
	return hash_erase(root, key, change, update);
}

struct conset_found conset_hash_lookup(void *root, u64 key)
{
	return hash_lookup(root, key);
}

static bool map_contains(void *root, u64 key)
{
	return conset_hash_lookup(root, key).is_present;
}

const struct conset_algo conset_hash_map = {
	HASH_ALGO,
	.type = CONSET_TYPE_MAP,
	.store = conset_hash_store,
	.erase = conset_hash_erase,
	.contains = map_contains,
	.lookup = conset_hash_lookup,
};
