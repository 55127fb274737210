/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Linearizable concurrent sets of u64 keys. Every value is a valid key.
 *
 * Any calls on a set may run concurrently. The caller needs no lock, only a reference to
 * the set. Each call takes effect on a set at one instant between its start and its return.
 *
 *                      process   softirq   hard interrupt,   NMI
 *                                          interrupts off
 *   conset_create()    yes (1)   no        no                no
 *   conset_replace()   yes (1)   no        no                no
 *   calls on names     yes (1)   no        no                no
 *   conset_put()       yes       yes       yes               no
 *   updates            yes       yes (2)   yes (2, 3)        no
 *   lookups, scans     yes       yes       yes (4)           yes (4)
 *   conset_get()       yes       yes       yes               yes
 *   conset_size()      yes       yes       yes               yes
 *
 *   (1) It may sleep.
 *   (2) conset_add() needs flags that do not sleep, such as GFP_ATOMIC.
 *   (3) Only with CONSET_FEATURE_IRQ_UPDATES: "hash", "tree" and the lock-free lists.
 *   (4) Only with CONSET_FEATURE_IRQ_LOOKUPS. "coarse", "rwlock", "fine" and "optimistic"
 *       lack it, because their lookups take locks.
 *
 * On PREEMPT_RT the third column is for callers that may take a spinlock_t, such as threaded
 * handlers. A handler that is not threaded, a raw spinlock, local_irq_disable() or
 * preempt_disable() puts the caller in the last column. CONFIG_PROVE_RAW_LOCK_NESTING applies
 * this rule to other kernels too.
 *
 * Memory ordering: an update that changes the set is ordered after the caller's earlier
 * stores, like a release, and ends in a full barrier. Any other call orders its loads
 * before the caller's later accesses, but does not order the caller's earlier stores. So a
 * caller that finds a key sees everything that was written before the key was added.
 */
#ifndef _LINUX_CONSET_H
#define _LINUX_CONSET_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>
#include <linux/uidgid.h>
#include <uapi/linux/conset.h>

struct conset;

/**
 * struct conset_params - what kind of set to create
 * @algo: the algorithm's name, such as "hash" or "lazy"; NULL for "tree"
 * @capacity: the most keys that the set may hold; 0 for the algorithm's default
 */
struct conset_params {
	const char *algo;
	u64 capacity;
};

struct conset *conset_create(const struct conset_params *params);
struct conset *conset_create_expiring(const struct conset_params *params, u64 ttl_ns);
struct conset *conset_create_like(struct conset *set);
struct conset *conset_get(struct conset *set);
void conset_put(struct conset *set);
int conset_replace(struct conset *set, struct conset *source);
u32 conset_features(const struct conset *set);

/* Named sets. The kernel and userspace share one namespace. */
struct conset *conset_open(const char *name);
struct conset *conset_open_owned(const char *name, kuid_t owner);
struct conset *conset_open_checked(const char *name, kuid_t owner, u32 features);
struct conset *conset_pin(const char *name, kuid_t owner, u32 features);
void conset_unpin(const char *name);
int conset_publish(struct conset *set, const char *name, umode_t mode);
int conset_unpublish(struct conset *set, const char *name);

/* Updates */
int conset_add(struct conset *set, u64 key, gfp_t gfp);
int conset_add_for(struct conset *set, u64 key, u64 ttl_ns, gfp_t gfp);
bool conset_remove(struct conset *set, u64 key);
int conset_remove_ge(struct conset *set, u64 from, u64 *key);
int conset_remove_between(struct conset *set, u64 from, u64 to, u64 *key);

/* Lookups */
bool conset_contains(struct conset *set, u64 key);
void conset_contains_many(struct conset *set, const u64 *keys, unsigned int count,
			  unsigned long *found);
int conset_next(struct conset *set, u64 from, u64 *key);
int conset_prev(struct conset *set, u64 from, u64 *key);

/* These two are not snapshots. */
int conset_scan_range(struct conset *set, u64 from, u64 to, u64 *keys, unsigned int room);
u64 conset_size(struct conset *set);

#endif /* _LINUX_CONSET_H */
