// SPDX-License-Identifier: GPL-2.0
/*
 * The lock-free list as a set of keys. The algorithm is in <linux/lockfree_list.h>.
 *
 * The updates use that header's inner functions, because the host already holds the RCU
 * read lock, and so that an add allocates only after its lookup has missed.
 */
#include "marked_list.h"

static int lockfree_add(void *list, u64 key, struct conset_update *update)
{
	const struct __lockfree_window w = __lockfree_locate(list, &key, compare);
	struct marked_node *fresh;
	int err;

	if (__lockfree_holds(w.curr, &key, compare))
		return -EEXIST;
	err = conset_reserve(update, 1);
	if (err)
		return err;
	fresh = update->fresh[0];
	fresh->key = key;
	return __lockfree_insert(list, w, &fresh->node, &key, compare);
}

static bool lockfree_remove(void *list, u64 key, struct conset_update *update)
{
	struct lockfree_node *node = __lockfree_remove(list, &key, compare);

	if (node)
		retire(update, node);
	return node;
}

static bool lockfree_contains(void *list, u64 key)
{
	return lockfree_list_find(list, &key, compare);
}

const struct conset_algo conset_lockfree = {
	.name = "lockfree",
	.summary = "mark in the link; unlink one node at a time",
	.lookups = CONSET_WAIT_FREE,
	.updates = CONSET_LOCK_FREE,
	LINKED_LIST_OF(struct lockfree_list, struct marked_node),
	.destroy = marked_list_destroy,
	.add = lockfree_add,
	.remove = lockfree_remove,
	.contains = lockfree_contains,
	.next = marked_list_next,
	.scan = marked_list_scan,
};
