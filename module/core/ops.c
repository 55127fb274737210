// SPDX-License-Identifier: GPL-2.0
/*
 * The updates. Each runs the algorithm under RCU, then settles its nodes and quota.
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
 *
 * Each call's load of set->contents pairs with a replace; replace-publish.litmus.
 */
#include <linux/export.h>
#include <linux/sched/mm.h>

#include "algo/order.h"
#include "expiry.h"
#include "host/update.h"
#include "ops.h"

/* Check on every update: otherwise a wrong context shows only if the call locks or retires. */
static __always_inline void assert_may_update(const struct conset_algo *algo)
{
	lockdep_assert_once(!in_nmi());
	if (IS_ENABLED(CONFIG_PREEMPT_RT) || !conset_has_irq_updates(algo))
		lockdep_assert_irqs_enabled();
}

/* Frees the unused nodes. With @has_quota, returns the ticket of a failed add or removed key. */
static __always_inline void finish_update(struct host_update *update, bool has_quota)
{
	conset_free_fresh(update, 0);
	if (has_quota)
		conset_quota_give(&update->contents->quota);	/* also the full barrier */
	else
		conset_order_loads();	/* calls-lookups.litmus */
}

static __always_inline void start_removal(struct host_update *update,
					  struct conset_contents *contents)
{
	assert_may_update(contents->algo);
	update->contents = contents;
	update->gfp = conset_removal_gfp(contents);
}

/* An add to a full set costs only a lookup. Returns -EEXIST, -ENOSPC, or 0 if there is room. */
static noinline int add_to_full_set(struct conset_contents *contents, u64 key)
{
	conset_order_loads();	/* full-after-add.litmus */
	if (contents->algo->contains(contents->root, key))
		return -EEXIST;
	conset_order_loads();	/* full-after-remove.litmus */
	/* Check again: if this key has just been removed, the set has room for it. */
	return conset_quota_is_spent(&contents->quota) ? -ENOSPC : 0;
}

/*
 * Adds to a set if @change is NULL, and else stores to a map. A key that is present needs no
 * room, but a store must then go on to judge its value.
 */
static __always_inline int try_add(struct conset *set, u64 key, struct conset_change *change,
				   struct host_update *update)
{
	struct conset_contents *contents = update->contents;
	const struct conset_algo *algo = set->kind.algo;
	void *root = contents->root;
	int ret;

	if (unlikely(conset_quota_is_spent(&contents->quota)) &&
	    (!change || change->condition & CONSET_IF_ABSENT)) {
		ret = add_to_full_set(contents, key);
		if (ret == -ENOSPC || (ret && !change))
			return ret;
	}
	do {
		ret = change ? CONSET_CALL(algo->store, store, root, key, change, &update->base) :
			       CONSET_CALL(algo->add, add, root, key, &update->base);
		if (likely(ret != -ENOSPC))
			return ret;
		/* The key may have arrived, and the set filled up, since the search. */
		conset_order_loads();	/* full-after-add.litmus */
		if (!algo->contains(root, key))
			return -ENOSPC;
	} while (change);
	return -EEXIST;
}

static bool wait_for_upkeep(struct conset_contents *contents, gfp_t gfp)
{
	if (conset_upkeep_help(contents, gfp))
		return true;
	if (gfp & __GFP_NOFAIL)
		memalloc_retry_wait(gfp);
	return gfp & __GFP_NOFAIL;
}

/*
 * For an update that failed with @err: sleeps for a node or for upkeep, and returns whether to
 * try again. It drops the RCU read lock to sleep, so a replace may come between. It returns
 * with the lock held and update->contents valid.
 */
bool conset_sleep_for(struct conset *set, struct host_update *update, int err)
	__must_hold(RCU)
{
	struct conset_contents *held = update->contents;
	bool may_retry;

	refcount_inc(&held->refs);
	rcu_read_unlock();
	may_retry = err == -ENOMEM ? conset_reserve_node_wait(update) :
				     wait_for_upkeep(held, update->gfp);
	rcu_read_lock();
	if (rcu_access_pointer(set->contents) != held) {
		conset_free_fresh(update, 0);
		update->nr_fresh = 0;
		update->contents = rcu_dereference(set->contents);
	}
	conset_contents_put(held);
	return may_retry;
}

