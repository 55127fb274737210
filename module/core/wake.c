// SPDX-License-Identifier: GPL-2.0
/*
 * Takers stand in a tree in order of arrival, where each knows the smallest "from" in its
 * subtree. So one descent finds the longest waiter that a key concerns.
 *
 * A watcher is armed by a poll of its file, and disarmed by its wake-up. epoll_wait() polls
 * a woken file again before it reports it, so no event is lost, and a file that no one
 * attends to costs a single wake-up. An add wakes the first few entries itself, and leaves
 * the rest to a worker. The worker also gets every onlooker, since a single entry can be an
 * epoll instance with thousands of waiters of its own.
 */
#include <linux/rbtree_augmented.h>
#include <linux/sched.h>

#include "compat.h"
#include "wake.h"

/* The entries of wait queues that one add, or one run of the work, may wake. */
#define MAX_ENTRIES_WOKEN 32

static struct conset_taker *taker_of(const struct rb_node *node)
{
	return rb_entry_safe(node, struct conset_taker, node);
}

static u64 least_from(const struct rb_node *node)
{
	return node ? taker_of(node)->least_from : U64_MAX;
}

static bool update_least_from(struct conset_taker *taker, bool may_stop)
{
	const u64 old = taker->least_from;

	taker->least_from = min3(taker->from, least_from(taker->node.rb_left),
				 least_from(taker->node.rb_right));
	return may_stop && taker->least_from == old;
}

RB_DECLARE_CALLBACKS(static, taker_callbacks, struct conset_taker, node, least_from,
		     update_least_from);

void conset_taker_join(struct conset_waiters *waiters, struct conset_taker *taker)
{
	struct rb_node **link = &waiters->takers.rb_node, *parent = NULL;

	taker->least_from = taker->from;
	spin_lock_irq(&waiters->lock);
	for (; *link; link = &parent->rb_right) {
		parent = *link;
		taker_of(parent)->least_from = min(least_from(parent), taker->from);
	}
	rb_link_node(&taker->node, parent, link);
	rb_insert_augmented(&taker->node, &waiters->takers, &taker_callbacks);
	WRITE_ONCE(waiters->least_from, least_from(waiters->takers.rb_node));
	spin_unlock_irq(&waiters->lock);
}

static void unlink_taker(struct conset_waiters *waiters, struct conset_taker *taker)
{
	lockdep_assert_held(&waiters->lock);
	rb_erase_augmented(&taker->node, &waiters->takers, &taker_callbacks);
	RB_CLEAR_NODE(&taker->node);
	WRITE_ONCE(waiters->least_from, least_from(waiters->takers.rb_node));
}

/* Afterwards no one else touches @taker, and its offer may be read. */
void conset_taker_leave(struct conset_waiters *waiters, struct conset_taker *taker)
{
	spin_lock_irq(&waiters->lock);
	if (!RB_EMPTY_NODE(&taker->node))
		unlink_taker(waiters, taker);
	spin_unlock_irq(&waiters->lock);
}

static struct conset_taker *first_taker_of(const struct rb_node *node, u64 key)
{
	while (node && least_from(node) <= key) {
		if (node->rb_left && least_from(node->rb_left) <= key)
			node = node->rb_left;
		else if (taker_of(node)->from > key)
			node = node->rb_right;
		else
			return taker_of(node);
	}
	return NULL;
}

/* Returns whether there was a taker whose bound admits @key. */
static bool wake_taker(struct conset_waiters *waiters, u64 key, bool is_offer)
{
	struct conset_taker *taker;
	unsigned long flags;

	spin_lock_irqsave(&waiters->lock, flags);
	taker = first_taker_of(waiters->takers.rb_node, key);
	if (taker) {
		unlink_taker(waiters, taker);
		taker->offer = key;
		taker->has_offer = is_offer;
		wake_up_process(taker->task);	/* if it is not yet asleep, it will not sleep */
	}
	spin_unlock_irqrestore(&waiters->lock, flags);
	return taker;
}

void conset_offer_key(struct conset_waiters *waiters, u64 key)
{
	wake_taker(waiters, key, true);
}

void conset_watcher_init(struct conset_watcher *watcher)
{
	init_waitqueue_head(&watcher->queue);
	INIT_LIST_HEAD(&watcher->link);
	watcher->was_armed = false;
	watcher->is_onlooker = false;
}

/* Returns the watcher's new weight, or 0 if no one is in its queue. */
static unsigned int weigh(struct conset_watcher *watcher)
{
	const struct list_head *entry;
	unsigned int weight = 0;

	spin_lock_irq(&watcher->queue.lock);
	list_for_each(entry, &watcher->queue.head) {
		weight += READ_ONCE(watcher->is_onlooker) ? MAX_ENTRIES_WOKEN + 1 : 1;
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
	/* Those that only the work may wake go last, so that they hold up no other. */
	if (list_empty(&watcher->link))
		list_add(&watcher->link,
			 weight > MAX_ENTRIES_WOKEN ? waiters->armed.prev : &waiters->armed);
	spin_unlock_irq(&waiters->lock);
}

/*
 * For a file's release. The work is queued only while a watcher is linked, and each
 * watcher's release flushes it. So it never outlives the set.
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

/* With no event mask, so that io_uring, too, polls the file again. */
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

static void wake_due_watchers(struct work_struct *work)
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

/* A set is hung up once it has lost its last name: a wait that finds no key ends. May sleep. */
void conset_hang_up(struct conset_waiters *waiters, bool is_hung_up)
{
	/* Pairs with conset_is_hung_up(). The lock then orders it against each waiter's joining. */
	smp_store_release(&waiters->is_hung_up, is_hung_up);
	if (!is_hung_up)
		return;
	conset_wake_watchers(waiters);
	while (wake_taker(waiters, U64_MAX, false))
		cond_resched();
}

void conset_waiters_init(struct conset_waiters *waiters)
{
	spin_lock_init(&waiters->lock);
	waiters->least_from = U64_MAX;
	waiters->takers = RB_ROOT;
	INIT_LIST_HEAD(&waiters->armed);
	INIT_LIST_HEAD(&waiters->due);
	waiters->is_hung_up = false;
	INIT_WORK(&waiters->work, wake_due_watchers);
}
