// SPDX-License-Identifier: GPL-2.0
/*
 * Harris's deferred freeing (section 6 of his paper), with RCU as its clock.
 *
 * Each CPU has two lists of a set's retired nodes. One batch waits for a grace
 * period while the next gathers:
 *
 *	retire -> gathering -> waiting -> (grace period) -> freed
 *
 * The retire that finds the backlog empty starts a batch, and freeing a batch
 * starts the next if any node is left. So batches grow with the load, and a quiet
 * CPU's last node needs no timer. Any CPU may serve any backlog, so hotplug needs
 * no care either. Retiring allocates nothing and cannot fail.
 *
 * Every retired node was once allocated, so holding back allocations bounds the
 * backlog. Each set has its own, so one set's churn never delays another's adds.
 */
#include <linux/delay.h>
#include <linux/moduleparam.h>
#include <linux/percpu.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

#include "compat.h"
#include "heap.h"

/*
 * On one CPU: a few grace periods of removes at full speed. From this limit adds
 * that may sleep wait, and from a multiple of it the others fail.
 */
static unsigned int backlog_kb = 4096;
module_param(backlog_kb, uint, 0644);
MODULE_PARM_DESC(backlog_kb, "Removed nodes, for each CPU and new set, before adds must wait");

#define ATOMIC_BACKLOG_FACTOR	8

/* How long an add that found no memory waits for retired nodes to give some back. */
#define DRAIN_TIMEOUT	(HZ / 2)

struct conset_backlog {
	/* Of both lists. Whoever leaves it above zero must start a batch. */
	atomic_t length;
	struct llist_head gathering;
	struct llist_node *waiting;
	struct rcu_work work;
	struct conset_heap *heap;
	long nr_nodes;		/* allocated on this CPU, less those freed on it */
};

struct array {
	struct conset_array base;
	size_t bytes;
	struct conset_heap *heap;
	struct rcu_work work;
};

static struct kmem_cache *caches[CONSET_NR_ALGOS] __ro_after_init;
static struct workqueue_struct *free_wq __ro_after_init;

static void start_batch(struct conset_backlog *backlog)
{
	/* Pairs with llist_add(): each node was unlinked before the grace period starts. */
	backlog->waiting = llist_del_all(&backlog->gathering);
	queue_rcu_work(free_wq, &backlog->work);
}

void conset_heap_retire(struct conset_heap *heap, struct conset_node *node)
{
	struct conset_backlog *backlog = raw_cpu_ptr(heap->backlogs);
	/* Before the node is listed, so that free_batch() never takes the length below zero. */
	const int length = atomic_inc_return(&backlog->length);

	llist_add(&node->retired, &backlog->gathering);
	if (length == 1)
		start_batch(backlog);
	else if (length == heap->backlog_limit)
		atomic_inc(&heap->nr_long_backlogs);
}

static int free_nodes(struct conset_heap *heap, struct llist_node *list)
{
	void *bulk[32];
	int freed = 0;

	while (list) {
		int count = 0;

		for (; list && count < ARRAY_SIZE(bulk); list = list->next)
			bulk[count++] = llist_entry(list, struct conset_node, retired);
		kmem_cache_free_bulk(heap->cache, count, bulk);
		this_cpu_sub(heap->backlogs->nr_nodes, count);
		freed += count;
		cond_resched();
	}
	return freed;
}

/*
 * A slab page stays while any of its nodes does, so freeing leaves holes. No one
 * counts those; this takes them to remain, up to three for every four nodes.
 */
static long nodes_and_holes(const struct conset_heap *heap)
{
	unsigned int cpu;
	long nodes = 0;

	for_each_possible_cpu(cpu)
		nodes += data_race(per_cpu_ptr(heap->backlogs, cpu)->nr_nodes);	/* a statistic */
	nodes = max(nodes, 0L);
	return clamp(READ_ONCE(heap->footprint), nodes, nodes + nodes * 3 / 4);
}

static void free_batch(struct work_struct *work)
{
	struct conset_backlog *backlog = container_of(to_rcu_work(work), typeof(*backlog), work);
	struct conset_heap *heap = backlog->heap;
	int freed, left;

	WRITE_ONCE(heap->footprint, nodes_and_holes(heap));
	freed = free_nodes(heap, backlog->waiting);
	WRITE_ONCE(heap->footprint, nodes_and_holes(heap));

	/* Fully ordered: hands "waiting" over to conset_heap_retire() if none is left. */
	left = atomic_sub_return(freed, &backlog->length);
	if (left)
		start_batch(backlog);
	if (left < heap->backlog_limit && left + freed >= heap->backlog_limit)
		atomic_dec(&heap->nr_long_backlogs);
	/* Its barrier pairs with the waits in conset_heap_alloc_wait(). */
	if (wq_has_sleeper(&heap->batch_freed))
		wake_up_all(&heap->batch_freed);
}

unsigned long conset_heap_retired(const struct conset_heap *heap)
{
	unsigned long sum = 0;
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		sum += atomic_read(&per_cpu_ptr(heap->backlogs, cpu)->length);
	return sum;
}

/* The count can dip below zero, when a decrement overtakes its increment. */
static bool has_long_backlog(const struct conset_heap *heap)
{
	return unlikely(atomic_read(&heap->nr_long_backlogs) > 0);
}

static bool has_full_backlog(const struct conset_heap *heap)
{
	const int most = ATOMIC_BACKLOG_FACTOR * heap->backlog_limit;
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		if (atomic_read(&per_cpu_ptr(heap->backlogs, cpu)->length) >= most)
			return true;
	return false;
}

static void *alloc_node(struct conset_heap *heap, gfp_t gfp)
{
	void *node = kmem_cache_alloc(heap->cache, gfp);

	if (node)
		this_cpu_inc(heap->backlogs->nr_nodes);
	return node;
}

