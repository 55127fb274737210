// SPDX-License-Identifier: GPL-2.0
/*
 * Coarse-grained locking: Herlihy and Shavit, The Art of Multiprocessor
 * Programming, 9.4. One spinlock guards a sequential list.
 *
 * Invariant: while the lock is free, keys ascend, and the set is the keys that
 * are reachable from the head.
 *
 * Progress: every call blocks, and no two run at once.
 *
 * Linearization: when the call takes the lock.
 */
#include <linux/spinlock.h>

#include "plain_list.h"

struct coarse_list {
	spinlock_t lock;	/* guards every link */
	struct plain_node *head;
};

static int coarse_init(void *root, struct conset_update *update)
{
	struct coarse_list *list = root;

	spin_lock_init(&list->lock);
	return 0;
}

static void coarse_destroy(void *root, struct conset_update *update)
{
	struct coarse_list *list = root;

	plain_destroy(list->head, update);
}

static int coarse_add(void *root, u64 key, struct conset_update *update)
{
	struct coarse_list *list = root;
	int err;

	spin_lock_bh(&list->lock);
	err = plain_add(&list->head, key, update);
	spin_unlock_bh(&list->lock);
	return err;
}

static bool remove_first(void *root, u64 from, u64 to, u64 *key, struct conset_update *update)
{
	struct coarse_list *list = root;
	bool found;

	spin_lock_bh(&list->lock);
	found = plain_remove_first(&list->head, from, to, key, update);
	spin_unlock_bh(&list->lock);
	return found;
}

static bool coarse_remove(void *root, u64 key, struct conset_update *update)
{
	return remove_first(root, key, key, &key, update);
}

static bool coarse_next(void *root, u64 from, u64 *key)
{
	struct coarse_list *list = root;
	bool found;

	spin_lock_bh(&list->lock);
	found = plain_next(&list->head, from, key);
	spin_unlock_bh(&list->lock);
	return found;
}

static bool coarse_contains(void *root, u64 key)
{
	u64 found;

	return coarse_next(root, key, &found) && found == key;
}

static void coarse_scan(void *root, struct conset_scan *scan)
{
	struct coarse_list *list = root;

	spin_lock_bh(&list->lock);
	plain_scan(list->head, scan);
	spin_unlock_bh(&list->lock);
}

const struct conset_algo conset_coarse = {
	.name = "coarse",
	.summary = "one spinlock",
	.lookups = CONSET_BLOCKING,
	.updates = CONSET_BLOCKING,
	.is_textbook = true,
	LINKED_LIST_OF(struct coarse_list, struct plain_node),
	.init = coarse_init,
	.destroy = coarse_destroy,
	.add = coarse_add,
	.remove = coarse_remove,
	.contains = coarse_contains,
	.next = coarse_next,
	.remove_between = remove_first,
	.scan = coarse_scan,
};
