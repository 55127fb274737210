// SPDX-License-Identifier: GPL-2.0
/* Making a set's contents, and destroying them in the background. */
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "host.h"

/* Not the queue that frees nodes, since destroying contents waits for that one. */
static struct workqueue_struct *destroy_wq __ro_after_init;

static size_t own_bytes(const struct conset_algo *algo)
{
	return sizeof(struct conset_contents) + ALIGN(algo->root_size, SMP_CACHE_BYTES);
}

u64 conset_contents_bytes(const struct conset_contents *contents)
{
	return own_bytes(contents->algo) + conset_heap_bytes(&contents->heap);
}

static void free_contents(struct conset_contents *contents)
{
	conset_heap_destroy(&contents->heap);
	conset_quota_destroy(&contents->quota);
	kfree(contents);
}

/* On a list each key is the first in its turn, so this is O(n). */
static void remove_all(struct conset_contents *contents)
{
	u64 keys[32];
	struct conset_page page = { .keys = keys, .room = ARRAY_SIZE(keys) };

	do {
		rcu_read_lock();
		conset_contents_scan(contents, &page);
		for (unsigned int i = 0; i < page.count; i++)
			conset_contents_remove(contents, keys[i]);
		rcu_read_unlock();
		cond_resched();
	} while (page.more);
}

static void destroy_contents(struct work_struct *work)
{
	struct conset_contents *contents = container_of(work, typeof(*contents), destroy_work);
	struct update update = { .contents = contents };

	remove_all(contents);
	conset_stop_upkeep(contents);
	if (contents->algo->destroy)
		contents->algo->destroy(contents->root, &update.base);
	free_contents(contents);
}

static int init_root(struct conset_contents *contents)
{
	struct update update = { .contents = contents, .gfp = contents->gfp };

	return contents->algo->init ? contents->algo->init(contents->root, &update.base) : 0;
}

/* Returns empty contents with one reference, or NULL if there is no memory. */
struct conset_contents *conset_contents_create(const struct conset_kind *kind, gfp_t gfp)
{
	const struct conset_algo *algo = conset_algos[kind->algo_index];
	struct conset_contents *contents = kzalloc(own_bytes(algo), gfp);

	if (!contents)
		return NULL;
	contents->algo = algo;
	contents->gfp = gfp;
	memcpy(contents->secrets, kind->secrets, sizeof(contents->secrets));
	refcount_set(&contents->refs, 1);
	INIT_DELAYED_WORK(&contents->upkeep, conset_run_upkeep);
	INIT_WORK(&contents->destroy_work, destroy_contents);

	if (conset_heap_init(&contents->heap, kind->algo_index, gfp) ||
	    conset_quota_init(&contents->quota, kind->capacity, gfp) || init_root(contents)) {
		free_contents(contents);
		return NULL;
	}
	return contents;
}

/* A set drops its reference only once no call can reach the contents through it. */
void conset_contents_put(struct conset_contents *contents)
{
	if (refcount_dec_and_test(&contents->refs))
		queue_work(destroy_wq, &contents->destroy_work);
}

int __init conset_contents_init(void)
{
	destroy_wq = alloc_workqueue("conset_destroy", WQ_UNBOUND, 0);
	return destroy_wq ? 0 : -ENOMEM;
}

/* Waits for the contents that are being destroyed. */
void conset_contents_exit(void)
{
	destroy_workqueue(destroy_wq);
}
