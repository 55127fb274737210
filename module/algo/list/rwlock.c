// SPDX-License-Identifier: GPL-2.0
/*
 * The coarse list under a readers-writer lock. Lookups run side by side, but each still
 * writes to the lock, so they contend for its cache line.
 *
 * Invariant: while no writer holds the lock, keys ascend, and the set is the keys
 * that are reachable from the head.
 *
 * Progress: every call blocks. An update runs alone.
 *
 * Linearization: when the call takes the lock.
 *
 * With softirqs off, readers of an rwlock_t overtake a waiting writer, and could keep it
 * spinning for ever. So every call first queues on a fair spinlock, the turnstile.
 */
#include <linux/spinlock.h>

#include "plain_list.h"

struct rwlock_list {
	spinlock_t turnstile;	/* held while waiting for the lock */
	rwlock_t lock;		/* guards every link */
	struct plain_node *head;
};

static int rwlock_list_init(void *root, struct conset_update *update)
{
	struct rwlock_list *list = root;

	spin_lock_init(&list->turnstile);
	rwlock_init(&list->lock);
	return 0;
}

static void rwlock_destroy(void *root, struct conset_update *update)
{
	struct rwlock_list *list = root;

	plain_destroy(list->head, update);
}

static void lock_to_read(struct rwlock_list *list)
	__acquires(&list->lock)
{
	spin_lock_bh(&list->turnstile);
	read_lock(&list->lock);
	spin_unlock(&list->turnstile);
}

static void lock_to_write(struct rwlock_list *list)
	__acquires(&list->lock)
{
	spin_lock_bh(&list->turnstile);
	write_lock(&list->lock);
	spin_unlock(&list->turnstile);
}

static int rwlock_add(void *root, u64 key, struct conset_update *update)
{
	struct rwlock_list *list = root;
	int err;

	lock_to_write(list);
	err = plain_add(&list->head, key, update);
	write_unlock_bh(&list->lock);
	return err;
}

static bool remove_first(void *root, u64 from, u64 to, u64 *key, struct conset_update *update)
{
	struct rwlock_list *list = root;
	bool found;

	lock_to_write(list);
	found = plain_remove_first(&list->head, from, to, key, update);
	write_unlock_bh(&list->lock);
	return found;
}

static bool rwlock_remove(void *root, u64 key, struct conset_update *update)
{
	return remove_first(root, key, key, &key, update);
}

static bool rwlock_next(void *root, u64 from, u64 *key)
{
	struct rwlock_list *list = root;
	bool found;

	lock_to_read(list);
	found = plain_next(&list->head, from, key);
	read_unlock_bh(&list->lock);
	return found;
}

static bool rwlock_contains(void *root, u64 key)
{
	u64 found;

	return rwlock_next(root, key, &found) && found == key;
}

static void rwlock_scan(void *root, struct conset_scan *scan)
{
	struct rwlock_list *list = root;

	lock_to_read(list);
	plain_scan(list->head, scan);
	read_unlock_bh(&list->lock);
}

const struct conset_algo conset_rwlock = {
	.name = "rwlock",
	.summary = "one readers-writer lock",
	.lookups = CONSET_BLOCKING,
	.updates = CONSET_BLOCKING,
	.is_textbook = true,
	LINKED_LIST_OF(struct rwlock_list, struct plain_node),
	.init = rwlock_list_init,
	.destroy = rwlock_destroy,
	.add = rwlock_add,
	.remove = rwlock_remove,
	.contains = rwlock_contains,
	.next = rwlock_next,
	.remove_between = remove_first,
	.scan = rwlock_scan,
};
