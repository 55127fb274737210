/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Workqueues. Each queued work gets a thread of its own, so it may start at any later step.
 * Time passes only when no thread can run, or when the scenario says so.
 */
#ifndef EXPLORER_CORE_KERNEL_WORK_H
#define EXPLORER_CORE_KERNEL_WORK_H

#include "basics.h"

#define HZ 100

#define NSEC_PER_SEC	1000000000ULL
#define NSEC_PER_JIFFY	(NSEC_PER_SEC / HZ)

extern unsigned long jiffies;

#define nsecs_to_jiffies(ns)		((ns) / NSEC_PER_JIFFY)
#define ktime_get_boot_fast_ns()	(READ_ONCE(jiffies) * NSEC_PER_JIFFY)

struct work_struct {
	void (*run)(struct work_struct *work);
};

struct delayed_work {
	struct work_struct work;
};

struct rcu_work {
	struct work_struct work;
};

#define INIT_WORK(work, function)		((work)->run = (function))
#define INIT_DELAYED_WORK(outer, function)	INIT_WORK(&(outer)->work, function)
#define INIT_RCU_WORK				INIT_DELAYED_WORK
#define to_delayed_work(inner)			container_of(inner, struct delayed_work, work)
#define to_rcu_work(inner)			container_of(inner, struct rcu_work, work)

struct scenario;

/* Starts an execution. The threads after the scenario's callers are for works. */
void work_reset(const struct scenario *scenario);

/* Moves the clock on, and ends the delays that are due by then. */
void work_pass_time(unsigned long nr_jiffies);

/* All queues are alike. */
struct workqueue_struct;

#define alloc_workqueue(...)	((struct workqueue_struct *)&jiffies)
#define system_dfl_wq		alloc_workqueue()

/* Does nothing if the work is pending already. */
void work_queue(struct workqueue_struct *queue, struct work_struct *work, int delay,
		bool after_grace_period);
void mod_delayed_work(struct workqueue_struct *queue, struct delayed_work *outer, int delay);
void work_cancel(struct work_struct *work);
bool work_is_pending(const struct work_struct *work);
void flush_work(const struct work_struct *work);

#define queue_work(queue, inner)		work_queue(queue, inner, 0, false)
#define queue_rcu_work(queue, outer)		work_queue(queue, &(outer)->work, 0, true)
#define queue_delayed_work(queue, outer, delay)	work_queue(queue, &(outer)->work, delay, false)
#define cancel_delayed_work_sync(outer)		work_cancel(&(outer)->work)
#define delayed_work_pending(outer)		work_is_pending(&(outer)->work)

#define flush_workqueue(...)		not_simulated("flushing a workqueue")
#define destroy_workqueue(...)		not_simulated("unloading")
#define rcu_barrier()			not_simulated("rcu_barrier()")

#endif
