// SPDX-License-Identifier: GPL-2.0
/*
 * Harris's deferred freeing (section 6 of his paper), with RCU as its clock.
 *
 * Each CPU has a queue of a set's retired nodes, made of two lists. One batch waits
 * for a grace period while the next gathers:
 *
 *	retire -> gathering -> waiting -> (grace period) -> freed
 *
 * The retire that finds the queue empty starts a batch, and freeing a batch starts
 * the next if any node is left. So batches grow with the rate of removes, and the last
 * node on an idle CPU needs no timer. Any CPU may use any queue, so CPU hotplug needs
 * no handling. Retiring allocates nothing and cannot fail.
 *
 * Every retired node was once allocated, so delaying allocations bounds the backlog.
 * Each set has its own backlog, so one set's churn never delays another's adds.
 *
 * A set that is destroyed has no readers, so its lists are freed at once. But an RCU
 * callback cannot be cancelled, so the empty backlog lingers until its last batch ends.
 */
#include <linux/moduleparam.h>
#include <linux/percpu.h>
#include <linux/refcount.h>
#include <linux/rwsem.h>
#include <linux/sched.h>
#include <linux/sizes.h>
#include <linux/slab.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "backlog.h"
#include "compat.h"

/*
 * The default is what one CPU removes at full speed in a few grace periods. Once a queue is
 * this long, adds that may sleep wait. At ATOMIC_LIMIT_FACTOR times this, atomic adds fail.
 */
static unsigned int backlog_kb = 4096;
module_param(backlog_kb, uint, 0644);
MODULE_PARM_DESC(backlog_kb, "Removed nodes, for each CPU and new set, before adds must wait");

#define ATOMIC_LIMIT_FACTOR 8

/* With more destroyed backlogs lingering than this, a destroy waits for them to go. */
#define MAX_LINGERING 256

struct backlog_queue {
	/*
	 * Counts both lists. A batch starts when retire() raises it from 0, and when
	 * free_batch() leaves it above 0.
	 */
	atomic_t length;
	struct llist_head gathering;
	struct conset_tray *tray;	/* gathers instead, if the nodes have no links */
	struct llist_node *waiting;
	struct rcu_work work;
	struct conset_backlog *backlog;
};

struct conset_backlog {
	struct conset_heap *heap;	/* invalid once is_destroyed is set */
	struct backlog_queue __percpu *nodes;
	int limit;			/* backlog_kb, in nodes */
	atomic_t nr_long_queues;	/* those at or above the limit */

	refcount_t refs ____cacheline_aligned_in_smp;	/* its set's, and one for each batch */
	struct rw_semaphore freeing;	/* batches hold it for reading, destroy for writing */
	bool is_destroyed;
	atomic_long_t nr_freed;		/* by all batches so far */
	wait_queue_head_t batch_freed;
	/* Not kvfree_rcu(), which could hold hundreds of megabytes for seconds. */
	struct backlog_queue arrays;
};

static struct workqueue_struct *free_wq __ro_after_init;
static atomic_t nr_lingering;

static struct llist_node *take_gathered(struct backlog_queue *queue)
{
	return queue->tray ? conset_tray_take_all(queue->tray) : llist_del_all(&queue->gathering);
}

static void start_batch(struct backlog_queue *queue)
{
	/* Each node was unlinked before it was gathered, and so before this grace period. */
	queue->waiting = take_gathered(queue);
	queue_rcu_work(free_wq, &queue->work);	/* backlog-grace.litmus */
}

static __always_inline void retire(struct conset_backlog *backlog, struct backlog_queue *queue,
				   void *node)
{
	/*
	 * Count the node before listing it, so free_batch() never takes the length below zero.
	 * The barrier also pairs with wide_reread(): in a hash node, the link overlays a slot.
	 * See hash-retired.litmus.
	 */
	const int length = atomic_inc_return(&queue->length);

	if (queue->tray)
		conset_tray_add(queue->tray, node);
	else	/* pairs with take_gathered(); backlog-list.litmus */
		llist_add(&((struct conset_node *)node)->retired, &queue->gathering);
	if (length == 1) {
		refcount_inc(&backlog->refs);
		start_batch(queue);
	} else if (length == backlog->limit) {
		atomic_inc(&backlog->nr_long_queues);
	}
}