static noinline int add_slow(struct conset *set, u64 key, struct conset_change *change,
			     struct host_update *update, int err)
{
	do {
		/* Sleep without the ticket, or a set with room could look full meanwhile. */
		if (update->has_quota)
			conset_quota_give(&update->contents->quota);
		update->has_quota = false;
		if (!conset_sleep_for(set, update, err))
			break;
		err = try_add(set, key, change, update);
	} while (err == -ENOMEM || err == -EAGAIN);
	return err;
}

/* As try_add(), with all that goes around it. Returns 0 for a new key, and 1 if it overwrote. */
static __always_inline int add_or_store(struct conset *set, u64 key, struct conset_change *change,
					gfp_t gfp)
{
	struct host_update update = { .gfp = gfp };
	int ret;

	assert_may_update(set->kind.algo);
	might_alloc(gfp);

	rcu_read_lock();
	update.contents = rcu_dereference(set->contents);
	ret = try_add(set, key, change, &update);
	if (unlikely(ret == -ENOMEM || ret == -EAGAIN)) {
		if (gfpflags_allow_blocking(gfp))
			ret = add_slow(set, key, change, &update, ret);
		if (ret == -EAGAIN)
			ret = -ENOMEM;
	}

	if (ret)
		finish_update(&update, update.has_quota);
	else
		conset_free_fresh(&update, update.nr_wanted);
	if (ret >= 0) {
		/* See the top of the file, conset_wake() and conset_sweep_by(). */
		smp_mb();	/* calls-updates.litmus, wait-wake.litmus, sweep-earliest.litmus */
		if (change && conset_expires(set))
			conset_sweep_by(&update.contents->sweeper, change->value);
		if (!ret)
			conset_wake(&set->waiters, key);
	}
	if (unlikely(update.should_help))
		refcount_inc(&update.contents->refs);
	rcu_read_unlock();

	if (unlikely(update.should_help)) {
		conset_upkeep_help(update.contents, gfp);
		conset_contents_put(update.contents);
	}
	return ret;
}

/**
 * conset_add() - Add a key.
 * @set: the set
 * @key: any value
 * @gfp: how to allocate. If it allows sleeping, the call also waits while too
 *       many removed nodes await a grace period.
 *
 * If a "hash" set has far too many keys for its table, a call with GFP_KERNEL resizes
 * the table itself. With weaker flags, or inside a NOFS or NOIO scope, it gets -ENOMEM.
 *
 * Context: As for conset_remove(). Sleeps if @gfp allows.
 * Return: 0; -EEXIST if @key is present; -ENOSPC if the keys, together with the
 * updates that overlap this call, fill the set's capacity, if @key collides
 * with too many others in a "hash", or if a list with reference counts has its most
 * nodes; or -ENOMEM, also if the caller is killed while it waits.
 */
int conset_add(struct conset *set, u64 key, gfp_t gfp)
{
	if (unlikely(conset_expires(set)))
		return conset_add_for(set, key, 0, gfp);
	return add_or_store(set, key, NULL, gfp);
}
EXPORT_SYMBOL_GPL(conset_add);

/* Returns 0 if the key is new, 1 if it overwrote, a refusal of conset_judge(), or an error. */
int conset_store(struct conset *map, u64 key, struct conset_change *change, gfp_t gfp)
{
	return add_or_store(map, key, change, gfp);
}

static int add_expiring(struct conset *set, u64 key, u64 ttl_ns, gfp_t gfp)
{
	struct conset_change change = { CONSET_IF_ABSENT | CONSET_IF_LESS };
	const int ret = conset_choose_deadline(set, ttl_ns, conset_now(), &change.value) ?:
			conset_store(set, key, &change, gfp);

	if (ret != 1)
		return ret;
	/* Until the store, others could see the key expire. So read the clock again. */
	if (change.old > conset_now())
		return -EEXIST;
	conset_wake(&set->waiters, key);	/* the store ended in the barrier that this needs */
	return 0;
}

