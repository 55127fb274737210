// SPDX-License-Identifier: GPL-2.0
#include <linux/cpumask.h>
#include <linux/math.h>
#include <linux/minmax.h>

#include "quota.h"

#define FROZEN (-1)

/*
 * The stocks thaw once the pool has this many tickets for each CPU. Freezing and thawing
 * each walk all CPUs, and this puts many adds between one thaw and the next freeze.
 * The schedule explorer builds with fewer.
 */
#ifndef QUOTA_PLENTY
#define QUOTA_PLENTY 16L
#endif

#define MAX_COUNTING_TRIES 4

int conset_quota_init(struct conset_quota *quota, int capacity, gfp_t gfp)
{
	raw_spin_lock_init(&quota->lock);
	seqcount_raw_spinlock_init(&quota->moves, &quota->lock);
	quota->capacity = capacity;
	atomic_long_set(&quota->pool, capacity);
	quota->stock = alloc_percpu_gfp(atomic_t, gfp);
	return quota->stock ? 0 : -ENOMEM;
}

/* @capacity must not be below the current one. */
void conset_quota_raise(struct conset_quota *quota, int capacity)
{
	raw_spin_lock_irq(&quota->lock);
	write_seqcount_begin(&quota->moves);
	atomic_long_add(capacity - quota->capacity, &quota->pool);
	WRITE_ONCE(quota->capacity, capacity);
	write_seqcount_end(&quota->moves);
	raw_spin_unlock_irq(&quota->lock);
}

void conset_quota_destroy(struct conset_quota *quota)
{
	free_percpu(quota->stock);
}

/*
 * CONSET_QUOTA_SCARCE is set only while the pool holds every free ticket: it is set after
 * the last stock is frozen, and cleared before the first is thawed. Both changes are fully
 * ordered, and pair with the use of a stock in conset_quota_take() and conset_quota_give();
 * quota-freeze.litmus.
 */
static void freeze_stocks(struct conset_quota *quota)
{
	unsigned int cpu;
	long recalled = 0;

	for_each_possible_cpu(cpu)
		recalled += atomic_xchg(per_cpu_ptr(quota->stock, cpu), FROZEN);
	atomic_long_fetch_add(recalled + CONSET_QUOTA_SCARCE, &quota->pool);
}

static void thaw_stocks(struct conset_quota *quota)
{
	unsigned int cpu;

	atomic_long_fetch_sub(CONSET_QUOTA_SCARCE, &quota->pool);	/* quota-thaw.litmus */
	for_each_possible_cpu(cpu)
		atomic_set(per_cpu_ptr(quota->stock, cpu), 0);
}

static bool should_thaw(long pool)
{
	return pool >= CONSET_QUOTA_SCARCE + QUOTA_PLENTY * num_possible_cpus();
}

/*
 * Takes a ticket, moves a share of the pool to this CPU's stock, and returns true. Returns
 * false if the stocks are frozen, or if it had to freeze or thaw them: the caller retries.
 */
static bool try_restock(struct conset_quota *quota)
{
	unsigned long flags;
	long pool, share = 0;

	raw_spin_lock_irqsave(&quota->lock, flags);
	write_seqcount_begin(&quota->moves);
	pool = atomic_long_read(&quota->pool);
	if (!pool) {
		freeze_stocks(quota);
	} else if (should_thaw(pool)) {
		thaw_stocks(quota);
	} else if (pool < CONSET_QUOTA_SCARCE) {
		/* Shares shrink with the pool: filling a set comes here O(log n) times a CPU. */
		share = DIV_ROUND_UP(pool, 2 * num_online_cpus());
		/* Pairs with conset_quota_give(); quota-restock.litmus. */
		atomic_long_fetch_sub(share, &quota->pool);
		atomic_add(share - 1, this_cpu_ptr(quota->stock));
	}
	write_seqcount_end(&quota->moves);
	raw_spin_unlock_irqrestore(&quota->lock, flags);
	return share;
}

bool conset_quota_take_slow(struct conset_quota *quota)
{
	for (;;) {
		long pool = atomic_long_read(&quota->pool);

		if (pool == CONSET_QUOTA_SCARCE)
			return false;
		if (pool < CONSET_QUOTA_SCARCE || should_thaw(pool)) {
			if (try_restock(quota))
				return true;
		} else if (atomic_long_try_cmpxchg(&quota->pool, &pool, pool - 1)) {
			return true;
		}
	}
}

/* Exact if no update is running. Takes no lock, and retries only a few times. */
unsigned int conset_quota_used(struct conset_quota *quota)
{
	unsigned int cpu, moves, nr_tries = 0;
	long used;

	do {
		moves = raw_seqcount_begin(&quota->moves);
		used = READ_ONCE(quota->capacity);
		used -= atomic_long_read(&quota->pool) % CONSET_QUOTA_SCARCE;
		for_each_possible_cpu(cpu)
			used -= max(atomic_read(per_cpu_ptr(quota->stock, cpu)), 0);
	} while (read_seqcount_retry(&quota->moves, moves) && ++nr_tries < MAX_COUNTING_TRIES);
	return max(used, 0L);
}