void conset_backlog_add_node(struct conset_backlog *backlog, void *node)
{
	retire(backlog, raw_cpu_ptr(backlog->nodes), node);
}

void conset_backlog_add_array(struct conset_backlog *backlog, struct conset_array *array)
{
	retire(backlog, &backlog->arrays,
	       &container_of(array, struct conset_heap_array, base)->node);
}

static int free_waiting(struct backlog_queue *queue)
{
	struct conset_backlog *backlog = queue->backlog;
	struct llist_node *list = queue->waiting;

	queue->waiting = NULL;
	if (queue == &backlog->arrays)
		return conset_heap_free_arrays(backlog->heap, list);
	return conset_heap_free_nodes(backlog->heap, list);
}

/* Returns whether it has started the next batch. */
static bool free_batch(struct backlog_queue *queue)
{
	struct conset_backlog *backlog = queue->backlog;
	int freed, left;

	conset_heap_update_footprint(backlog->heap);
	freed = free_waiting(queue);
	conset_heap_update_footprint(backlog->heap);
	atomic_long_add(freed, &backlog->nr_freed);

	/* Fully ordered. If no node is left, this hands queue->waiting over to retire(). */
	left = atomic_sub_return(freed, &queue->length);	/* backlog-handover.litmus */
	if (left)
		start_batch(queue);
	if (left < backlog->limit && left + freed >= backlog->limit)
		atomic_dec(&backlog->nr_long_queues);
	/* wq_has_sleeper() pairs with the two waits on batch_freed; backlog-wake.litmus. */
	if (wq_has_sleeper(&backlog->batch_freed))
		wake_up_all(&backlog->batch_freed);
	return left;
}

/* Returns whether that was the last reference. */
static bool put_backlog(struct conset_backlog *backlog)
{
	if (!refcount_dec_and_test(&backlog->refs))
		return false;
	free_percpu(backlog->nodes);
	kfree(backlog);
	atomic_dec(&nr_lingering);
	return true;
}

static void end_batch(struct work_struct *work)
{
	struct backlog_queue *queue = container_of(to_rcu_work(work), typeof(*queue), work);
	struct conset_backlog *backlog = queue->backlog;
	bool started_next;

	down_read(&backlog->freeing);
	started_next = !backlog->is_destroyed && free_batch(queue);
	/*
	 * The next batch inherits this batch's reference. It cannot drop that before this
	 * returns, since a work item never runs concurrently with itself.
	 */
	up_read(&backlog->freeing);
	if (!started_next)
		put_backlog(backlog);
}

unsigned long conset_backlog_nr_nodes(const struct conset_backlog *backlog)
{
	unsigned long sum = 0;
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		sum += atomic_read(&per_cpu_ptr(backlog->nodes, cpu)->length);
	return sum;
}

/* The count can dip below zero, when a decrement overtakes its increment. */
static bool has_long_queue(const struct conset_backlog *backlog)
{
	return unlikely(atomic_read(&backlog->nr_long_queues) > 0);
}

static bool has_full_queue(const struct conset_backlog *backlog)
{
	const int most = ATOMIC_LIMIT_FACTOR * backlog->limit;
	unsigned int cpu;

	for_each_possible_cpu(cpu)
		if (atomic_read(&per_cpu_ptr(backlog->nodes, cpu)->length) >= most)
			return true;
	return false;
}

/* Whether an allocation must wait or fail. A caller that cannot sleep has a higher limit. */
bool conset_backlog_is_too_long(const struct conset_backlog *backlog, bool may_sleep)
{
	return has_long_queue(backlog) && (may_sleep || has_full_queue(backlog));
}

