// SPDX-License-Identifier: GPL-2.0
/*
 * Waiting for a key: a pop that sleeps, and poll.
 *
 * An add offers its key to one taker that can take it. That taker may leave with
 * another key, or with a signal, and must then pass the offer on:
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

#include "wait.h"

static int sleep_and_take(struct conset *set, u64 from, u64 to, u64 *key, ktime_t deadline)
{
	struct conset_taker taker = { .task = current, .from = from, .to = to };
	int err;

	/* Set the state before joining, so that any later offer cancels the sleep. */
	set_current_state(TASK_INTERRUPTIBLE);
	conset_taker_join(&set->waiters, &taker);
	smp_mb();	/* pairs with the one before conset_wake(); wait-wake.litmus */
	err = conset_remove_between(set, from, to, key);
	if (err && !conset_is_hung_up(&set->waiters))
		schedule_hrtimeout_range(deadline == KTIME_MAX ? NULL : &deadline,
					 current->timer_slack_ns, HRTIMER_MODE_ABS);
	__set_current_state(TASK_RUNNING);
	conset_taker_leave(&set->waiters, &taker);

	if (err) {
		/* A key must not go to a process that is being killed. */
		err = signal_pending(current) ? -EINTR : conset_remove_between(set, from, to, key);
		/* This try came after the offer: the offered key is gone, or the caller has it. */
		if (err == -ENOENT || (!err && *key == taker.offer))
			return err;
	}
	if (taker.has_offer)
		conset_offer_key(&set->waiters, taker.offer);
	return err;
}

/*
 * Like conset_remove_between(), but waits for a key until @deadline, or for ever if that is
 * KTIME_MAX. Also returns -EINTR on a signal, and -EIDRM if the set is hung up.
 */
int conset_remove_until(struct conset *set, u64 from, u64 to, u64 *key, ktime_t deadline)
{
	int err = conset_remove_between(set, from, to, key);

	while (err == -ENOENT && ktime_before(ktime_get(), deadline)) {
		if (conset_is_hung_up(&set->waiters))
			return conset_remove_between(set, from, to, key) ? -EIDRM : 0;
		err = sleep_and_take(set, from, to, key, deadline);
	}
	return err;
}

/* A caller that wants a wake-up must have joined watcher->queue first. */
__poll_t conset_poll(struct conset *set, struct conset_watcher *watcher)
{
	__poll_t events;

	conset_watcher_arm(&set->waiters, watcher);
	smp_mb();	/* pairs with the one before conset_wake(); wait-wake.litmus */
	events = conset_is_hung_up(&set->waiters) ? EPOLLHUP : 0;
	/* If a kill ends the scan, report readable: other tasks may share the epoll instance. */
	return conset_has_keys(set) ? events | EPOLLIN | EPOLLRDNORM : events;
}
