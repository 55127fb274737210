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
 *
 * A heap that is destroyed has no readers, so its lists are freed at once. But an RCU
 * callback cannot be cancelled, so the empty heap stays until its last batch has ended.
 */
#include <linux/memcontrol.h>
#include <linux/moduleparam.h>
#include <linux/percpu.h>
#include <linux/refcount.h>
#include <linux/rwsem.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "compat.h"
#include "headroom.h"
#include "heap.h"

/*
 * On one CPU: a few grace periods of removes at full speed. From this limit adds
 * that may sleep wait, and from a multiple of it the others fail.
 */
static unsigned int backlog_kb = 4096;
module_param(backlog_kb, uint, 0644);
MODULE_PARM_DESC(backlog_kb, "Removed nodes, for each CPU and new set, before adds must wait");

#define ATOMIC_BACKLOG_FACTOR	8

/* Destroyed heaps that may await their batches, before whoever leaves one more must wait. */
#define MAX_LINGERING_HEAPS 256

struct conset_backlog {
	/* Of both lists. Whoever leaves it above zero must start a batch. */
	atomic_t length;
	struct llist_head gathering;
	struct llist_node *waiting;
	struct rcu_work work;
	struct conset_heap *heap;
	long nr_nodes;		/* allocated on this CPU, less those freed on it */
};

struct conset_heap {
	struct kmem_cache *cache;
	struct conset_backlog __percpu *backlogs;
	unsigned int node_size;
	unsigned int node_overhead;	/* what a cgroup is charged on top */
	int backlog_limit;		/* in nodes */
	atomic_t nr_long_backlogs;

	refcount_t refs ____cacheline_aligned_in_smp;	/* its owner's, and one for each batch */
	struct rw_semaphore freeing;	/* shared by batches; destroying shuts them out */
	bool is_destroyed;
	long footprint;			/* nodes and holes, when a batch was last freed */
	atomic_long_t nr_freed;		/* by all batches so far */
	wait_queue_head_t batch_freed;
	atomic_long_t array_bytes;
	/* kvfree_rcu() could sit on hundreds of megabytes for seconds. */
	struct conset_backlog retired_arrays;
};

struct array {
	struct conset_node node;
	struct conset_array base;
	size_t bytes;
};

static struct kmem_cache *caches[CONSET_NR_ALGOS] __ro_after_init;
static struct workqueue_struct *free_wq __ro_after_init;
static atomic_t nr_lingering_heaps;

static void start_batch(struct conset_backlog *backlog)
{
	/* Pairs with llist_add(): each node was unlinked before the grace period starts. */
	backlog->waiting = llist_del_all(&backlog->gathering);
	queue_rcu_work(free_wq, &backlog->work);
}

static __always_inline void retire(struct conset_heap *heap, struct conset_backlog *backlog,
				   struct conset_node *node)
{
	/* Before the node is listed, so that free_batch() never takes the length below zero. */
	const int length = atomic_inc_return(&backlog->length);

	llist_add(&node->retired, &backlog->gathering);
	if (length == 1) {
		refcount_inc(&heap->refs);
		start_batch(backlog);
	} else if (length == heap->backlog_limit) {
		atomic_inc(&heap->nr_long_backlogs);
	}
}

void conset_heap_retire(struct conset_heap *heap, struct conset_node *node)
{
	retire(heap, raw_cpu_ptr(heap->backlogs), node);
}