/* Never sleeps. If @gfp allows sleeping it gives up early, for conset_heap_alloc_wait(). */
void *conset_heap_alloc_nowait(struct conset_heap *heap, gfp_t gfp)
{
	const bool may_sleep = gfpflags_allow_blocking(gfp);

	if (has_long_backlog(heap) && (may_sleep || has_full_backlog(heap)))
		return NULL;
	if (may_sleep)
		gfp = (gfp & ~(__GFP_DIRECT_RECLAIM | __GFP_NOFAIL)) | __GFP_NOWARN;
	return alloc_node(heap, gfp);
}

void *conset_heap_alloc_wait(struct conset_heap *heap, gfp_t gfp)
{
	void *node;

	if (wait_event_killable(heap->batch_freed, !has_long_backlog(heap)) &&
	    !(gfp & __GFP_NOFAIL))
		return NULL;

	node = alloc_node(heap, gfp);
	if (node || !conset_heap_retired(heap))
		return node;

	/* In a small cgroup, the backlog may be what took the memory. */
	wait_event_killable_timeout(heap->batch_freed, !conset_heap_retired(heap), DRAIN_TIMEOUT);
	return alloc_node(heap, gfp);
}

/* For a node that no other thread has seen. */
void conset_heap_free(struct conset_heap *heap, void *node)
{
	kmem_cache_free(heap->cache, node);
	this_cpu_dec(heap->backlogs->nr_nodes);
}

static void free_array(struct work_struct *work)
{
	struct array *array = container_of(to_rcu_work(work), struct array, work);

	kvfree(array->base.data);
	/* The last use of the heap. Pairs with conset_heap_destroy(). */
	atomic_long_sub_return_release(array->bytes, &array->heap->array_bytes);
	kfree(array);
}

struct conset_array *conset_heap_alloc_array(struct conset_heap *heap, size_t bytes, gfp_t gfp)
{
	struct array *array = kmalloc(sizeof(*array), gfp);

	if (!array)
		return NULL;
	*array = (struct array){ .base.data = kvmalloc(bytes, gfp), .bytes = bytes, .heap = heap };
	if (!array->base.data) {
		kfree(array);
		return NULL;
	}
	atomic_long_add(bytes, &heap->array_bytes);
	return &array->base;
}

/* kvfree_rcu() could sit on hundreds of megabytes for seconds. */
void conset_heap_retire_array(struct conset_array *base)
{
	struct array *array = container_of(base, struct array, base);

	INIT_RCU_WORK(&array->work, free_array);
	queue_rcu_work(free_wq, &array->work);
}

u64 conset_heap_bytes(const struct conset_heap *heap)
{
	return (u64)nodes_and_holes(heap) * kmem_cache_size(heap->cache) +
	       atomic_long_read(&heap->array_bytes) +
	       num_possible_cpus() * sizeof(struct conset_backlog);
}

int conset_heap_init(struct conset_heap *heap, unsigned int algo_index, gfp_t gfp)
{
	unsigned int cpu;

	heap->cache = caches[algo_index];
	heap->backlog_limit = clamp(READ_ONCE(backlog_kb), 4U, 1U << 20) * SZ_1K /
			      kmem_cache_size(heap->cache);
	atomic_set(&heap->nr_long_backlogs, 0);
	atomic_long_set(&heap->array_bytes, 0);
	heap->footprint = 0;
	init_waitqueue_head(&heap->batch_freed);
	heap->backlogs = alloc_percpu_gfp(struct conset_backlog, gfp);
	if (!heap->backlogs)
		return -ENOMEM;

	for_each_possible_cpu(cpu) {
		struct conset_backlog *backlog = per_cpu_ptr(heap->backlogs, cpu);

		backlog->heap = heap;
		INIT_RCU_WORK(&backlog->work, free_batch);
	}
	return 0;
}

/* Waits until all that was retired is freed. A zeroed heap will do too. */
void conset_heap_destroy(struct conset_heap *heap)
{
	unsigned int cpu;

	if (!heap->backlogs)
		return;
	/* Pairs with free_array(). */
	while (atomic_long_read_acquire(&heap->array_bytes))
		msleep(20);
	for_each_possible_cpu(cpu) {
		struct conset_backlog *backlog = per_cpu_ptr(heap->backlogs, cpu);

		/* Pairs with atomic_sub_return() in free_batch(). */
		while (atomic_read_acquire(&backlog->length))
			flush_rcu_work(&backlog->work);
		/* The last free_batch() may not have returned yet. */
		flush_work(&backlog->work.work);
	}
	free_percpu(heap->backlogs);
}

/* Every heap has been destroyed, so no RCU callback or work is left. */
void conset_heaps_exit(void)
{
	for (int i = 0; i < CONSET_NR_ALGOS; i++)
		kmem_cache_destroy(caches[i]);
	destroy_workqueue(free_wq);
}

int __init conset_heaps_init(void)
{
	/* Bound, so that nodes return to the slab on the CPU that retired them. */
	free_wq = alloc_workqueue("conset_free", WQ_PERCPU | WQ_MEM_RECLAIM | WQ_CPU_INTENSIVE, 0);
	if (!free_wq)
		return -ENOMEM;

	for (int i = 0; i < CONSET_NR_ALGOS; i++) {
		char name[sizeof("conset_") + CONSET_ALGO_NAME_LEN];

		snprintf(name, sizeof(name), "conset_%s", conset_algos[i]->name);
		caches[i] = kmem_cache_create(name, conset_algos[i]->node_size, 0, SLAB_NO_MERGE,
					      NULL);
		if (!caches[i]) {
			conset_heaps_exit();
			return -ENOMEM;
		}
	}
	return 0;
}
