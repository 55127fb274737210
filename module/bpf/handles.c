// SPDX-License-Identifier: GPL-2.0
/*
 * A program owns an open set through a kptr, but calls it through a number, its handle.
 *
 * The kptr cannot serve for the calls. The verifier trusts one that is loaded from a map only if
 * its type is on a list in the kernel's own source, and bpf_kptr_xchg() would take the set away
 * from the other CPUs.
 *
 * A handle is an index into a table, below random bits. So it cannot be guessed, and a stale
 * one does not reach the next set at that index. Callers find and use a set in one RCU section,
 * and a released set stays pinned for a grace period after it has left the table.
 */
#include <linux/irq_work.h>
#include <linux/random.h>
#include <linux/slab.h>
#include <linux/workqueue.h>
#include <linux/xarray.h>

#include "handles.h"

#define INDEX_MASK 0xfffULL	/* which makes the table two levels deep at most */

static DEFINE_XARRAY_ALLOC1(table);	/* no handle is 0 */
static LLIST_HEAD(released);

static int pin_set(struct bpf_conset *set, enum conset_type type)
{
	switch (type) {
	case CONSET_TYPE_SET:
		/* Not a list, which each packet would walk. */
		set->keys = conset_pin(set->name, GLOBAL_ROOT_UID, CONSET_FEATURE_SCALES);
		return PTR_ERR_OR_ZERO(set->keys);
	case CONSET_TYPE_MAP:
		set->map = conset_map_pin(set->name, GLOBAL_ROOT_UID, 0);
		return PTR_ERR_OR_ZERO(set->map);
	case CONSET_TYPE_IP:
		set->ranges = conset_ip_pin(set->name, GLOBAL_ROOT_UID);
		return PTR_ERR_OR_ZERO(set->ranges);
	}
	return -EINVAL;
}

static int enter_table(struct bpf_conset *set)
{
	u32 index;
	const int err = xa_alloc(&table, &index, NULL, XA_LIMIT(1, INDEX_MASK), GFP_KERNEL);

	if (err)
		return err == -EBUSY ? -ENFILE : err;
	set->handle = (get_random_u64() & ~INDEX_MASK) | index;
	/* This publishes the set to xa_load(). It cannot fail, since the slot is reserved. */
	xa_store(&table, index, set, GFP_KERNEL);
	return 0;
}

/* May sleep. Returns an ERR_PTR() on failure. */
struct bpf_conset *conset_handle_open(const char *name, enum conset_type type)
{
	struct bpf_conset *set = kzalloc(sizeof(*set), GFP_KERNEL_ACCOUNT);
	int err;

	if (!set)
		return ERR_PTR(-ENOMEM);
	strscpy(set->name, name, sizeof(set->name));
	err = pin_set(set, type);
	if (err)
		goto free;
	err = enter_table(set);
	if (!err)
		return set;
	conset_unpin(set->name);
free:
	kfree(set);
	return ERR_PTR(err);
}

/* Call it under rcu_read_lock(). Returns NULL for a handle that is not open. */
const struct bpf_conset *conset_handle_find(u64 handle)
{
	const struct bpf_conset *set = xa_load(&table, handle & INDEX_MASK);

	return set && set->handle == handle ? set : NULL;
}

/* A set keeps its index until this runs, so the table's size also bounds the list. */
static void close_released(struct work_struct *work)
{
	struct llist_node *sets = llist_del_all(&released);
	struct bpf_conset *set, *next;

	llist_for_each_entry(set, sets, released)
		xa_erase(&table, set->handle & INDEX_MASK);
	synchronize_rcu();	/* a call may still hold the set; objects-destroy.litmus */
	llist_for_each_entry_safe(set, next, sets, released) {
		conset_unpin(set->name);
		kfree(set);
	}
}

static DECLARE_WORK(closer, close_released);

static void start_closer(struct irq_work *work)
{
	schedule_work(&closer);
}

static DEFINE_IRQ_WORK(starter, start_closer);

/* Any context: a tracing program can delete the map element with the kptr even in an NMI. */
void conset_handle_release(struct bpf_conset *set)
{
	/* Pairs with close_released(); backlog-list.litmus. */
	llist_add(&set->released, &released);
	irq_work_queue(&starter);
}

/* Every set has been released, since programs and maps hold references to this module. */
void conset_handles_exit(void)
{
	irq_work_sync(&starter);
	flush_work(&closer);
}
