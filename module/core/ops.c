// SPDX-License-Identifier: GPL-2.0
/*
 * The calls on keys. Each runs the algorithm under RCU, and serves its needs.
 *
 * An algorithm orders its own accesses, but linearizability also needs each call
 * ordered before the caller's next. Otherwise both lookups could miss here,
 * while both links sit in store buffers:
 *
 *	CPU 0			CPU 1
 *	add(1)			add(2)
 *	contains(2)		contains(1)
 *
 * So a call that changed the set ends with a full barrier, and any other with
 * conset_order_loads(). These pair with the same barriers on other CPUs.
 */
#include <linux/export.h>
#include <linux/sched/mm.h>

#include "host.h"

/* As a mistake would show only when the call happened to contend or to retire. */
static void assert_may_update(void)
{
	lockdep_assert_irqs_enabled();
}

static void finish_update(struct conset *set, bool has_ticket)
{
	if (has_ticket)
		conset_quota_give(&set->quota);	/* also the full barrier */
	else
		conset_order_loads();
}

/*
 * A removal may allocate in order to free more. GFP_ATOMIC overdraws a cgroup at
 * its limit, which could otherwise never get its memory back.
 */
static struct update start_removal(struct conset *set)
{
	assert_may_update();
	return (struct update){
		.set = set,
		.gfp = GFP_ATOMIC | __GFP_NOWARN | (set->gfp & __GFP_ACCOUNT),
	};
}

/**
 * conset_add() - Add a key.
 * @set: the set
 * @key: any value
 * @gfp: how to allocate. If it allows sleeping, the call also waits while too
 *       many removed nodes await a grace period.
 *
 * Context: Process or softirq context, with interrupts on. Sleeps if @gfp allows.
 * Return: 0; -EEXIST if @key is present; -ENOSPC if the keys, together with the
 * updates in progress, fill the set's capacity; or -ENOMEM.
 */
int conset_add(struct conset *set, u64 key, gfp_t gfp)
{
	struct update update = { .set = set, .gfp = gfp };
	int err;

	assert_may_update();
	might_alloc(gfp);

	do {
		rcu_read_lock();
		err = set->algo->add(set->root, key, &update.base);
		rcu_read_unlock();
	} while (unlikely(err == -ENOMEM) && conset_wait_for_node(&update));

	/* The key may have arrived, and the set filled up, since the search. */
	if (unlikely(err == -ENOSPC) && conset_contains(set, key))
		err = -EEXIST;

	conset_free_fresh(&update, err ? 0 : update.nr_wanted);
	if (!err) {
		smp_mb();	/* see the top of the file, and conset_wake() */
		conset_wake(set, key);
	} else {
		finish_update(set, update.has_ticket);
	}
	return err;
}
EXPORT_SYMBOL_GPL(conset_add);

/**
 * conset_remove() - Remove a key.
 * @set: the set
 * @key: any value
 *
 * Context: Process or softirq context, with interrupts on. Does not sleep.
 * Return: True if @key was present. The call cannot fail.
 */
bool conset_remove(struct conset *set, u64 key)
{
	struct update update = start_removal(set);
	bool removed;

	rcu_read_lock();
	removed = set->algo->remove(set->root, key, &update.base);
	rcu_read_unlock();
	conset_free_fresh(&update, 0);
	finish_update(set, removed);
	return removed;
}
EXPORT_SYMBOL_GPL(conset_remove);

/**
 * conset_remove_ge() - Remove the smallest key that is at least @from.
 * @set: the set
 * @from: the lower bound
 * @key: gets the key, if there is one
 *
 * Context: Process or softirq context, with interrupts on. Does not sleep.
 * Return: 0; -ENOENT if there is no such key; or -EOPNOTSUPP if the set's
 * algorithm cannot do this linearizably.
 */
int conset_remove_ge(struct conset *set, u64 from, u64 *key)
{
	struct update update = start_removal(set);
	bool removed;

	if (!set->algo->remove_ge)
		return -EOPNOTSUPP;
	rcu_read_lock();
	removed = set->algo->remove_ge(set->root, from, key, &update.base);
	rcu_read_unlock();
	conset_free_fresh(&update, 0);
	finish_update(set, removed);
	return removed ? 0 : -ENOENT;
}
EXPORT_SYMBOL_GPL(conset_remove_ge);

/**
 * conset_contains() - Look a key up.
 * @set: the set
 * @key: any value
 *
 * Context: Any context, NMIs included, unless the algorithm's lookups take locks.
 * Return: True if @key is present.
 */
bool conset_contains(struct conset *set, u64 key)
{
	bool found;

	rcu_read_lock();
	found = set->algo->contains(set->root, key);
	rcu_read_unlock();
	conset_order_loads();
	return found;
}
EXPORT_SYMBOL_GPL(conset_contains);

/**
 * conset_next() - Find the smallest key that is at least @from.
 * @set: the set
 * @from: the lower bound
 * @key: gets the key, if there is one
 *
 * Context: As for conset_contains().
 * Return: 0; -ENOENT if there is no such key; or -EOPNOTSUPP if the set's
 * algorithm keeps no order.
 */
int conset_next(struct conset *set, u64 from, u64 *key)
{
	bool found;

	if (!set->algo->next)
		return -EOPNOTSUPP;
	rcu_read_lock();
	found = set->algo->next(set->root, from, key);
	rcu_read_unlock();
	conset_order_loads();
	return found ? 0 : -ENOENT;
}
EXPORT_SYMBOL_GPL(conset_next);
