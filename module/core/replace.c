// SPDX-License-Identifier: GPL-2.0
/* Replacing all the keys of a set in one step, and raising the capacity that they must fit. */
#include <linux/export.h>
#include <linux/mutex.h>
#include <linux/sched.h>

#include "set.h"

/* Keeps a set's contents at the set's capacity. It is never held across a wait. */
static DEFINE_MUTEX(exchange_lock);

static struct conset_contents *locked_contents(struct conset *set)
{
	return rcu_dereference_protected(set->contents, lockdep_is_held(&exchange_lock));
}

/* Returns 0, or -EINVAL if that would lower the capacity. */
int conset_raise(struct conset *set, u32 capacity)
{
	int err = -EINVAL;

	mutex_lock(&exchange_lock);
	if (capacity >= set->kind.capacity) {
		WRITE_ONCE(set->kind.capacity, capacity);
		conset_quota_raise(&locked_contents(set)->quota, capacity);
		err = 0;
	}
	mutex_unlock(&exchange_lock);
	return err;
}

static struct conset_contents *exchange(struct conset *set, struct conset_contents *contents)
{
	conset_quota_raise(&contents->quota, set->kind.capacity);
	contents->generation = locked_contents(set)->generation + 1;
	/* Fully ordered. Pairs with the calls on keys; replace-publish.litmus. */
	return unrcu_pointer(xchg(&set->contents, RCU_INITIALIZER(contents)));
}

static bool may_replace(const struct conset_kind *source, const struct conset_kind *kind)
{
	return source->algo == kind->algo && source->capacity <= kind->capacity &&
	       source->family == kind->family;
}

/* Wakes as many waiters as adding each of the set's keys would. */
static void announce_keys(struct conset *set)
{
	struct conset_waiters *waiters = &set->waiters;
	u64 from = 0, found[CONSET_MAX_ELEMENT_WORDS];

	conset_wake_watchers(waiters);
	/* The exchange was the barrier that conset_wake() needs. */
	while (conset_next_wanted(waiters, &from) && !conset_next(set, from, found)) {
		conset_offer_key(waiters, found[0]);
		if (found[0] == U64_MAX)
			break;
		from = found[0] + 1;
		cond_resched();
	}
}

int conset_replace_gfp(struct conset *set, struct conset *source, gfp_t gfp)
{
	const struct conset_secrets secrets = conset_secrets_of(source);
	struct conset_contents *contents;

	if (set == source)
		return -EINVAL;
	contents = conset_kind_new_contents(&source->kind, secrets, gfp);
	if (!contents)
		return -ENOMEM;

	/*
	 * A call uses the contents that it found when its read section began. If they are
	 * exchanged meanwhile, the call counts as having run just before the exchange. A late
	 * update of @source must then not show in @set, so the contents belong to neither set
	 * until those calls have ended.
	 */
	mutex_lock(&exchange_lock);
	if (!may_replace(&source->kind, &set->kind)) {
		mutex_unlock(&exchange_lock);
		conset_contents_put_sync(contents);
		return -EINVAL;
	}
	contents = exchange(source, contents);
	mutex_unlock(&exchange_lock);
	synchronize_rcu();	/* replace-source.litmus */
	mutex_lock(&exchange_lock);
	contents = exchange(set, contents);
	mutex_unlock(&exchange_lock);
	announce_keys(set);
	synchronize_rcu();	/* replace-free.litmus */
	conset_contents_put_sync(contents);
	return 0;
}

/**
 * conset_replace() - Give a set the keys of another, in one step.
 * @set: the set, whose own keys are dropped
 * @source: a set from conset_create_like(@set), which is left empty
 *
 * No call on @set sees a mixture, so a key that is in both is never seen missing.
 * @source is emptied in a step of its own, before that. Any calls on either set
 * may run meanwhile.
 *
 * Context: Process context. Sleeps for two RCU grace periods, and frees the old keys.
 * Return: 0; -EINVAL if @source is @set, or is not like it; or -ENOMEM. A call that
 * fails changes nothing.
 */
int conset_replace(struct conset *set, struct conset *source)
{
	return conset_replace_gfp(set, source, GFP_KERNEL);
}
EXPORT_SYMBOL_GPL(conset_replace);
