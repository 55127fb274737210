// SPDX-License-Identifier: GPL-2.0
/* "hash" as a map from u64 to u64, and so as a set of keys with deadlines. See hash.h. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	1

#include "../registry.h"
#include "../sweep.h"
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
	return hash_erase(root, key, change, false, update);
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

/* A key goes only if it still has the deadline that was seen, so a refresh is never lost. */
static void hash_sweep(void *root, struct conset_sweep *sweep, struct conset_update *update)
{
	struct conset_scan *scan = &sweep->scan;
	u64 words[CONSET_SWEEP_STEP][ELEMENT_WORDS];

	scan->keys = words[0];
	scan->room = CONSET_SWEEP_STEP;
	scan->count = 0;
	scan->more = false;
	hash_scan(root, scan);
	scan->keys = NULL;
	for (unsigned int i = 0; i < scan->count; i++) {
		struct conset_change change = { CONSET_IF_EQUAL, .expected = words[i][1] };

		if (conset_sweep_judge(sweep, change.expected))
			sweep->nr_removed += !hash_erase(root, words[i][0], &change, true, update);
	}
	sweep->is_done = !scan->more && !scan->is_paused;
}

const struct conset_algo conset_hash_expiring = {
	HASH_ALGO,
	.store = conset_hash_store,
	.erase = conset_hash_erase,
	.contains = map_contains,
	.lookup = conset_hash_lookup,
	.sweep = hash_sweep,
};
