// SPDX-License-Identifier: GPL-2.0
/* The maple tree and the xarray. Both store value entries, so a key needs no allocated object. */
#include <linux/maple_tree.h>
#include <linux/xarray.h>

#include "subjects.h"

static struct maple_tree maple ____cacheline_aligned;
static struct xarray array ____cacheline_aligned;

static void *maple_create(const char *name, u32 size)
{
	mt_init_flags(&maple, MT_FLAGS_USE_RCU);
	return &maple;
}

static void maple_destroy(void *set)
{
	mtree_destroy(set);
	rcu_barrier();
}

static __always_inline bool maple_contains(void *set, u64 key)
{
	return mtree_load(set, key);
}

static __always_inline bool maple_add(void *set, u64 key)
{
	return !maple_contains(set, key) &&
	       was_added(mtree_insert(set, key, xa_mk_value(1), GFP_KERNEL), -EEXIST);
}

static __always_inline bool maple_remove(void *set, u64 key)
{
	return maple_contains(set, key) && mtree_erase(set, key);
}

static void maple_mix(struct worker *worker)
{
	run_mix(worker, maple_add, maple_remove, maple_contains, bench_yield);
}

/* Most adds replace a node, so filling the tree leaves many to be freed. */
static void maple_settle(void *set)
{
	rcu_barrier();
}

const struct subject maple_subject = { "maple", SUBJECT_CALLS(maple), .settle = maple_settle };

static void *array_create(const char *name, u32 size)
{
	xa_init(&array);
	return &array;
}

static void array_destroy(void *set)
{
	xa_destroy(set);
	rcu_barrier();
}

static __always_inline bool array_contains(void *set, u64 key)
{
	return xa_load(set, key);
}

static __always_inline bool array_add(void *set, u64 key)
{
	return !array_contains(set, key) &&
	       was_added(xa_insert(set, key, xa_mk_value(1), GFP_KERNEL), -EBUSY);
}

static __always_inline bool array_remove(void *set, u64 key)
{
	return array_contains(set, key) && xa_erase(set, key);
}

static void array_mix(struct worker *worker)
{
	run_mix(worker, array_add, array_remove, array_contains, bench_yield);
}

const struct subject xarray_subject = { "xarray", SUBJECT_CALLS(array) };
