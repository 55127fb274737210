// SPDX-License-Identifier: GPL-2.0
/* A set as a whole: creating, sharing, measuring, clearing and replacing it. */
#include <linux/export.h>
#include <linux/random.h>
#include <linux/sched/signal.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "set.h"

static struct conset_secrets new_secrets(void)
{
	struct conset_secrets secrets;

	get_random_bytes(&secrets, sizeof(secrets));
	return secrets;
}

static struct conset_secrets secrets_of(struct conset *set)
{
	struct conset_secrets secrets;

	rcu_read_lock();
	secrets = rcu_dereference(set->contents)->secrets;
	rcu_read_unlock();
	return secrets;
}

static struct conset *create_set(const struct conset_kind *kind, struct conset_secrets secrets,
				 gfp_t gfp)
{
	struct conset *set = kzalloc(sizeof(*set), gfp);

	if (!set)
		return ERR_PTR(-ENOMEM);
	RCU_INIT_POINTER(set->contents, conset_contents_create(kind, &secrets, gfp));
	if (!rcu_access_pointer(set->contents)) {
		kfree(set);
		return ERR_PTR(-ENOMEM);
	}
	set->algo = conset_algos[kind->algo_index];
	set->kind = *kind;
	refcount_set(&set->refs, 1);
	conset_waiters_init(&set->waiters);
	return set;
}

struct conset *conset_create_gfp(const struct conset_params *params, gfp_t gfp)
{
	const int index = conset_find_algo(params->algo);
	struct conset_kind kind;

	if (index < 0)
		return ERR_PTR(index);
	if (params->capacity > conset_algos[index]->max_capacity)
		return ERR_PTR(-ERANGE);

	kind.algo_index = index;
	kind.capacity = params->capacity ?: conset_algos[index]->default_capacity;
	kind.family = get_random_u64();
	return create_set(&kind, new_secrets(), gfp);
}

/**
 * conset_create() - Create an empty set.
 * @params: its algorithm and capacity; NULL for the defaults
 *
 * Context: Process context. May sleep.
 * Return: The set, to be released with conset_put(), or an ERR_PTR(): -ENOENT for
 * an unknown algorithm, -ERANGE for a capacity above its maximum, or -ENOMEM.
 */
struct conset *conset_create(const struct conset_params *params)
{
	static const struct conset_params defaults;

	return conset_create_gfp(params ?: &defaults, GFP_KERNEL);
}
EXPORT_SYMBOL_GPL(conset_create);

/* @capacity is at most that of @set. */
struct conset *conset_create_like_gfp(struct conset *set, u32 capacity, bool reseed, gfp_t gfp)
{
	struct conset_kind kind = set->kind;

	kind.capacity = capacity;
	return create_set(&kind, reseed ? new_secrets() : secrets_of(set), gfp);
}

/**
 * conset_create_like() - Create an empty set whose keys can replace another's.
 * @set: the model, whose algorithm, capacity and order of keys the new set gets
 *
 * Context: Process context. May sleep.
 * Return: The set, to be released with conset_put(), or ERR_PTR(-ENOMEM).
 */
struct conset *conset_create_like(struct conset *set)
{
	return conset_create_like_gfp(set, set->kind.capacity, false, GFP_KERNEL);
}
EXPORT_SYMBOL_GPL(conset_create_like);

/**
 * conset_get() - Take another reference to a set.
 * @set: a set to which the caller has one
 *
 * Context: Any context.
 * Return: @set.
 */
struct conset *conset_get(struct conset *set)
{
	refcount_inc(&set->refs);
	return set;
}
EXPORT_SYMBOL_GPL(conset_get);

/* Returns the contents of a set that has lost its last reference, or else NULL. */
static struct conset_contents *put_set(struct conset *set)
{
	struct conset_contents *contents;

	if (IS_ERR_OR_NULL(set) || !refcount_dec_and_test(&set->refs))
		return NULL;
	contents = rcu_dereference_protected(set->contents, true);
	kfree(set);
	return contents;
}

/**
 * conset_put() - Drop a reference to a set.
 * @set: the set; NULL or an ERR_PTR() is ignored
 *
 * The calls that relied on this reference must have returned. After the last, the
 * memory is freed in the background, and the caller's module may be unloaded at once.
 *
 * Context: Process or softirq context. Does not sleep.
 */
