// SPDX-License-Identifier: GPL-2.0
/* "hash" as a set of u64 keys. The algorithm is in hash.h. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	0

#include "../registry.h"
#include "hash.h"

int conset_hash_add(void *root, u64 key, struct conset_update *update)
{
	struct conset_change change = { CONSET_IF_ABSENT };

	return hash_store(root, (union element){ .key = key }, &change, update);
}

bool conset_hash_remove(void *root, u64 key, struct conset_update *update)
{
	struct conset_change change = { CONSET_IF_PRESENT };

	return !hash_erase(root, key, &change, false, update);
}

bool conset_hash_contains(void *root, u64 key)
{
	return hash_lookup(root, key).is_present;
}

const struct conset_algo conset_hash = {
	HASH_ALGO,
	.map = &conset_hash_map,
	.expiring = &conset_hash_expiring,
	.add = conset_hash_add,
	.remove = conset_hash_remove,
	.contains = conset_hash_contains,
};
