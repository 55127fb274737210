// SPDX-License-Identifier: GPL-2.0
/*
 * Fine-grained locking: Herlihy and Shavit, The Art of Multiprocessor
 * Programming, 9.5.
 *
 *	head -> ... -> pred -> curr -> succ -> ... -> NULL
 *
 * Each node has a lock, and a call walks hand over hand: it locks curr before it
 * lets go of pred. Calls follow each other down the list, and none can overtake.
 *
 * Invariant: keys ascend, and the set is the keys that are reachable from the head. A link
 * is read or written only under its node's lock. A remove holds both pred and curr, so no
 * other call can be at the node that it unlinks.
 *
 * Progress: every call blocks. Locks are taken in key order, so there is no deadlock.
 *
 * Linearization: when the call has locked its whole window.
 */
#include <linux/bottom_half.h>
#include <linux/spinlock.h>

#include "common.h"

struct fine_node {
	u64 key;
	struct fine_node *next;
	spinlock_t lock;	/* guards next */
};

/* pred->key < key <= curr->key; both are locked */
struct window {
	struct fine_node *pred;
	struct fine_node *curr;
};

static struct window lock_successor(struct fine_node *pred)
{
	struct fine_node *curr = pred->next;

	if (curr) {
		spin_lock_nested(&curr->lock, SINGLE_DEPTH_NESTING);
		__release(curr);	/* sparse cannot track a conditional lock */
	}
	return (struct window){ pred, curr };
}

static struct window advance(struct window w)
{
	__acquire(w.curr);
	spin_unlock(&w.pred->lock);
	/* Tells lockdep that the inner lock is now the outer one. */
	lock_set_subclass(&w.curr->lock.dep_map, 0, _THIS_IP_);
	return lock_successor(w.curr);
}

static struct window lock_window(struct fine_node *head, u64 key)
	__acquires(pred)
{
	struct window w;

	local_bh_disable();
	spin_lock(&head->lock);
	w = lock_successor(head);
	while (w.curr && w.curr->key < key)
		w = advance(w);
	return w;
}

static void unlock_window(struct window w)
	__releases(pred)
{
	if (w.curr) {
		__acquire(w.curr);
		spin_unlock(&w.curr->lock);
	}
	spin_unlock(&w.pred->lock);
	local_bh_enable();
}

static struct fine_node *init_node(struct fine_node *node, u64 key, struct fine_node *next)
{
	node->key = key;
	node->next = next;
	spin_lock_init(&node->lock);
	return node;
}

static int fine_init(void *head, struct conset_update *update)
{
	init_node(head, 0, NULL);
	return 0;
}

static void fine_destroy(void *root, struct conset_update *update)
{
	const struct fine_node *head = root;

	for (struct fine_node *curr = head->next, *succ; curr; curr = succ) {
		succ = curr->next;
		conset_free_node(update, curr);
	}
}

static int fine_add(void *head, u64 key, struct conset_update *update)
{
	const struct window w = lock_window(head, key);
	const int err = w.curr && w.curr->key == key ? -EEXIST : conset_reserve(update, 1);

	if (!err)
		w.pred->next = init_node(update->fresh[0], key, w.curr);
	unlock_window(w);
	return err;
}

/* Removes the smallest key in [@from, @to], if there is one, and stores it in @key. */
static bool remove_first(void *head, u64 from, u64 to, u64 *key, struct conset_update *update)
{
	const struct window w = lock_window(head, from);
	const bool found = w.curr && w.curr->key <= to;

	if (found) {
		*key = w.curr->key;
		w.pred->next = w.curr->next;
		conset_retire(update, w.curr);
	}
	unlock_window(w);
	return found;
}

static bool fine_remove(void *head, u64 key, struct conset_update *update)
{
	return remove_first(head, key, key, &key, update);
}

static bool fine_next(void *head, u64 from, u64 *key)
{
	const struct window w = lock_window(head, from);

	if (w.curr)
		*key = w.curr->key;
	unlock_window(w);
	return w.curr;
}

static bool fine_contains(void *head, u64 key)
{
	u64 found;

	return fine_next(head, key, &found) && found == key;
}

static void fine_scan(void *head, struct conset_scan *scan)
{
	struct window w = lock_window(head, scan->cursor);

	while (w.curr && conset_scan_offer(scan, w.curr->key))
		w = advance(w);
	unlock_window(w);
}

const struct conset_algo conset_fine = {
	.name = "fine",
	.summary = "a lock in each node, taken hand over hand",
	.lookups = CONSET_BLOCKING,
	.updates = CONSET_BLOCKING,
	.is_textbook = true,
	LINKED_LIST_OF(struct fine_node, struct fine_node),
	.init = fine_init,
	.destroy = fine_destroy,
	.add = fine_add,
	.remove = fine_remove,
	.contains = fine_contains,
	.next = fine_next,
	.remove_between = remove_first,
	.scan = fine_scan,
};