/* Returns 0, or -ERESTARTSYS if the caller is killed. */
int conset_backlog_wait_until_short(struct conset_backlog *backlog)
{
	/* Pairs with free_batch(); backlog-wake.litmus. */
	return wait_event_killable(backlog->batch_freed, !has_long_queue(backlog));
}

struct conset_backlog_mark conset_backlog_mark(const struct conset_backlog *backlog)
{
	const long nr_freed = atomic_long_read(&backlog->nr_freed);

	return (struct conset_backlog_mark){ nr_freed, conset_backlog_nr_nodes(backlog) };
}

/* Waits until as many nodes are freed as were waiting at @mark, or the caller is killed. */
void conset_backlog_wait_until_freed(struct conset_backlog *backlog,
				     struct conset_backlog_mark mark)
{
	const long goal = mark.nr_freed + mark.nr_retired;

	/* Pairs with free_batch(); backlog-wake.litmus. */
	wait_event_killable(backlog->batch_freed, !conset_backlog_nr_nodes(backlog) ||
			    atomic_long_read(&backlog->nr_freed) >= goal);
}

size_t conset_backlog_own_bytes(void)
{
	return sizeof(struct conset_backlog) + num_possible_cpus() * sizeof(struct backlog_queue);
}

static void init_queue(struct backlog_queue *queue, struct conset_backlog *backlog)
{
	queue->backlog = backlog;
	INIT_RCU_WORK(&queue->work, end_batch);
}

/* Returns NULL if there is no memory. @heap must stay until conset_backlog_destroy() returns. */
struct conset_backlog *conset_backlog_create(struct conset_heap *heap, gfp_t gfp)
{
	struct conset_backlog *backlog = kzalloc(sizeof(*backlog), gfp);
	unsigned int cpu;

	if (!backlog)
		return NULL;
	backlog->nodes = alloc_percpu_gfp(struct backlog_queue, gfp);
	if (!backlog->nodes) {
		kfree(backlog);
		return NULL;
	}

	backlog->heap = heap;
	backlog->limit = clamp(READ_ONCE(backlog_kb), 4U, 1U << 20) * SZ_1K / heap->node_size;
	refcount_set(&backlog->refs, 1);
	init_rwsem(&backlog->freeing);
	init_waitqueue_head(&backlog->batch_freed);
	init_queue(&backlog->arrays, backlog);
	for_each_possible_cpu(cpu) {
		struct backlog_queue *queue = per_cpu_ptr(backlog->nodes, cpu);

		init_queue(queue, backlog);
		if (heap->sheets.trays)
			queue->tray = per_cpu_ptr(heap->sheets.trays, cpu);
	}
	return backlog;
}

static void empty_queue(struct backlog_queue *queue)
{
	free_waiting(queue);
	queue->waiting = take_gathered(queue);
	free_waiting(queue);
}

/* A destroyed backlog starts no new batch, so all its batches have ended when this returns. */
static void wait_for_batches(void)
{
	rcu_barrier();
	flush_workqueue(free_wq);
}

/* Frees all that was retired. No reader may be left, and nothing may be retired later. */
void conset_backlog_destroy(struct conset_backlog *backlog)
{
	unsigned int cpu;
	int lingering;

	down_write(&backlog->freeing);
	backlog->is_destroyed = true;
	empty_queue(&backlog->arrays);
	for_each_possible_cpu(cpu)
		empty_queue(per_cpu_ptr(backlog->nodes, cpu));
	up_write(&backlog->freeing);

	lingering = atomic_inc_return(&nr_lingering);
	if (!put_backlog(backlog) && lingering > MAX_LINGERING)
		wait_for_batches();
}

int __init conset_backlogs_init(void)
{
	/* Per CPU, so that nodes return to the slab on the CPU that retired them. */
	free_wq = alloc_workqueue("conset_free", WQ_PERCPU | WQ_MEM_RECLAIM | WQ_CPU_INTENSIVE, 0);
	return free_wq ? 0 : -ENOMEM;
}

/* Every backlog must have been destroyed. */
void conset_backlogs_exit(void)
{
	wait_for_batches();
	destroy_workqueue(free_wq);
}
