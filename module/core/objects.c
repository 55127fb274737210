// SPDX-License-Identifier: GPL-2.0
/*
 * <linux/conset_objects.h>, which has the kernel-doc. A struct conset_objects is a map whose
 * values are pointers. No exported call turns it into a type that can be published.
 */
#include <linux/conset_objects.h>
#include <linux/export.h>
#include <linux/sched.h>

#include "ops.h"

static struct conset *set_of(struct conset_objects *map)
{
	return (struct conset *)map;
}

static void *object_of(u64 value)
{
	return (void *)(unsigned long)value;
}

/* Outside a read section, the object that a lookup returns may be freed at once. */
static void assert_in_read_section(void)
{
	RCU_LOCKDEP_WARN(!rcu_read_lock_any_held(), "conset: a lookup of objects needs RCU");
}

int __conset_objects_init(struct conset_objects **map, const struct conset_params *params)
{
	struct conset *set = conset_create_type(CONSET_TYPE_MAP, params, 0);

	*map = IS_ERR(set) ? NULL : (struct conset_objects *)set;
	return PTR_ERR_OR_ZERO(set);
}
EXPORT_SYMBOL_GPL(__conset_objects_init);

/* Not conset_run_scan(), which a fatal signal would stop. */
static void release_all(struct conset *set, void (*release)(void *object, void *arg), void *arg)
{
	struct conset_pair pairs[16];
	struct conset_scan scan = { .keys = (u64 *)pairs, .room = ARRAY_SIZE(pairs) };

	do {
		scan.count = 0;
		scan.more = false;
		conset_scan_step(set, &scan);
		for (unsigned int i = 0; i < scan.count; i++)
			release(object_of(pairs[i].value), arg);
		cond_resched();
	} while (scan.more || scan.is_paused);
}

void __conset_objects_destroy(struct conset_objects **map, void (*release)(void *object, void *arg),
			      void *arg)
{
	struct conset *set = set_of(*map);

	if (!set)
		return;
	synchronize_rcu();	/* pairs with the callers' read sections; objects-destroy.litmus */
	*map = NULL;
	if (release)
		release_all(set, release, arg);
	conset_put_sync(set);
}
EXPORT_SYMBOL_GPL(__conset_objects_destroy);

void *__conset_objects_lookup(struct conset_objects *map, u64 key)
{
	assert_in_read_section();
	return object_of(conset_lookup(set_of(map), key).value);
}
EXPORT_SYMBOL_GPL(__conset_objects_lookup);

/* Returns the object that the key had, NULL if it had none, or an ERR_PTR(). */
static void *store_if(struct conset_objects *map, u64 key, void *object,
		      enum conset_condition condition, gfp_t gfp)
{
	struct conset_change change = { condition, .value = (unsigned long)object };
	int ret;

	if (IS_ERR_OR_NULL(object))
		return ERR_PTR(-EINVAL);
	ret = conset_store(set_of(map), key, &change, gfp);
	return ret < 0 && ret != -EEXIST ? ERR_PTR(ret) : object_of(change.old);
}

int __conset_objects_insert(struct conset_objects *map, u64 key, void *object, gfp_t gfp)
{
	const void *old = store_if(map, key, object, CONSET_IF_ABSENT, gfp);

	return IS_ERR_OR_NULL(old) ? PTR_ERR_OR_ZERO(old) : -EEXIST;
}
EXPORT_SYMBOL_GPL(__conset_objects_insert);

void *__conset_objects_get_or_insert(struct conset_objects *map, u64 key, void *object, gfp_t gfp)
{
	return store_if(map, key, object, CONSET_IF_ABSENT, gfp) ?: object;
}
EXPORT_SYMBOL_GPL(__conset_objects_get_or_insert);

void *__conset_objects_store(struct conset_objects *map, u64 key, void *object, gfp_t gfp)
{
	return store_if(map, key, object, CONSET_ALWAYS, gfp);
}
EXPORT_SYMBOL_GPL(__conset_objects_store);

void *__conset_objects_erase(struct conset_objects *map, u64 key)
{
	struct conset_change change = { CONSET_IF_PRESENT };

	return conset_erase(set_of(map), key, &change) ? NULL : object_of(change.old);
}
EXPORT_SYMBOL_GPL(__conset_objects_erase);

bool __conset_objects_erase_if_equal(struct conset_objects *map, u64 key, const void *object)
{
	struct conset_change change = { CONSET_IF_EQUAL, .expected = (unsigned long)object };

	return !conset_erase(set_of(map), key, &change);
}
EXPORT_SYMBOL_GPL(__conset_objects_erase_if_equal);

static void *unpack(int err, const u64 *element, u64 *key)
{
	WARN_ONCE(err == -EOPNOTSUPP, "conset: only a \"tree\" keeps its objects in order\n");
	if (err)
		return NULL;
	*key = element[0];
	return object_of(element[1]);
}

void *__conset_objects_next(struct conset_objects *map, u64 *key)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS];

	assert_in_read_section();
	return unpack(conset_next(set_of(map), *key, element), element, key);
}
EXPORT_SYMBOL_GPL(__conset_objects_next);

void *__conset_objects_prev(struct conset_objects *map, u64 *key)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS];

	assert_in_read_section();
	return unpack(conset_prev(set_of(map), *key, element), element, key);
}
EXPORT_SYMBOL_GPL(__conset_objects_prev);

void *__conset_objects_remove_between(struct conset_objects *map, u64 *key, u64 to)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS];

	return unpack(conset_remove_between(set_of(map), *key, to, element), element, key);
}
EXPORT_SYMBOL_GPL(__conset_objects_remove_between);

u64 __conset_objects_size(struct conset_objects *map)
{
	return conset_size(set_of(map));
}
EXPORT_SYMBOL_GPL(__conset_objects_size);
