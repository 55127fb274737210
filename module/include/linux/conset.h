/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Linearizable concurrent sets of u64 keys. Every value is a valid key.
 *
 * Any calls on a set may run at once, with no lock of the caller's, except that
 * none may overlap or follow conset_put(). Each takes effect at one instant
 * between its start and its return.
 *
 *                      process   softirq   hard interrupt, NMI, interrupts off
 *   conset_create()    yes (1)   no        no
 *   conset_put()       yes       yes       no
 *   updates            yes       yes (2)   no
 *   lookups            yes       yes       yes (3)
 *
 *   (1) It may sleep.
 *   (2) conset_add() needs flags that do not sleep, such as GFP_ATOMIC.
 *   (3) Not on "coarse", "rwlock", "fine" or "optimistic", whose lookups lock.
 *
 * The same holds on PREEMPT_RT, where a raw spinlock or preempt_disable() puts
 * the caller in the last column.
 */
#ifndef _LINUX_CONSET_H
#define _LINUX_CONSET_H

#include <linux/err.h>
#include <linux/gfp.h>
#include <linux/types.h>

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
void conset_put(struct conset *set);

/* Updates */
int conset_add(struct conset *set, u64 key, gfp_t gfp);
bool conset_remove(struct conset *set, u64 key);
int conset_remove_ge(struct conset *set, u64 from, u64 *key);

/* Lookups */
bool conset_contains(struct conset *set, u64 key);
int conset_next(struct conset *set, u64 from, u64 *key);

#endif /* _LINUX_CONSET_H */
