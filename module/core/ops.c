// SPDX-License-Identifier: GPL-2.0
/*
 * The calls on keys. Each runs the algorithm under RCU, then settles its nodes and quota.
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
#include <linux/indirect_call_wrapper.h>
#include <linux/sched/mm.h>

#include "algo/order.h"
#include "algo/registry.h"
#include "host/update.h"
#include "set.h"

/* Makes a direct call if @function belongs to "hash" or "tree". */
#define CALL(function, op, ...) \
	INDIRECT_CALL_2(function, conset_hash_##op, conset_tree_##op, __VA_ARGS__)

/* Check on every update: otherwise a wrong context shows only if the call locks or retires. */
static void assert_may_update(void)
{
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
	assert_may_update();
	update->contents = contents;
	update->gfp = GFP_NOWAIT | __GFP_NOWARN | (contents->gfp & __GFP_ACCOUNT);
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

static __always_inline int try_add(struct conset *set, u64 key, struct host_update *update)
{
	struct conset_contents *contents = update->contents;
	int err;

	if (unlikely(conset_quota_is_spent(&contents->quota))) {
		err = add_to_full_set(contents, key);
		if (err)
			return err;
	}
	err = CALL(set->kind.algo->add, add, contents->root, key, &update->base);
	if (likely(err != -ENOSPC))
		return err;
	/* The key may have arrived, and the set filled up, since the search. */
	conset_order_loads();	/* full-after-add.litmus */
	return set->kind.algo->contains(contents->root, key) ? -EEXIST : -ENOSPC;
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
 * The slow path of an add that failed with @err: sleeps for a node or for upkeep, and tries
 * again. It drops the RCU read lock to sleep, so a replace may come between. It returns with
 * the lock held and update->contents valid.
 */
static noinline int add_slow(struct conset *set, u64 key, struct host_update *update, int err)
	__must_hold(RCU)
{
	bool may_retry;

	do {
		struct conset_contents *held = update->contents;

		/* Sleep without the ticket, or a set with room could look full meanwhile. */
		if (update->has_quota)
			conset_quota_give(&held->quota);
		update->has_quota = false;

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

		if (may_retry)
			err = try_add(set, key, update);
	} while (may_retry && (err == -ENOMEM || err == -EAGAIN));
	return err;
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
 * Context: Process or softirq context, with interrupts on. Sleeps if @gfp allows.
 * Return: 0; -EEXIST if @key is present; -ENOSPC if the keys, together with the
 * updates that overlap this call, fill the set's capacity, or if @key collides
 * with too many others in a "hash"; or -ENOMEM, also if the caller is killed while
 * it waits.
 */
int conset_add(struct conset *set, u64 key, gfp_t gfp)
{
	struct host_update update = { .gfp = gfp };
	int err;

	assert_may_update();
	might_alloc(gfp);

	rcu_read_lock();
	update.contents = rcu_dereference(set->contents);
	err = try_add(set, key, &update);
	if (unlikely(err == -ENOMEM || err == -EAGAIN)) {
		if (gfpflags_allow_blocking(gfp))
			err = add_slow(set, key, &update, err);
		if (err == -EAGAIN)
			err = -ENOMEM;
	}

	if (err) {
		finish_update(&update, update.has_quota);
	} else {
		conset_free_fresh(&update, update.nr_wanted);
		/* See the top of the file, and conset_wake(). */
		smp_mb();	/* calls-updates.litmus, wait-wake.litmus */
		conset_wake(&set->waiters, key);
	}
	if (unlikely(update.should_help))
		refcount_inc(&update.contents->refs);
	rcu_read_unlock();

	if (unlikely(update.should_help)) {
		conset_upkeep_help(update.contents, gfp);
		conset_contents_put(update.contents);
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
	struct host_update update = {};
	bool removed;

	rcu_read_lock();
	start_removal(&update, rcu_dereference(set->contents));
	removed = CALL(set->kind.algo->remove, remove, update.contents->root, key, &update.base);
	finish_update(&update, removed);
	rcu_read_unlock();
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
	struct host_update update = {};
	bool removed;

	if (!set->kind.algo->remove_ge)
		return -EOPNOTSUPP;
	rcu_read_lock();
	start_removal(&update, rcu_dereference(set->contents));
	removed = set->kind.algo->remove_ge(update.contents->root, from, key, &update.base);
	finish_update(&update, removed);
	rcu_read_unlock();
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
	found = CALL(set->kind.algo->contains, contains, rcu_dereference(set->contents)->root, key);
	rcu_read_unlock();
	conset_order_loads();	/* calls-lookups.litmus */
	return found;
}
EXPORT_SYMBOL_GPL(conset_contains);

/* Takes CONSET_BATCH_KEYS at most, and returns a bit for each key that is present. */
static unsigned long contains_few(struct conset *set, const u64 *keys, unsigned int count)
{
	const struct conset_algo *algo = set->kind.algo;
	unsigned long found = 0;

	if (!algo->contains_many || count == 1) {
		for (unsigned int i = 0; i < count; i++)
			found |= (unsigned long)conset_contains(set, keys[i]) << i;
		return found;
	}
	rcu_read_lock();
	found = algo->contains_many(rcu_dereference(set->contents)->root, keys, count);
	rcu_read_unlock();
	return found;
}

/**
 * conset_contains_many() - Look up several keys.
 * @set: the set
 * @keys: any values, in any order, which may repeat
 * @count: how many there are
 * @found: a bitmap of @count bits. Bit i gets whether @keys[i] is present; later bits stay.
 *
 * It means the same as conset_contains() for each key in turn, so it is no snapshot. In "hash"
 * and "tree" the lookups' cache misses overlap, which is some three times as fast in a large set.
 *
 * Context: As for conset_contains(). It never yields, so choose a @count that suits the context.
 */
void conset_contains_many(struct conset *set, const u64 *keys, unsigned int count,
			  unsigned long *found)
{
	static_assert(BITS_PER_LONG % CONSET_BATCH_KEYS == 0, "a part must not straddle two words");

	for (unsigned int first = 0, part; first < count; first += part) {
		const unsigned int shift = first % BITS_PER_LONG;
		unsigned long *word = &found[first / BITS_PER_LONG];

		part = min(count - first, CONSET_BATCH_KEYS);
		*word &= ~((BIT(part) - 1) << shift);
		*word |= contains_few(set, keys + first, part) << shift;
	}
}
EXPORT_SYMBOL_GPL(conset_contains_many);

/* Prefetches what calls on @keys will read. Takes 1 to CONSET_BATCH_KEYS. */
void conset_warm(struct conset *set, const u64 *keys, unsigned int count)
{
	if (!set->kind.algo->warm)
		return;
	rcu_read_lock();
	set->kind.algo->warm(rcu_dereference(set->contents)->root, keys, count);
	rcu_read_unlock();
}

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

	if (!set->kind.algo->next)
		return -EOPNOTSUPP;
	rcu_read_lock();
	found = set->kind.algo->next(rcu_dereference(set->contents)->root, from, key);
	rcu_read_unlock();
	conset_order_loads();	/* calls-lookups.litmus */
	return found ? 0 : -ENOENT;
}
EXPORT_SYMBOL_GPL(conset_next);
