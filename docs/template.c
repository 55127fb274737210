// SPDX-License-Identifier: GPL-2.0
/*
 * A sorted list with one lock for all updates, and none for lookups.
 *
 *	head -> ... -> pred -> curr -> ... -> NULL
 *
 * Invariant: keys ascend along every link, and the set is the keys of the unmarked nodes that
 * are reachable from the head. While the lock is free, no marked node is reachable.
 *
 * Progress: updates block, and lookups are wait-free.
 *
 * Linearization: an add at its store to pred->next, and a remove at its mark. Any other call at
 * an instant when the link or mark that decides its result was current.
 */
#include <linux/spinlock.h>

#include "common.h"

struct mine_node {
	u64 key;
	struct mine_node __rcu *next;
	bool marked;
};

struct mine_list {
	struct mine_node head;
	spinlock_t lock;	/* guards stores to every link and mark */
};

/* pred->key < key <= curr->key */
struct window {
	struct mine_node *pred;
	struct mine_node *curr;
};

static struct window find(struct mine_list *list, u64 key)
{
	struct window w = { &list->head, rcu_dereference(list->head.next) };

	while (w.curr && w.curr->key < key)
		w = (struct window){ w.curr, rcu_dereference(w.curr->next) };
	return w;
}

static bool holds(const struct mine_node *node, u64 key)
{
	return node && node->key == key;
}

static struct window lock_window(struct mine_list *list, u64 key)
{
	spin_lock_bh(&list->lock);
	return find(list, key);
}

static int mine_add(void *root, u64 key, struct conset_update *update)
{
	struct mine_list *list = root;
	const struct window w = lock_window(list, key);
	const int err = holds(w.curr, key) ? -EEXIST : conset_reserve(update, 1);

	if (!err) {
		struct mine_node *node = update->fresh[0];

		*node = (struct mine_node){ .key = key, .next = RCU_INITIALIZER(w.curr) };
		rcu_assign_pointer(w.pred->next, node);
	}
	spin_unlock_bh(&list->lock);
	return err;
}

static bool mine_remove(void *root, u64 key, struct conset_update *update)
{
	struct mine_list *list = root;
	const struct window w = lock_window(list, key);
	const bool found = holds(w.curr, key);

	if (found) {
		struct mine_node *succ = rcu_dereference(w.curr->next);

		WRITE_ONCE(w.curr->marked, true);
		rcu_assign_pointer(w.pred->next, succ);
		conset_retire(update, w.curr);
	}
	spin_unlock_bh(&list->lock);
	return found;
}

static bool mine_contains(void *list, u64 key)
{
	const struct mine_node *curr = find(list, key).curr;

	return holds(curr, key) && !READ_ONCE(curr->marked);
}

/* Offers the keys from scan->cursor on, in ascending order, until the page is full. */
static void mine_scan(void *list, struct conset_scan *scan)
{
	const struct mine_node *curr = find(list, scan->cursor).curr;

	while (curr && (READ_ONCE(curr->marked) || conset_scan_offer(scan, curr->key)))
		curr = rcu_dereference(curr->next);
}

/* The host has zeroed the root. */
static int mine_init(void *root, struct conset_update *update)
{
	struct mine_list *list = root;

	spin_lock_init(&list->lock);
	return 0;
}

static void mine_destroy(void *root, struct conset_update *update)
{
	struct mine_list *list = root;
	struct mine_node *curr, *succ;

	for (curr = rcu_dereference_protected(list->head.next, true); curr; curr = succ) {
		succ = rcu_dereference_protected(curr->next, true);
		conset_free_node(update, curr);
	}
}

const struct conset_algo conset_mine = {
	.name = "mine",
	.summary = "one lock for updates, and none for lookups",
	.lookups = CONSET_WAIT_FREE,
	.updates = CONSET_BLOCKING,
	LINKED_LIST_OF(struct mine_list, struct mine_node),
	.init = mine_init,
	.destroy = mine_destroy,
	.add = mine_add,
	.remove = mine_remove,
	.contains = mine_contains,
	.scan = mine_scan,
};
