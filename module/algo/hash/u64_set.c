// SPDX-License-Identifier: GPL-2.0
/* "hash" as a set of u64 keys. The algorithm is in hash.h. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	0

#include "../registry.h"
#include "hash.h"

int conset_hash_add(void *root, u64 key, struct conset_update *update)
{
	return hash_add(root, (union element){ .key = key }, update);
}

bool conset_hash_remove(void *root, u64 key, struct conset_update *update)
{
	return hash_remove(root, key, update);
}

bool conset_hash_contains(void *root, u64 key)
{
	return hash_contains(root, key);
}

static_assert(ELEMENT_WORDS == 1, "the callers of .scan have room for one word an element");

const struct conset_algo conset_hash = {
	.name = "hash",
	.summary = "buckets of cache-line nodes; resizes while in use",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_BLOCKING,
	.default_capacity = WIDE_DEFAULT_CAPACITY,
	.max_capacity = 1U << 27,
	.root_size = sizeof(struct hash_set),
	.node_size = sizeof(union { struct hash_node node; struct hash_table table; }),
	.nodes_have_links = true,
	.scales = true,
	.init = hash_init,
	.destroy = hash_destroy,
	.upkeep = hash_resize,
	.add = conset_hash_add,
	.remove = conset_hash_remove,
	.contains = conset_hash_contains,
	.contains_many = hash_contains_many,
	.warm = hash_warm,
	.scan = hash_scan,
};