void conset_put(struct conset *set)
{
	struct conset_contents *contents = put_set(set);

	if (contents)
		conset_contents_put(contents);
}
EXPORT_SYMBOL_GPL(conset_put);

/* For a caller who can sleep, and who then spends its own time on freeing the set. */
void conset_put_sync(struct conset *set)
{
	struct conset_contents *contents = put_set(set);

	if (contents)
		conset_contents_put_sync(contents);
}

/**
 * conset_features() - Tell what a set's algorithm can do.
 * @set: the set
 *
 * The answer holds for the set's life, since a replace keeps the algorithm.
 *
 * Context: Any context.
 * Return: CONSET_FEATURE_* bits, other than CONSET_FEATURE_DEFAULT.
 */
u32 conset_features(const struct conset *set)
{
	return conset_algo_features(set->algo);
}
EXPORT_SYMBOL_GPL(conset_features);

/* Fully ordered, which publishes @contents to rcu_dereference() in the calls on keys. */
static struct conset_contents *exchange(struct conset *set, struct conset_contents *contents)
{
	return unrcu_pointer(xchg(&set->contents, RCU_INITIALIZER(contents)));
}

static bool fits(const struct conset_kind *source, const struct conset_kind *kind)
{
	return source->algo_index == kind->algo_index && source->capacity <= kind->capacity &&
	       source->family == kind->family;
}

/* Wakes as many waiters as adding each of the set's keys would. */
static void announce_keys(struct conset *set)
{
	struct conset_waiters *waiters = &set->waiters;
	u64 key = 0;

	conset_wake_watchers(waiters);
	/* The exchange was the barrier that conset_wake() needs. */
	while (!conset_next(set, max(key, READ_ONCE(waiters->least_from)), &key)) {
		conset_offer_key(waiters, key);
		if (key++ == U64_MAX)
			break;
		cond_resched();
	}
}

int conset_replace_gfp(struct conset *set, struct conset *source, gfp_t gfp)
{
	const struct conset_secrets secrets = secrets_of(source);
	struct conset_contents *contents;

	if (set == source || !fits(&source->kind, &set->kind))
		return -EINVAL;
	contents = conset_contents_create(&source->kind, &secrets, gfp);
	if (!contents)
		return -ENOMEM;

	/*
	 * A call uses the contents that it found when its read section began. If they are
	 * exchanged meanwhile, it takes effect just before that. So that no one can tell,
	 * contents belong to no set until those calls have ended.
	 */
	contents = exchange(source, contents);
	synchronize_rcu();
	conset_quota_raise(&contents->quota, set->kind.capacity);
	contents = exchange(set, contents);
	announce_keys(set);
	synchronize_rcu();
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

void conset_get_info(struct conset *set, struct conset_info *info)
{
	struct conset_contents *contents;

	memset(info, 0, sizeof(*info));
	strscpy(info->algo, set->algo->name, sizeof(info->algo));
	info->capacity = set->kind.capacity;

	rcu_read_lock();
	contents = rcu_dereference(set->contents);
	info->size = conset_quota_used(&contents->quota);
	info->retired = conset_heap_retired(contents->heap);
	info->bytes = sizeof(*set) + conset_contents_bytes(contents);
	rcu_read_unlock();
}

/* Fills the page that starts at page->cursor. Returns 0, or -EINTR if the caller is killed. */
int conset_run_scan(struct conset *set, struct conset_scan *scan)
{
	scan->count = 0;
	scan->more = false;
	scan->is_paused = false;
	for (;;) {
		rcu_read_lock();
		set->algo->scan(rcu_dereference(set->contents)->root, scan);
		rcu_read_unlock();
		if (!scan->is_paused)
			return 0;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
}

/* Returns 0 or -EINTR. Keys go in ascending order, so on a list each is at the head. */
int conset_clear(struct conset *set)
{
	u64 keys[32];
	struct conset_scan scan = { .keys = keys, .room = ARRAY_SIZE(keys) };

	while (!conset_run_scan(set, &scan)) {
		for (unsigned int i = 0; i < scan.count; i++) {
			conset_remove(set, keys[i]);
			cond_resched();
		}
		if (!scan.more)
			return 0;
		if (signal_pending(current))
			break;
	}
	return -EINTR;
}
