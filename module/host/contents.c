// SPDX-License-Identifier: GPL-2.0
/* Making a set's contents, and destroying them. */
#include <linux/slab.h>

#include "headroom.h"
#include "update.h"

/* Destroys the contents whose last reference was dropped by a caller that cannot sleep. */
static struct workqueue_struct *destroy_wq __ro_after_init;
static atomic_t nr_queued;

#define MAX_DESTROYERS	4
/* With more contents queued than this, a create first waits for them to be destroyed. */
#define MAX_QUEUED	64

static size_t own_bytes(const struct conset_algo *algo)
{
	return sizeof(struct conset_contents) + ALIGN(algo->root_size, SMP_CACHE_BYTES);
}

u32 conset_contents_size(struct conset_contents *contents)
{
	const struct conset_algo *algo = contents->algo;

	if (!algo->size)
		return conset_quota_used(&contents->quota);
	/* The cuts of an update in progress may exceed the capacity. */
	return min_t(u32, algo->size(contents->root), READ_ONCE(contents->quota.capacity));
}

u64 conset_contents_bytes(const struct conset_contents *contents)
{
	return own_bytes(contents->algo) + conset_backlog_own_bytes() +
	       conset_heap_bytes(contents->heap);
}

static void free_contents(struct conset_contents *contents)
{
	if (contents->backlog)
		conset_backlog_destroy(contents->backlog);
	if (contents->heap)
		conset_heap_destroy(contents->heap);
	conset_quota_destroy(&contents->quota);
	kfree(contents);
}

/* No call can reach the contents, so nothing is locked, unlinked or retired. */
static void destroy_contents(struct conset_contents *contents)
{
	struct host_update update = { .contents = contents };

	if (contents->algo->sweep)	/* first, since a sweep may ask for upkeep */
		conset_sweeper_stop(&contents->sweeper);
	conset_upkeep_stop(&contents->upkeep);
	contents->algo->destroy(contents->root, &update.base);
	free_contents(contents);
}

static void destroy_queued(struct work_struct *work)
{
	destroy_contents(container_of(work, struct conset_contents, destroy_work));
	atomic_dec(&nr_queued);
}

u64 conset_secret(struct conset_update *base, unsigned int index)
{
	return contents_of(base)->secrets.words[index];
}

static int init_root(struct conset_contents *contents)
{
	struct host_update update = { .contents = contents, .gfp = contents->gfp };

	return contents->algo->init ? contents->algo->init(contents->root, &update.base) : 0;
}

/* Returns empty contents with one reference, or NULL if there is no memory. */
struct conset_contents *conset_contents_create(const struct conset_algo *algo,
					       struct kmem_cache *cache, u32 capacity,
					       const struct conset_secrets *secrets, gfp_t gfp)
{
	struct conset_contents *contents;

	if (atomic_read(&nr_queued) > MAX_QUEUED)
		flush_workqueue(destroy_wq);
	/* One page is a rough size for an empty set's bookkeeping. */
	if (!conset_machine_can_spare(PAGE_SIZE, gfp))
		return NULL;
	contents = kzalloc(own_bytes(algo), gfp);
	if (!contents)
		return NULL;
	contents->algo = algo;
	contents->gfp = gfp;
	contents->secrets = *secrets;
	refcount_set(&contents->refs, 1);
	conset_upkeep_init(&contents->upkeep);
	INIT_WORK(&contents->destroy_work, destroy_queued);

	contents->heap = conset_heap_create(cache, algo->nodes_have_links, gfp);
	if (contents->heap)
		contents->backlog = conset_backlog_create(contents->heap, gfp);
	if (!contents->backlog || conset_quota_init(&contents->quota, capacity, gfp) ||
	    init_root(contents)) {
		free_contents(contents);
		return NULL;
	}
	if (algo->sweep)
		conset_sweeper_init(contents);
	return contents;
}

/* Does not sleep. A set may drop its reference only once no call can reach the contents. */
void conset_contents_put(struct conset_contents *contents)
{
	if (refcount_dec_and_test(&contents->refs)) {
		atomic_inc(&nr_queued);
		queue_work(destroy_wq, &contents->destroy_work);
	}
}

/* Like conset_contents_put(), but destroys the contents itself. May sleep. */
void conset_contents_put_sync(struct conset_contents *contents)
{
	might_sleep();
	if (refcount_dec_and_test(&contents->refs))
		destroy_contents(contents);
}

int __init conset_contents_init(void)
{
	int err;

	destroy_wq = alloc_workqueue("conset_destroy", WQ_UNBOUND, MAX_DESTROYERS);
	if (!destroy_wq)
		return -ENOMEM;
	err = conset_sweepers_init();
	if (err)
		destroy_workqueue(destroy_wq);
	return err;
}

/* Waits for the contents that are being destroyed. */
void conset_contents_exit(void)
{
	destroy_workqueue(destroy_wq);
	conset_sweepers_exit();
}
