// SPDX-License-Identifier: GPL-2.0
/* rhashtable, by its inlined calls with constant parameters. */
#include <linux/rhashtable.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/version.h>

#include "subjects.h"

struct item {
	struct rcu_head rcu;
	struct rhash_head link;
	u64 key;
	u64 value[];	/* one in a map */
};

/* hash_key() and differs() are quicker than rhashtable's defaults, jhash2() and memcmp(). */
static __always_inline u32 hash_key(const void *key, u32 length, u32 seed)
{
	u64 state = *(const u64 *)key ^ seed;

	return next_random(&state);
}

static __always_inline int differs(struct rhashtable_compare_arg *arg, const void *item)
{
	return ((const struct item *)item)->key != *(const u64 *)arg->key;
}

static const struct rhashtable_params params = {
	.head_offset = offsetof(struct item, link),
	.key_offset = offsetof(struct item, key),
	.key_len = sizeof(u64),
	.hashfn = hash_key,
	.obj_cmpfn = differs,
	.automatic_shrinking = true,
};

/* A cache of its own, so that kmem_cache_destroy() warns of any leaked item. */
static struct kmem_cache *items ____cacheline_aligned;
/* Both are aligned, so that @items is not in the line of the count that every update writes. */
static struct rhashtable table ____cacheline_aligned;

static void *create(u32 size, size_t item_size)
{
	struct rhashtable_params sized = params;

	sized.nelem_hint = min_t(u32, size, U16_MAX);
	items = kmem_cache_create("conset_peers_rhashtable", item_size, 0, 0, NULL);
	if (items && !rhashtable_init(&table, &sized))
		return &table;
	kmem_cache_destroy(items);
	return NULL;
}

static void *table_create(const char *name, u32 size)
{
	return create(size, sizeof(struct item));
}

static void *map_create(const char *name, u32 size)
{
	return create(size, sizeof(struct item) + sizeof(u64));
}

static void table_destroy(void *set)
{
	rhashtable_destroy(set);
	rcu_barrier();
	kmem_cache_destroy(items);
}

static __always_inline bool table_contains(void *set, u64 key)
{
	return rhashtable_lookup_fast(set, &key, params);
}

static __always_inline bool map_contains(void *map, u64 key)
{
	const struct item *item;
	bool found;

	rcu_read_lock();
	item = rhashtable_lookup(map, &key, params);
	found = item && *item->value == value_of(key);
	rcu_read_unlock();
	return found;
}

static __always_inline bool add(void *set, u64 key, bool has_value)
{
	struct item *item;
	int err;

	if (table_contains(set, key))
		return false;
	item = kmem_cache_alloc(items, GFP_KERNEL);
	if (!item)
		return was_added(-ENOMEM, -EEXIST);
	item->key = key;
	if (has_value)
		*item->value = value_of(key);
	/* Both errors mean that rhashtable's resizer has fallen behind. */
	while (err = rhashtable_lookup_insert_fast(set, &item->link, params),
	       unlikely(err == -EBUSY || err == -ENOMEM))
		cond_resched();
	if (err)
		kmem_cache_free(items, item);
	return was_added(err, -EEXIST);
}

static __always_inline bool table_add(void *set, u64 key)
{
	return add(set, key, false);
}

static __always_inline bool map_add(void *map, u64 key)
{
	return add(map, key, true);
}

static void free_item(struct rcu_head *rcu)
{
	kmem_cache_free(items, container_of(rcu, struct item, rcu));
}

/* kfree_rcu() frees in batches, but Linux 6.1's kmem_cache_destroy() does not wait for it. */
static __always_inline void retire(struct item *item)
{
	if (LINUX_VERSION_MAJOR == 6 && LINUX_VERSION_PATCHLEVEL < 12)
		call_rcu(&item->rcu, free_item);
	else
		kfree_rcu(item, rcu);
}

static __always_inline bool table_remove(void *set, u64 key)
{
	struct item *item;
	bool removed;

	rcu_read_lock();
	item = rhashtable_lookup(set, &key, params);
	removed = item && !rhashtable_remove_fast(set, &item->link, params);
	rcu_read_unlock();
	if (removed)
		retire(item);
	return removed;
}

static void table_mix(struct worker *worker)
{
	run_mix(worker, table_add, table_remove, table_contains, bench_yield);
}

static void map_mix(struct worker *worker)
{
	run_mix(worker, map_add, table_remove, map_contains, bench_yield);
}

static bool needs_resize(struct rhashtable *ht)
{
	const struct bucket_table *buckets;
	bool needed;

	rcu_read_lock();
	buckets = rcu_dereference(ht->tbl);
	needed = rcu_access_pointer(buckets->future_tbl) || buckets->nest ||
		 rht_grow_above_75(ht, buckets);
	rcu_read_unlock();
	return needed;
}

/* nelem_hint has 16 bits, so a larger table has to grow. The resizer doubles it once a run. */
static void table_settle(void *set)
{
	do {
		schedule_work(&table.run_work);
		flush_work(&table.run_work);
	} while (needs_resize(&table));
	rcu_barrier();
}

const struct subject rhashtable_subject = {
	"rhashtable", SUBJECT_CALLS(table), .settle = table_settle
};

const struct subject rhashtable_map_subject = {
	"rhashtable-map", map_create, table_destroy, .add = map_add, .remove = table_remove,
	.contains = map_contains, .mix = map_mix, .settle = table_settle
};