/**
 * conset_add_for() - Add a key for a time.
 * @set: the set
 * @key: any value. If it is present, it keeps the later of its two deadlines.
 * @ttl_ns: its time to live, CONSET_FOREVER, or 0 for the set's default
 * @gfp: as for conset_add(). If the set is full and has expired keys, a call that may sleep
 *       sweeps it. Any other starts a sweep in the background, and gets -ENOMEM.
 *
 * Context: As for conset_add().
 * Return: As conset_add(); -EOVERFLOW if @ttl_ns is above CONSET_TTL_MAX; or -EOPNOTSUPP if
 * the key is to expire, and the set is not one that expires keys.
 */
int conset_add_for(struct conset *set, u64 key, u64 ttl_ns, gfp_t gfp)
{
	u64 deadline;
	int err;

	if (!conset_expires(set))
		return conset_choose_deadline(set, ttl_ns, 0, &deadline) ?:
		       conset_add(set, key, gfp);
	err = add_expiring(set, key, ttl_ns, gfp);
	for (int swept = 1; err == -ENOSPC && swept; ) {
		swept = conset_make_room(set, gfp);
		err = swept < 0 ? swept : add_expiring(set, key, ttl_ns, gfp);
	}
	return err;
}
EXPORT_SYMBOL_GPL(conset_add_for);

static noinline bool remove_expiring(struct conset *set, u64 key)
{
	struct conset_change change = { CONSET_IF_PRESENT };
	const u64 now = conset_now();

	return !conset_erase(set, key, &change) && change.old > now;
}

/**
 * conset_remove() - Remove a key.
 * @set: the set
 * @key: any value
 *
 * Context: Process or softirq context. With CONSET_FEATURE_IRQ_UPDATES, also a hard interrupt,
 * or with interrupts off. Does not sleep.
 * Return: True if @key was present. The call cannot fail.
 */
bool conset_remove(struct conset *set, u64 key)
{
	const struct conset_algo *algo = set->kind.algo;
	struct host_update update = {};
	bool removed;

	if (unlikely(conset_expires(set)))
		return remove_expiring(set, key);
	rcu_read_lock();
	start_removal(&update, rcu_dereference(set->contents));
	removed = CONSET_CALL(algo->remove, remove, update.contents->root, key, &update.base);
	finish_update(&update, removed);
	rcu_read_unlock();
	return removed;
}
EXPORT_SYMBOL_GPL(conset_remove);

/* Returns 0, or a refusal of conset_judge(). */
int conset_erase(struct conset *map, u64 key, struct conset_change *change)
{
	const struct conset_algo *algo = map->kind.algo;
	struct host_update update = {};
	int err;

	rcu_read_lock();
	start_removal(&update, rcu_dereference(map->contents));
	err = CONSET_CALL(algo->erase, erase, update.contents->root, key, change, &update.base);
	finish_update(&update, !err);
	rcu_read_unlock();
	return err;
}

/**
 * conset_remove_between() - Remove the smallest key from @from to @to.
 * @set: the set
 * @from: the lower bound
 * @to: the upper bound, which is in the range too
 * @key: gets the key, if there is one
 *
 * Context: As for conset_remove().
 * Return: 0; -ENOENT if there is no such key; or -EOPNOTSUPP if the set's
 * algorithm cannot do this linearizably.
 */
int conset_remove_between(struct conset *set, u64 from, u64 to, u64 *key)
{
	const struct conset_algo *algo = set->kind.algo;
	struct host_update update = {};
	bool removed;

	if (!algo->remove_between)
		return -EOPNOTSUPP;
	rcu_read_lock();
	start_removal(&update, rcu_dereference(set->contents));
	removed = algo->remove_between(update.contents->root, from, to, key, &update.base);
	finish_update(&update, removed);
	rcu_read_unlock();
	return removed ? 0 : -ENOENT;
}
EXPORT_SYMBOL_GPL(conset_remove_between);

/**
 * conset_remove_ge() - Remove the smallest key that is at least @from.
 * @set: the set
 * @from: the lower bound
 * @key: gets the key, if there is one
 *
 * Context: As for conset_remove().
 * Return: As conset_remove_between().
 */
int conset_remove_ge(struct conset *set, u64 from, u64 *key)
{
	return conset_remove_between(set, from, U64_MAX, key);
}
EXPORT_SYMBOL_GPL(conset_remove_ge);
