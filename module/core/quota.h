/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A set's capacity, as one ticket for each key that it may hold. An add takes a
 * ticket before it links its key, and a remove gives one back after. Each CPU
 * keeps its own stock, so updates share nothing until a stock runs out.
 */
#ifndef CONSET_QUOTA_H
#define CONSET_QUOTA_H

#include <linux/atomic.h>
#include <linux/cache.h>
#include <linux/percpu.h>
#include <linux/spinlock.h>

struct conset_quota {
	/* Atomic, so a task that migrates in mid-call may use any CPU's. */
	atomic_t __percpu *stock;
	int capacity;

	/* Guards the pool, and every move of tickets between it and a stock. */
	raw_spinlock_t lock ____cacheline_aligned_in_smp;
	int pool;
};

int conset_quota_init(struct conset_quota *quota, int capacity, gfp_t gfp);
void conset_quota_raise(struct conset_quota *quota, int capacity);
void conset_quota_destroy(struct conset_quota *quota);
bool conset_quota_take_slow(struct conset_quota *quota);
unsigned int conset_quota_used(struct conset_quota *quota);

/* Fails only if, at some instant in the call, every ticket was taken. */
static inline bool conset_quota_take(struct conset_quota *quota)
{
	return atomic_dec_if_positive(raw_cpu_ptr(quota->stock)) >= 0 ||
	       conset_quota_take_slow(quota);
}

/* A full barrier, so the key is gone before conset_quota_take() gets its ticket. */
static inline void conset_quota_give(struct conset_quota *quota)
{
	atomic_fetch_inc(raw_cpu_ptr(quota->stock));
}

#endif /* CONSET_QUOTA_H */
