// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "footprint.h"

/* Bytes per key, chains included, in a table that is just about to grow. */
#define HASH_BYTES_PER_KEY 16
/* Bytes per key in full leaves, inner nodes included. A range of addresses takes no less. */
#define TREE_BYTES_PER_KEY 9

static uint64_t bytes_per_key(const struct named_set *set)
{
	const uint64_t value = is_map(set) || expires_keys(set) ? sizeof(uint64_t) : 0;
	struct conset_algo_info algo;

	if (!strcmp(set->entry.algo, "hash"))
		return HASH_BYTES_PER_KEY + value;
	if (!strcmp(set->entry.algo, "tree"))
		return TREE_BYTES_PER_KEY + value;
	/* A list has a node for each key. */
	for (unsigned int i = 0; !conset_get_algo(set->fd, i, &algo); i++)
		if (!strcmp(set->entry.algo, algo.name))
			return algo.node_size;
	return 0;
}

uint64_t footprint_of_keys(const struct named_set *set, uint64_t count)
{
	return count * bytes_per_key(set);
}

/* The new keys may fit in memory that the set already has. */
uint64_t footprint_of_growth(const struct named_set *set, uint64_t count)
{
	const uint64_t per_key = bytes_per_key(set);
	const uint64_t total = (set->entry.size + count) * per_key;

	return total > set->entry.bytes ? MIN(total - set->entry.bytes, count * per_key) : 0;
}