void conset_heap_retire_array(struct conset_heap *heap, struct conset_array *array)
{
	retire(heap, &heap->retired_arrays, &container_of(array, struct array, base)->node);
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

static int free_arrays(struct conset_heap *heap, struct llist_node *list)
{
	struct array *array, *next;
	int freed = 0;

	llist_for_each_entry_safe(array, next, list, node.retired) {
		conset_heap_free_array(heap, &array->base);
		freed++;
	}
	return freed;
}

static int free_waiting(struct conset_backlog *backlog)
{
	struct llist_node *list = backlog->waiting;
	struct conset_heap *heap = backlog->heap;

	backlog->waiting = NULL;
	return backlog == &heap->retired_arrays ? free_arrays(heap, list) : free_nodes(heap, list);
}

/* Returns whether that was the last reference. */
static bool put_heap(struct conset_heap *heap)
{
	if (!refcount_dec_and_test(&heap->refs))
		return false;
	free_percpu(heap->backlogs);
	kfree(heap);
	atomic_dec(&nr_lingering_heaps);
	return true;
}

/*
 * A slab page stays while any of its nodes does, so freeing leaves holes, which no one
 * counts. This guesses that they remain, up to three for every four nodes. That covers
 * what a growing set leaves behind, but not a set that has lost most of its keys.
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

/* Returns whether it has started the next batch. */
static bool free_batch(struct conset_backlog *backlog)
{
	struct conset_heap *heap = backlog->heap;
	int freed, left;

	WRITE_ONCE(heap->footprint, nodes_and_holes(heap));
	freed = free_waiting(backlog);
	WRITE_ONCE(heap->footprint, nodes_and_holes(heap));
	atomic_long_add(freed, &heap->nr_freed);

	/* Fully ordered: hands "waiting" over to retire() if none is left. */
	left = atomic_sub_return(freed, &backlog->length);
	if (left)
		start_batch(backlog);
	if (left < heap->backlog_limit && left + freed >= heap->backlog_limit)
		atomic_dec(&heap->nr_long_backlogs);
	/* Its barrier pairs with the waits in conset_heap_alloc_wait(). */
	if (wq_has_sleeper(&heap->batch_freed))
		wake_up_all(&heap->batch_freed);
	return left;
}

static void end_batch(struct work_struct *work)
{
	struct conset_backlog *backlog = container_of(to_rcu_work(work), typeof(*backlog), work);
	struct conset_heap *heap = backlog->heap;
	bool goes_on;

	down_read(&heap->freeing);
	goes_on = !heap->is_destroyed && free_batch(backlog);
	/* The next batch has this one's reference by now, but a work never runs beside itself. */
	up_read(&heap->freeing);
	if (!goes_on)
		put_heap(heap);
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
	void *node;

	if (!conset_machine_can_spare(heap->node_size, gfp))
		return NULL;
	node = kmem_cache_alloc(heap->cache, gfp);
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
	long start, nr_retired;
	void *node;

	if (wait_event_killable(heap->batch_freed, !has_long_backlog(heap)) &&
	    !(gfp & __GFP_NOFAIL))
		return NULL;

	/* Counted first, since a batch may be freed just as the allocation gives up. */
	start = atomic_long_read(&heap->nr_freed);
	nr_retired = conset_heap_retired(heap);
	node = alloc_node(heap, gfp);
	if (node || !nr_retired)
		return node;

	/* In a small cgroup, the backlog may be what took the memory. */
	wait_event_killable(heap->batch_freed, !conset_heap_retired(heap) ||
			    atomic_long_read(&heap->nr_freed) - start >= nr_retired);
	return alloc_node(heap, gfp);
}

/* For a node that no other thread can reach. */
void conset_heap_free(struct conset_heap *heap, void *node)
{
	kmem_cache_free(heap->cache, node);
	this_cpu_dec(heap->backlogs->nr_nodes);
}

struct conset_array *conset_heap_alloc_array(struct conset_heap *heap, size_t bytes, gfp_t gfp)
{
	struct array *array;

	if (!conset_machine_can_spare(bytes, gfp))
		return NULL;
	array = kmalloc(sizeof(*array), gfp);
	if (!array)
		return NULL;
	*array = (struct array){ .base.data = kvmalloc(bytes, gfp), .bytes = bytes };
	if (!array->base.data) {
		kfree(array);
		return NULL;
	}
	atomic_long_add(bytes, &heap->array_bytes);
	return &array->base;
}

void conset_heap_free_array(struct conset_heap *heap, struct conset_array *base)
{
	struct array *array = container_of(base, struct array, base);

	kvfree(base->data);
	atomic_long_sub(array->bytes, &heap->array_bytes);
	kfree(array);
}

u64 conset_heap_bytes(const struct conset_heap *heap)
{
	return (u64)nodes_and_holes(heap) * (heap->node_size + heap->node_overhead) +
	       atomic_long_read(&heap->array_bytes) + sizeof(*heap) +
	       num_possible_cpus() * sizeof(struct conset_backlog);
}

static void init_backlog(struct conset_backlog *backlog, struct conset_heap *heap)
{
	backlog->heap = heap;
	INIT_RCU_WORK(&backlog->work, end_batch);
}

struct conset_heap *conset_heap_create(unsigned int algo_index, gfp_t gfp)
{
	struct conset_heap *heap = kzalloc(sizeof(*heap), gfp);
	unsigned int cpu;

	if (!heap)
		return NULL;
	heap->backlogs = alloc_percpu_gfp(struct conset_backlog, gfp);
	if (!heap->backlogs) {
		kfree(heap);
		return NULL;
	}

	heap->cache = caches[algo_index];
	heap->node_size = kmem_cache_size(heap->cache);
	if (gfp & __GFP_ACCOUNT && !mem_cgroup_disabled())
		heap->node_overhead = sizeof(struct obj_cgroup *);
	heap->backlog_limit = clamp(READ_ONCE(backlog_kb), 4U, 1U << 20) * SZ_1K / heap->node_size;
	refcount_set(&heap->refs, 1);
	init_rwsem(&heap->freeing);
	init_waitqueue_head(&heap->batch_freed);
	init_backlog(&heap->retired_arrays, heap);
	for_each_possible_cpu(cpu)
		init_backlog(per_cpu_ptr(heap->backlogs, cpu), heap);
	return heap;
}

static void empty_backlog(struct conset_backlog *backlog)
{
	free_waiting(backlog);
	backlog->waiting = llist_del_all(&backlog->gathering);
	free_waiting(backlog);
}

/* A destroyed heap starts no further batch, so this ends every one of its own. */
static void wait_for_batches(void)
{
	rcu_barrier();
	flush_workqueue(free_wq);
}

/* Frees all that was retired. No reader may be left, and nothing may be retired later. */
void conset_heap_destroy(struct conset_heap *heap)
{
	unsigned int cpu;
	int nr_lingering;

	down_write(&heap->freeing);
	heap->is_destroyed = true;
	empty_backlog(&heap->retired_arrays);
	for_each_possible_cpu(cpu)
		empty_backlog(per_cpu_ptr(heap->backlogs, cpu));
	up_write(&heap->freeing);

	nr_lingering = atomic_inc_return(&nr_lingering_heaps);
	if (!put_heap(heap) && nr_lingering > MAX_LINGERING_HEAPS)
		wait_for_batches();
}

/* Every heap has been destroyed. */
void conset_heaps_exit(void)
{
	wait_for_batches();
	destroy_workqueue(free_wq);
	for (int i = 0; i < CONSET_NR_ALGOS; i++)
		kmem_cache_destroy(caches[i]);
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
