/* SPDX-License-Identifier: GPL-2.0 */
/* A set, and the calls on it that only the device needs. */
#ifndef CONSET_SET_H
#define CONSET_SET_H

#include <linux/conset.h>
#include <linux/ktime.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "algo/algo.h"
#include "heap.h"
#include "quota.h"

/* Calls on keys only read this, apart from their slow paths. */
struct conset {
	const struct conset_algo *algo;
	void *root;
	gfp_t gfp;			/* what it was created with */
	struct conset_heap heap;
	struct delayed_work upkeep;
	struct mem_cgroup *payer;	/* of whoever last asked for upkeep, or NULL */
	bool payer_is_short;		/* the next to ask pays, even for a run that is due */
	int retry_delay;
	struct work_struct destroy_work;
	struct conset_quota quota;

	wait_queue_head_t takers ____cacheline_aligned_in_smp;
	wait_queue_head_t pollers;
};

struct file;
struct poll_table_struct;

int conset_sets_init(void);
void conset_sets_exit(void);

struct conset *conset_create_gfp(const struct conset_params *params, gfp_t gfp);
void conset_get_info(struct conset *set, struct conset_info *info);
int conset_clear(struct conset *set);
void conset_scan(struct conset *set, struct conset_page *page);

int conset_remove_ge_until(struct conset *set, u64 from, u64 *key, ktime_t deadline);
__poll_t conset_poll(struct conset *set, struct file *file, struct poll_table_struct *table);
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
