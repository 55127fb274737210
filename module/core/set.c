// SPDX-License-Identifier: GPL-2.0
/* A set as a whole: creating, measuring, clearing and destroying it. */
#include <linux/export.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "host.h"

/* Not the queue that frees nodes, since destroying a set waits for that one. */
static struct workqueue_struct *destroy_wq __ro_after_init;

/* Updates write to the root, so it shares its cache lines with nothing. */
static size_t root_bytes(const struct conset_algo *algo)
{
	return ALIGN(algo->root_size, SMP_CACHE_BYTES);
}

static void free_set(struct conset *set)
{
	conset_heap_destroy(&set->heap);
	conset_quota_destroy(&set->quota);
	kfree(set->root);
	kfree(set);
}

static void destroy_set(struct work_struct *work)
{
	struct conset *set = container_of(work, struct conset, destroy_work);
	struct update update = { .set = set };

	conset_clear(set);	/* a worker gets no signals */
	conset_stop_upkeep(set);
	if (set->algo->destroy)
		set->algo->destroy(set->root, &update.base);
	free_set(set);
}

static int init_root(struct conset *set)
{
	struct update update = { .set = set, .gfp = set->gfp };

	return set->algo->init ? set->algo->init(set->root, &update.base) : 0;
}

struct conset *conset_create_gfp(const struct conset_params *params, gfp_t gfp)
{
	const int index = conset_find_algo(params->algo);
	const struct conset_algo *algo;
	struct conset *set;

	if (index < 0)
		return ERR_PTR(index);
	algo = conset_algos[index];
	if (params->capacity > algo->max_capacity)
		return ERR_PTR(-ERANGE);

	set = kzalloc(sizeof(*set), gfp);
	if (!set)
		return ERR_PTR(-ENOMEM);
	set->algo = algo;
	set->gfp = gfp;
	INIT_DELAYED_WORK(&set->upkeep, conset_run_upkeep);
	INIT_WORK(&set->destroy_work, destroy_set);
	init_waitqueue_head(&set->takers);
	init_waitqueue_head(&set->pollers);

	set->root = kzalloc(root_bytes(algo), gfp);
	if (!set->root || conset_heap_init(&set->heap, index, gfp) ||
	    conset_quota_init(&set->quota, params->capacity ?: algo->default_capacity, gfp) ||
	    init_root(set)) {
		free_set(set);
		return ERR_PTR(-ENOMEM);
	}
	return set;
}

/**
 * conset_create() - Create an empty set.
 * @params: its algorithm and capacity; NULL for the defaults
 *
 * Context: Process context. May sleep.
 * Return: The set, to be released with conset_put(), or an ERR_PTR(): -ENOENT for
 * an unknown algorithm, -ERANGE for a capacity above its maximum, or -ENOMEM.
 */
struct conset *conset_create(const struct conset_params *params)
{
	static const struct conset_params defaults;

	return conset_create_gfp(params ?: &defaults, GFP_KERNEL);
}
EXPORT_SYMBOL_GPL(conset_create);

/**
 * conset_put() - Release a set.
 * @set: the set; NULL or an ERR_PTR() is ignored
 *
 * The caller's other calls on @set must have returned. The memory is freed in
 * the background, and the caller's module may be unloaded at once.
 *
 * Context: Process or softirq context. Does not sleep.
 */
void conset_put(struct conset *set)
{
	if (!IS_ERR_OR_NULL(set))
		queue_work(destroy_wq, &set->destroy_work);
}
EXPORT_SYMBOL_GPL(conset_put);

void conset_get_info(struct conset *set, struct conset_info *info)
{
	memset(info, 0, sizeof(*info));
	strscpy(info->algo, set->algo->name, sizeof(info->algo));
	info->size = conset_quota_used(&set->quota);
	info->capacity = set->quota.capacity;
	info->retired = conset_heap_retired(&set->heap);
	info->bytes = sizeof(*set) + root_bytes(set->algo) + conset_heap_bytes(&set->heap);
}

/* Fills the page that starts at page->cursor. */
void conset_scan(struct conset *set, struct conset_page *page)
{
	page->count = 0;
	page->more = false;
	rcu_read_lock();
	set->algo->scan(set->root, page);
	rcu_read_unlock();
}

/* Returns 0 or -EINTR. On a list each key is the first in its turn, so this is O(n). */
int conset_clear(struct conset *set)
{
	u64 keys[32];
	struct conset_page page = { .keys = keys, .room = ARRAY_SIZE(keys) };

	do {
		if (signal_pending(current))
			return -EINTR;
		conset_scan(set, &page);
		for (unsigned int i = 0; i < page.count; i++) {
			conset_remove(set, keys[i]);
			cond_resched();
		}
	} while (page.more);
	return 0;
}

int __init conset_sets_init(void)
{
	destroy_wq = alloc_workqueue("conset_destroy", WQ_UNBOUND, 0);
	return destroy_wq ? 0 : -ENOMEM;
}

/* Waits for the sets that are being destroyed. */
void conset_sets_exit(void)
{
	destroy_workqueue(destroy_wq);
}
