// SPDX-License-Identifier: GPL-2.0
#include <linux/cpumask.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "quota.h"

/* Above any capacity: less this, a stock stays negative whatever is given to it. */
#define FREEZE (INT_MAX - 1)

int conset_quota_init(struct conset_quota *quota, int capacity, gfp_t gfp)
{
	raw_spin_lock_init(&quota->lock);
	quota->capacity = capacity;
	quota->pool = capacity;
	quota->stock = alloc_percpu_gfp(atomic_t, gfp);
	return quota->stock ? 0 : -ENOMEM;
}

/* To @capacity, which is no less than it has. */
void conset_quota_raise(struct conset_quota *quota, int capacity)
{
	raw_spin_lock_irq(&quota->lock);
	quota->pool += capacity - quota->capacity;
	WRITE_ONCE(quota->capacity, capacity);
	raw_spin_unlock_irq(&quota->lock);
}

void conset_quota_destroy(struct conset_quota *quota)
{
	free_percpu(quota->stock);
}

/*
 * Returns every stock to the pool. One pass could find nothing in a set that was
 * never full: a remove gives to a CPU behind it while an add takes from one
 * ahead. So the first pass stops all taking, and the second collects. Both are
 * fully ordered, against conset_quota_take() and conset_quota_give().
 */
static void recall_stocks(struct conset_quota *quota)
{
	unsigned int cpu;

	lockdep_assert_held(&quota->lock);
	for_each_possible_cpu(cpu)
		atomic_fetch_sub(FREEZE, per_cpu_ptr(quota->stock, cpu));
	for_each_possible_cpu(cpu)
		quota->pool += atomic_xchg(per_cpu_ptr(quota->stock, cpu), 0) + FREEZE;
}

bool conset_quota_take_slow(struct conset_quota *quota)
{
	unsigned long flags;
	int share;

	raw_spin_lock_irqsave(&quota->lock, flags);
	if (!quota->pool)
		recall_stocks(quota);
	/* Shares shrink with the pool, so filling a set takes the lock O(log n) times a CPU. */
	share = DIV_ROUND_UP(quota->pool, 2 * num_online_cpus());
	if (share) {
		quota->pool -= share;
		atomic_add(share - 1, this_cpu_ptr(quota->stock));
	}
	raw_spin_unlock_irqrestore(&quota->lock, flags);
	return share;
}

/* Exact if no update is running. */
unsigned int conset_quota_used(struct conset_quota *quota)
{
	unsigned long flags;
	unsigned int cpu;
	s64 used;

	raw_spin_lock_irqsave(&quota->lock, flags);
	used = quota->capacity - quota->pool;
	for_each_possible_cpu(cpu)
		used -= atomic_read(per_cpu_ptr(quota->stock, cpu));
	raw_spin_unlock_irqrestore(&quota->lock, flags);
	return max_t(s64, used, 0);
}
