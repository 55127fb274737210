/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A set's capacity, as one ticket for each key that it may hold. An add takes a
 * ticket before it links its key, and a remove gives one back after. A sweep gives an
 * expired key's back before it erases the key.
 *
 * While tickets are plentiful each CPU keeps its own stock, so updates share nothing
 * until a stock runs out. When they are scarce the stocks are frozen, and every update
 * uses the pool. So one load tells that the set is full.
 */
#ifndef CONSET_QUOTA_H
#define CONSET_QUOTA_H

#include <linux/atomic.h>
#include <linux/cache.h>
#include <linux/percpu.h>
#include <linux/seqlock.h>
#include <linux/spinlock.h>

/* Added to the pool while every stock is frozen. It is above any number of tickets. */
#define CONSET_QUOTA_SCARCE (1L << 32)

struct conset_quota {
	/* Negative if frozen. Atomic, so a task that migrates in mid-call may use any CPU's. */
	atomic_t __percpu *stock;
	int capacity;

	atomic_long_t pool ____cacheline_aligned_in_smp;
	/* Guards freezing, thawing, and every move of tickets between the pool and a stock. */
	raw_spinlock_t lock;
	seqcount_raw_spinlock_t moves;
};

int conset_quota_init(struct conset_quota *quota, int capacity, gfp_t gfp);
void conset_quota_raise(struct conset_quota *quota, int capacity);
void conset_quota_destroy(struct conset_quota *quota);
bool conset_quota_take_slow(struct conset_quota *quota);
unsigned int conset_quota_used(struct conset_quota *quota);

/* True means that every ticket is taken. A full set gives false until its stocks are frozen. */
static inline bool conset_quota_is_spent(const struct conset_quota *quota)
{
	return atomic_long_read(&quota->pool) == CONSET_QUOTA_SCARCE;
}

/* Fails only if, at some instant in the call, every ticket was taken. */
static inline bool conset_quota_take(struct conset_quota *quota)
{
	return atomic_dec_if_positive(raw_cpu_ptr(quota->stock)) >= 0 ||
	       conset_quota_take_slow(quota);
}

/*
 * A full barrier, so the key is gone before conset_quota_take() gets its ticket. It pairs with
 * the release that adds the next key; quota-reuse.litmus.
 */
static inline void conset_quota_give(struct conset_quota *quota)
{
	if (unlikely(!atomic_inc_unless_negative(raw_cpu_ptr(quota->stock))))
		atomic_long_fetch_inc(&quota->pool);
}

#endif /* CONSET_QUOTA_H */
