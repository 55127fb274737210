/* SPDX-License-Identifier: GPL-2.0 */
/* The calls on keys that are not exported. A map is a struct conset whose type says so. */
#ifndef CONSET_OPS_H
#define CONSET_OPS_H

#include <linux/indirect_call_wrapper.h>

#include "algo/order.h"
#include "algo/registry.h"
#include "set.h"

/* Makes a direct call if @function belongs to "hash" or "tree". */
#define CONSET_CALL(function, op, ...) \
	INDIRECT_CALL_2(function, conset_hash_##op, conset_tree_##op, __VA_ARGS__)

/*
 * These are for maps. So are the exported conset_next(), conset_prev(), conset_remove_between()
 * and conset_scan_range(), if each "key" has room for a value after it.
 */
int conset_store(struct conset *map, u64 key, struct conset_change *change, gfp_t gfp);
int conset_erase(struct conset *map, u64 key, struct conset_change *change);

struct host_update;
bool conset_sleep_for(struct conset *set, struct host_update *update, int err);

/* Its load of map->contents pairs with a replace; replace-publish.litmus. */
static __always_inline struct conset_found conset_lookup(struct conset *map, u64 key)
{
	const struct conset_algo *algo = map->kind.algo;
	struct conset_found found;

	rcu_read_lock();
	found = CONSET_CALL(algo->lookup, lookup, rcu_dereference(map->contents)->root, key);
	rcu_read_unlock();
	conset_order_loads();	/* calls-lookups.litmus */
	return found;
}

/* These are for both types. A set takes NULL for @values. */
void conset_lookup_many(struct conset *set, const u64 *keys, unsigned int count,
			unsigned long *found, u64 *values);
void conset_warm(struct conset *set, const u64 *keys, unsigned int count);

#endif /* CONSET_OPS_H */
