// SPDX-License-Identifier: GPL-2.0
/* A set's life: creating it, counting its references, and describing it. */
#include <linux/export.h>
#include <linux/random.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "algo/registry.h"
#include "set.h"

/* Turns one of conset's own references into one for conset_put(). Passes an ERR_PTR() through. */
static struct conset *hand_out(struct conset *set)
{
	if (!IS_ERR(set))
		atomic_inc(&set->holders);
	return set;
}

static struct conset_secrets new_secrets(void)
{
	struct conset_secrets secrets;

	get_random_bytes(&secrets, sizeof(secrets));
	return secrets;
}

struct conset_secrets conset_secrets_of(struct conset *set)
{
	struct conset_secrets secrets;

	rcu_read_lock();
	secrets = rcu_dereference(set->contents)->secrets;	/* replace-publish.litmus */
	rcu_read_unlock();
	return secrets;
}

/* Returns a reference to the set's present contents. */
struct conset_contents *conset_hold_contents(struct conset *set)
{
	struct conset_contents *contents;

	rcu_read_lock();
	contents = rcu_dereference(set->contents);	/* replace-publish.litmus */
	refcount_inc(&contents->refs);
	rcu_read_unlock();
	return contents;
}

static struct conset *create_set(const struct conset_kind *kind, struct conset_secrets secrets,
				 gfp_t gfp)
{
	struct conset *set = kzalloc(sizeof(*set), gfp);

	if (!set)
		return ERR_PTR(-ENOMEM);
	RCU_INIT_POINTER(set->contents, conset_kind_new_contents(kind, secrets, gfp));
	if (!rcu_access_pointer(set->contents)) {
		kfree(set);
		return ERR_PTR(-ENOMEM);
	}
	set->kind = *kind;
	refcount_set(&set->refs, 1);
	conset_waiters_init(&set->waiters);
	return set;
}

struct conset *conset_create_kind(const struct conset_kind *kind, gfp_t gfp)
{
	return create_set(kind, new_secrets(), gfp);
}

/* For kernel code. @params may be NULL. */
struct conset *conset_create_type(enum conset_type type, const struct conset_params *params,
				  u64 ttl_ns)
{
	static const struct conset_params defaults;
	struct conset_kind kind;
	const int err = conset_kind_init(&kind, type, params ?: &defaults, ttl_ns);

	return err ? ERR_PTR(err) : hand_out(conset_create_kind(&kind, GFP_KERNEL));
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
	return conset_create_type(CONSET_TYPE_SET, params, 0);
}
EXPORT_SYMBOL_GPL(conset_create);

/**
 * conset_create_expiring() - Create an empty set whose keys expire.
 * @params: as for conset_create(), but the algorithm is "hash"
 * @ttl_ns: the time to live that conset_add() gives, which may be CONSET_FOREVER
 *
 * <uapi/linux/conset.h> describes expiry.
 *
 * Context: Process context. May sleep.
 * Return: As conset_create(); or an ERR_PTR() of -EOPNOTSUPP for another algorithm, -EINVAL
 * for a @ttl_ns of 0, or -EOVERFLOW for one above CONSET_TTL_MAX.
 */
struct conset *conset_create_expiring(const struct conset_params *params, u64 ttl_ns)
{
	return ttl_ns ? conset_create_type(CONSET_TYPE_SET, params, ttl_ns) : ERR_PTR(-EINVAL);
}
EXPORT_SYMBOL_GPL(conset_create_expiring);

/* @capacity is at most that of @set. */
struct conset *conset_create_like_gfp(struct conset *set, u32 capacity, bool reseed, gfp_t gfp)
{
	const struct conset_kind *model = &set->kind;
	const struct conset_kind kind = {
		model->algo, model->cache, model->family, model->ttl_ns, capacity
	};

	return create_set(&kind, reseed ? new_secrets() : conset_secrets_of(set), gfp);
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
	return hand_out(conset_create_like_gfp(set, conset_capacity(set), false, GFP_KERNEL));
}
EXPORT_SYMBOL_GPL(conset_create_like);

/**
 * conset_get() - Take another reference to a set.
 * @set: a set to which the caller already holds a reference
 *
 * Context: Any context.
 * Return: @set.
 */
struct conset *conset_get(struct conset *set)
{
	return hand_out(conset_ref(set));
}
EXPORT_SYMBOL_GPL(conset_get);

/* Drops a reference. If it was the last, frees the set and returns its contents; else NULL. */
static struct conset_contents *put_set(struct conset *set)
{
	struct conset_contents *contents;

	if (IS_ERR_OR_NULL(set) || !refcount_dec_and_test(&set->refs))
		return NULL;
	contents = rcu_dereference_protected(set->contents, true);
	kfree(set);
	return contents;
}

void conset_unref(struct conset *set)
{
	struct conset_contents *contents = put_set(set);

	if (contents)
		conset_contents_put(contents);
}

/**
 * conset_put() - Drop a reference to a set.
 * @set: the set; NULL or an ERR_PTR() is ignored
 *
 * The calls that relied on this reference must have returned. After the last put, the
 * memory is freed in the background, and the caller's module may be unloaded at once.
 *
 * Context: Any context but an NMI. Does not sleep.
 */
void conset_put(struct conset *set)
{
	if (IS_ERR_OR_NULL(set))
		return;
	atomic_dec(&set->holders);
	conset_unref(set);
}
EXPORT_SYMBOL_GPL(conset_put);

/* Like conset_unref(), but frees the memory at once, on the caller's CPU time. May sleep. */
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
 * The answer holds for the set's life, since a replace keeps the algorithm. It has
 * CONSET_FEATURE_EXPIRY only if this set expires its keys.
 *
 * Context: Any context.
 * Return: CONSET_FEATURE_* bits, other than CONSET_FEATURE_DEFAULT.
 */
u32 conset_features(const struct conset *set)
{
	const u32 features = conset_algo_features(set->kind.algo);

	return conset_expires(set) ? features : features & ~CONSET_FEATURE_EXPIRY;
}
EXPORT_SYMBOL_GPL(conset_features);

/**
 * conset_size() - Count a set's keys.
 * @set: the set
 *
 * The count is no snapshot. It is exact if no update overlaps the call, and else an estimate
 * that is at most the capacity. It includes expired keys until they are swept. It reads a
 * counter of each CPU.
 *
 * Context: Any context.
 * Return: The count.
 */
u64 conset_size(struct conset *set)
{
	u64 size;

	rcu_read_lock();
	size = conset_contents_size(rcu_dereference(set->contents));
	rcu_read_unlock();
	return size;
}
EXPORT_SYMBOL_GPL(conset_size);

void conset_get_info(struct conset *set, struct conset_info *info)
{
	struct conset_contents *contents;

	memset(info, 0, sizeof(*info));
	strscpy(info->algo, set->kind.algo->name, sizeof(info->algo));
	info->type = conset_type_of(set);
	info->ttl_ns = set->kind.ttl_ns;
	info->capacity = conset_capacity(set);

	rcu_read_lock();
	contents = rcu_dereference(set->contents);
	info->generation = contents->generation;
	info->size = conset_contents_size(contents);
	info->retired = conset_backlog_nr_nodes(contents->backlog);
	info->bytes = sizeof(*set) + conset_contents_bytes(contents);
	rcu_read_unlock();
}
