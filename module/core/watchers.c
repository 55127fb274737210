// SPDX-License-Identifier: GPL-2.0
/*
 * The files that poll or epoll waits on.
 *
 * A poll of the file arms its watcher, and the wake-up disarms it. epoll_wait() polls a
 * woken file again before it reports the file, so no event is lost, and a file whose events
 * no one collects costs one wake-up only.
 *
 * An add wakes the first few wait queue entries itself, and leaves the rest to a worker.
 * It also leaves to the worker every watcher whose opener may not write the set: one entry
 * can be an epoll instance with thousands of waiters, and such a user must not slow adds.
 */
#include <linux/sched.h>

#include "compat.h"
#include "waiters.h"

/* The wait queue entries that one add, or one run of the work, may wake. The explorer has 1. */
#ifndef MAX_ENTRIES_WOKEN
#define MAX_ENTRIES_WOKEN 32
#endif

void conset_watcher_init(struct conset_watcher *watcher)
{
	init_waitqueue_head(&watcher->queue);
	INIT_LIST_HEAD(&watcher->link);
	watcher->was_armed = false;
	watcher->is_read_only = false;
}

/* Returns the watcher's new weight, or 0 if no one is in its queue. */
static unsigned int weigh(struct conset_watcher *watcher)
{
	const struct list_head *entry;
	unsigned int weight = 0;

	spin_lock_irq(&watcher->queue.lock);
	list_for_each(entry, &watcher->queue.head) {
		weight += READ_ONCE(watcher->is_read_only) ? MAX_ENTRIES_WOKEN + 1 : 1;
		if (weight > MAX_ENTRIES_WOKEN)
			break;
	}
	if (weight)
		WRITE_ONCE(watcher->weight, weight);
	spin_unlock_irq(&watcher->queue.lock);
	return weight;
}

void conset_watcher_arm(struct conset_waiters *waiters, struct conset_watcher *watcher)
{
	const unsigned int weight = weigh(watcher);

	if (!weight)
		return;
	spin_lock_irq(&waiters->lock);
	watcher->was_armed = true;
	/* A watcher too heavy for an add goes last, so that it delays no lighter one. */
	if (list_empty(&watcher->link))
		list_add(&watcher->link,
			 weight > MAX_ENTRIES_WOKEN ? waiters->armed.prev : &waiters->armed);
	spin_unlock_irq(&waiters->lock);
}

/*
 * Called when the file is released. The work is queued only while some watcher is linked,
 * and every watcher flushes it here, so the work never outlives the set.
 */
void conset_watcher_leave(struct conset_waiters *waiters, struct conset_watcher *watcher)
{
	if (!watcher->was_armed)
		return;
	spin_lock_irq(&waiters->lock);
	list_del(&watcher->link);
	spin_unlock_irq(&waiters->lock);
	flush_work(&waiters->work);
}

/* Passes no event mask, which makes io_uring poll the file again and so rearm it. */
static void wake_watcher(struct conset_watcher *watcher)
{
	wake_up_interruptible_all(&watcher->queue);
}

static struct conset_watcher *first_due(struct conset_waiters *waiters)
{
	lockdep_assert_held(&waiters->lock);
	return list_first_entry_or_null(&waiters->due, struct conset_watcher, link);
}

static void wake_few_watchers(struct conset_waiters *waiters)
{
	unsigned int budget = MAX_ENTRIES_WOKEN;
	struct conset_watcher *watcher;

	while ((watcher = first_due(waiters))) {
		const unsigned int weight = READ_ONCE(watcher->weight);

		if (weight > budget)
			break;
		budget -= weight;
		list_del_init(&watcher->link);
		wake_watcher(watcher);
	}
	if (watcher)
		queue_work(system_dfl_wq, &waiters->work);
}

void conset_wake_due_watchers(struct work_struct *work)
{
	struct conset_waiters *waiters = container_of(work, struct conset_waiters, work);
	struct conset_watcher *watcher;

	spin_lock_irq(&waiters->lock);
	watcher = first_due(waiters);
	if (watcher) {
		/* Its queue may be long, and adds must not spin behind the walk. */
		list_del_init(&watcher->link);
		spin_unlock_irq(&waiters->lock);
		wake_watcher(watcher);
		spin_lock_irq(&waiters->lock);
		wake_few_watchers(waiters);
	}
	spin_unlock_irq(&waiters->lock);
}

void conset_wake_watchers(struct conset_waiters *waiters)
{
	unsigned long flags;

	spin_lock_irqsave(&waiters->lock, flags);
	list_splice_tail_init(&waiters->armed, &waiters->due);
	wake_few_watchers(waiters);
	spin_unlock_irqrestore(&waiters->lock, flags);
}
