/* SPDX-License-Identifier: GPL-2.0 */
/* A set, and the calls on it that only the device needs. */
#ifndef CONSET_SET_H
#define CONSET_SET_H

#include <linux/conset.h>
#include <linux/ktime.h>
#include <linux/wait.h>

#include "contents.h"

/* Calls on keys only read this, unless someone waits. */
struct conset {
	struct conset_contents __rcu *contents;	/* changed only by conset_replace() */
	const struct conset_algo *algo;
	struct conset_kind kind;
	bool is_hung_up;

	wait_queue_head_t takers ____cacheline_aligned_in_smp;
	wait_queue_head_t pollers;
	refcount_t refs;
};

struct file;
struct poll_table_struct;

struct conset *conset_create_gfp(const struct conset_params *params, gfp_t gfp);
struct conset *conset_create_like_gfp(struct conset *set, u32 capacity, gfp_t gfp);
int conset_replace_gfp(struct conset *set, struct conset *source, gfp_t gfp);
void conset_get_info(struct conset *set, struct conset_info *info);
int conset_clear(struct conset *set);
void conset_scan(struct conset *set, struct conset_page *page);

int conset_remove_ge_until(struct conset *set, u64 from, u64 *key, ktime_t deadline);
__poll_t conset_poll(struct conset *set, struct file *file, struct poll_table_struct *table);
void conset_hang_up(struct conset *set);
void conset_wake_all(struct conset *set);
void conset_wake_slow(struct conset *set, u64 key);

/*
 * For an add, after a full barrier. A waiter has one between joining its queue and
 * looking for a key, so either it sees the key or this sees it.
 */
static inline void conset_wake(struct conset *set, u64 key)
{
	/* Unlocked, so that an add writes nothing here when no one waits. */
	if (unlikely(waitqueue_active(&set->takers) || waitqueue_active(&set->pollers)))
		conset_wake_slow(set, key);
}

#endif /* CONSET_SET_H */
