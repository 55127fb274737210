// SPDX-License-Identifier: GPL-2.0
/*
 * Optimistic locking: Herlihy and Shavit, The Art of Multiprocessor Programming,
 * 9.6.
 *
 *	head -> ... -> pred -> curr -> succ -> ... -> NULL
 *
 * A call searches without locks, locks pred and curr, and validates them by a
 * second walk: pred is still reachable, and still points to curr.
 *
 * Invariant: keys ascend along every link, and the set is the keys that are reachable from
 * the head. A link changes only under its node's lock, and a node is unlinked only under
 * its own lock, so a valid window stays valid while locked.
 *
 * Progress: every call blocks, and may retry for as long as others disturb its window.
 * Locks are taken in key order, so there is no deadlock.
 *
 * Linearization: a successful update at its store to pred->next, and any other
 * call when its validation succeeds.
 *
 * Departure: the search walks while curr->key < key. With the <= of Figure 9.12
 * it would pass the key.
 */
#include <linux/spinlock.h>

#include "common.h"

struct optimistic_node {
	u64 key;
	struct optimistic_node __rcu *next;
	spinlock_t lock;	/* guards stores to next, and the node's unlinking */
};

/* pred->key < key <= curr->key */
struct window {
	struct optimistic_node *pred;
	struct optimistic_node *curr;
};

static struct window find(struct optimistic_node *head, u64 key)
{
	struct window w = { head, rcu_dereference(head->next) };

	while (w.curr && w.curr->key < key)
		w = (struct window){ w.curr, rcu_dereference(w.curr->next) };
	return w;
}

/*
 * Walks again to check that pred is reachable and still points to curr. No other lock is
 * needed: every link that the walk follows was in the list at some time during the walk,
 * and pred cannot be unlinked while it is locked.
 */
static bool validate(struct optimistic_node *head, struct window w, u64 key)
{
	const struct window again = find(head, key);

	lockdep_assert_held(&w.pred->lock);
	return again.pred == w.pred && again.curr == w.curr;
}

static void unlock_window(struct window w)
	__releases(pred)
{
	if (w.curr) {
		__acquire(w.curr);
		spin_unlock(&w.curr->lock);
	}
	spin_unlock_bh(&w.pred->lock);
}

static struct window lock_window(struct optimistic_node *head, u64 key)
	__acquires(pred)
{
	for (;;) {
		const struct window w = find(head, key);

		spin_lock_bh(&w.pred->lock);
		if (w.curr) {
			spin_lock_nested(&w.curr->lock, SINGLE_DEPTH_NESTING);
			__release(w.curr);	/* sparse cannot track a conditional lock */
		}
		if (validate(head, w, key))
			return w;
		unlock_window(w);
	}
}

static void init_node(struct optimistic_node *node, u64 key, struct optimistic_node *next)
{
	node->key = key;
	RCU_INIT_POINTER(node->next, next);
	spin_lock_init(&node->lock);
}

static int optimistic_init(void *head, struct conset_update *update)
{
	init_node(head, 0, NULL);
	return 0;
}

static void optimistic_destroy(void *root, struct conset_update *update)
{
	struct optimistic_node *head = root, *curr, *succ;

	for (curr = rcu_dereference_protected(head->next, true); curr; curr = succ) {
		succ = rcu_dereference_protected(curr->next, true);
		conset_free_node(update, curr);
	}
}

static int optimistic_add(void *head, u64 key, struct conset_update *update)
{
	const struct window w = lock_window(head, key);
	const int err = w.curr && w.curr->key == key ? -EEXIST : conset_reserve(update, 1);

	if (!err) {
		struct optimistic_node *node = update->fresh[0];

		init_node(node, key, w.curr);
		rcu_assign_pointer(w.pred->next, node);	/* pairs with find(); publish.litmus */
	}
	unlock_window(w);
	return err;
}

/* Removes the smallest key in [@from, @to], if there is one, and stores it in @key. */
static bool remove_first(void *head, u64 from, u64 to, u64 *key, struct conset_update *update)
{
	const struct window w = lock_window(head, from);
	const bool found = w.curr && w.curr->key <= to;

	if (found) {
		struct optimistic_node *succ = rcu_dereference(w.curr->next);

		*key = w.curr->key;
		/* Pairs with find(); publish-successor.litmus. */
		rcu_assign_pointer(w.pred->next, succ);
		conset_retire(update, w.curr);
	}
	unlock_window(w);
	return found;
}

static bool optimistic_remove(void *head, u64 key, struct conset_update *update)
{
	return remove_first(head, key, key, &key, update);
}

static bool optimistic_next(void *head, u64 from, u64 *key)
{
	const struct window w = lock_window(head, from);

	if (w.curr)
		*key = w.curr->key;
	unlock_window(w);
	return w.curr;
}

static bool optimistic_contains(void *head, u64 key)
{
	u64 found;

	return optimistic_next(head, key, &found) && found == key;
}

static void optimistic_scan(void *head, struct conset_scan *scan)
{
	const struct optimistic_node *curr = find(head, scan->cursor).curr;

	while (curr && conset_scan_offer(scan, curr->key))
		curr = rcu_dereference(curr->next);
}

const struct conset_algo conset_optimistic = {
	.name = "optimistic",
	.summary = "search without locks; lock, then search again",
	.lookups = CONSET_BLOCKING,
	.updates = CONSET_BLOCKING,
	.is_textbook = true,
	LINKED_LIST_OF(struct optimistic_node, struct optimistic_node),
	.init = optimistic_init,
	.destroy = optimistic_destroy,
	.add = optimistic_add,
	.remove = optimistic_remove,
	.contains = optimistic_contains,
	.next = optimistic_next,
	.remove_between = remove_first,
	.scan = optimistic_scan,
};
