// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting for a key: a remove_ge that sleeps, and poll.
 *
 * An add offers its key to one taker whose bound admits it. The taker may come
 * away with another key, or with a signal, and must then pass the offer on:
 *
 *	A waits from 10, B from 50
 *	add(60) wakes A
 *	add(20) wakes no one: A is awake, and B has no use for 20
 *	A takes 20, the smaller; unless A now wakes B, B sleeps beside 60
 *
 * So a key that a sleeper could take is always on offer to one that is awake.
 */
#include <linux/hrtimer.h>
#include <linux/poll.h>
#include <linux/sched/signal.h>

#include "set.h"

struct taker {
	struct wait_queue_entry entry;
	u64 from;
	/* Guarded by the queue's lock while the entry is queued. */
	u64 offer;
	bool has_offer;
};

static int wake_taker(struct wait_queue_entry *entry, unsigned int mode, int flags, void *arg)
{
	struct taker *taker = container_of(entry, struct taker, entry);
	const u64 *key = arg;

	if (!key)	/* from conset_wake_all() */
		return default_wake_function(entry, mode, flags, NULL);
	if (taker->has_offer || *key < taker->from)
		return 0;
	taker->offer = *key;
	taker->has_offer = true;
	default_wake_function(entry, mode, flags, NULL);
	return 1;	/* even if it was not yet asleep: it will see the offer */
}

static void offer_key(struct conset *set, u64 key)
{
	__wake_up(&set->takers, TASK_INTERRUPTIBLE, 1, &key);
}

void conset_wake_slow(struct conset *set, u64 key)
{
	if (waitqueue_active(&set->takers))	/* see conset_wake() */
		offer_key(set, key);
	if (waitqueue_active(&set->pollers))	/* likewise */
		wake_up_interruptible_poll(&set->pollers, EPOLLIN | EPOLLRDNORM);
}

/* After a change that may concern every waiter. The queues' locks order it against them. */
void conset_wake_all(struct conset *set)
{
	wake_up_interruptible_all(&set->takers);
	wake_up_interruptible_all(&set->pollers);
}

/* No one can find the set any more, so ends the waits that find no key, now and later. */
void conset_hang_up(struct conset *set)
{
	smp_store_release(&set->is_hung_up, true);	/* pairs with is_hung_up() */
	conset_wake_all(set);
}

/* Ask before looking for a key, or one that was added just before the hang-up could be missed. */
static bool is_hung_up(const struct conset *set)
{
	return smp_load_acquire(&set->is_hung_up);	/* pairs with conset_hang_up() */
}

static int sleep_and_take(struct conset *set, u64 from, u64 *key, ktime_t deadline)
{
	struct taker taker = { .from = from };
	int err;

	init_wait(&taker.entry);
	taker.entry.func = wake_taker;
	/* Its barrier pairs with the one before conset_wake(). */
	prepare_to_wait_exclusive(&set->takers, &taker.entry, TASK_INTERRUPTIBLE);
	err = conset_remove_ge(set, from, key);
	if (err && !is_hung_up(set))
		schedule_hrtimeout_range(deadline == KTIME_MAX ? NULL : &deadline,
					 current->timer_slack_ns, HRTIMER_MODE_ABS);
	finish_wait(&set->takers, &taker.entry);

	if (err) {
		/* A key must not go to a process that is being killed. */
		err = signal_pending(current) ? -EINTR : conset_remove_ge(set, from, key);
		/* Only this take is later than the offer, so only it can use that up. */
		if (err == -ENOENT || (!err && *key == taker.offer))
			return err;
	}
	if (taker.has_offer)
		offer_key(set, taker.offer);
	return err;
}

/* As conset_remove_ge(), but -ENOENT only at @deadline (KTIME_MAX: never); -EINTR; -EIDRM. */
int conset_remove_ge_until(struct conset *set, u64 from, u64 *key, ktime_t deadline)
{
	int err = conset_remove_ge(set, from, key);

	while (err == -ENOENT && ktime_before(ktime_get(), deadline)) {
		if (is_hung_up(set))
			return conset_remove_ge(set, from, key) ? -EIDRM : 0;
		err = sleep_and_take(set, from, key, deadline);
	}
	return err;
}

__poll_t conset_poll(struct conset *set, struct file *file, struct poll_table_struct *table)
{
	u64 key;
	struct conset_page page = { .keys = &key, .room = 1 };
	__poll_t events;

	poll_wait(file, &set->pollers, table);
	smp_mb();	/* pairs with the one before conset_wake() */
	events = is_hung_up(set) ? EPOLLHUP : 0;
	conset_scan(set, &page);
	return page.count ? events | EPOLLIN | EPOLLRDNORM : events;
}
