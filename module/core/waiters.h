/* SPDX-License-Identifier: GPL-2.0 */
/* The tasks and files that wait on a set. An add wakes them without walking them all. */
#ifndef CONSET_WAITERS_H
#define CONSET_WAITERS_H

#include <linux/list.h>
#include <linux/rbtree.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

struct conset_waiters {
	spinlock_t lock;		/* guards stores to the next four, and their links */
	u64 least_from;			/* the smallest "from" of any taker, or U64_MAX */
	struct rb_root takers;		/* see takers.c */
	struct list_head armed;		/* watchers that the next add wakes */
	struct list_head due;		/* watchers that an add has left to the work */
	bool is_hung_up;
	struct work_struct work;
};

/* A task that waits to remove a key between "from" and "to". */
struct conset_taker {
	struct rb_node node;
	struct task_struct *task;
	u64 from, to;
	u64 least_from;			/* the smallest "from" in its subtree */
	u64 offer;			/* the key that it was woken for; see wait.c */
	bool has_offer;
};

/* A file, as poll and epoll see it. */
struct conset_watcher {
	wait_queue_head_t queue;
	struct list_head link;
	unsigned int weight;		/* what waking it costs, in entries; never 0 once armed */
	bool was_armed;
	bool is_read_only;		/* its opener may not change the set */
};

/* waiters.c */
void conset_waiters_init(struct conset_waiters *waiters);
void conset_hang_up(struct conset_waiters *waiters, bool is_hung_up);

/* takers.c */
void conset_taker_join(struct conset_waiters *waiters, struct conset_taker *taker);
void conset_taker_leave(struct conset_waiters *waiters, struct conset_taker *taker);
bool conset_next_wanted(struct conset_waiters *waiters, u64 *key);
void conset_offer_key(struct conset_waiters *waiters, u64 key);
void conset_wake_all_takers(struct conset_waiters *waiters);

/* watchers.c */
void conset_watcher_init(struct conset_watcher *watcher);
void conset_watcher_arm(struct conset_waiters *waiters, struct conset_watcher *watcher);
void conset_watcher_leave(struct conset_waiters *waiters, struct conset_watcher *watcher);
void conset_wake_watchers(struct conset_waiters *waiters);
void conset_wake_due_watchers(struct work_struct *work);

/* Call this before looking for a key, or a key added just before the hang-up could be missed. */
static inline bool conset_is_hung_up(const struct conset_waiters *waiters)
{
	/* Pairs with conset_hang_up(); wait-hang-up.litmus. */
	return smp_load_acquire(&waiters->is_hung_up);
}

/*
 * An add calls this after a full barrier. A waiter has a full barrier between joining and
 * looking for a key. So either the waiter sees the key, or this sees the waiter. It takes
 * no lock unless there is someone to wake.
 */
static inline void conset_wake(struct conset_waiters *waiters, u64 key)
{
	if (unlikely(key >= READ_ONCE(waiters->least_from)))
		conset_offer_key(waiters, key);
	if (unlikely(data_race(!list_empty(&waiters->armed))))	/* checked again under lock */
		conset_wake_watchers(waiters);
}

#endif /* CONSET_WAITERS_H */
