// SPDX-License-Identifier: GPL-2.0
/*
 * The lock-free list: Herlihy and Shavit, The Art of Multiprocessor Programming,
 * 9.8, after Harris and Michael.
 *
 *	head -> ... -> pred -> curr -> succ -> ... -> NULL
 *
 * A remove marks curr's link with one CAS and unlinks curr with a second. No CAS
 * expects a marked link, so nothing can be inserted after a node that is on its
 * way out. An update that finds a marked node in its way unlinks it, rather than
 * wait for the remover.
 *
 * Invariant: keys ascend along every link, and every unmarked node is reachable
 * from the head. The set is the keys of the unmarked nodes.
 *
 * Progress: contains is wait-free. The other calls are lock-free: one retries only
 * after another has changed a link.
 *
 * Linearization: an add at the CAS on pred's link, a remove at the CAS that
 * marks, and a call that finds its key at the load of that node's link. One that
 * does not find it: at an instant when the key was absent, as in the lazy list.
 *
 * Departures: the marking CAS expects an unmarked link, or two removers could
 * both succeed. An update starts as a lookup, so one that fails writes nothing.
 * A retry starts from pred unless that is marked.
 *
 * There is no remove_ge: marking curr cannot check that no smaller key has arrived.
 */
#include "marked_list.h"

/* Stores nothing, so either node may be marked. */
static __always_inline struct window locate(struct marked_node *pred, u64 key)
{
	struct marked_node *curr = target(load_link(pred));

	while (curr && curr->key < key) {
		pred = curr;
		curr = target(load_link(curr));
	}
	return (struct window){ pred, curr };
}

static bool holds(const struct marked_node *curr, u64 key)
{
	return curr && curr->key == key && !is_marked(load_link(curr));
}

static bool try_unlink(struct window w, struct marked_node *succ, struct conset_update *update)
{
	if (!cas_link(w.pred, unmarked(w.curr), unmarked(succ)))
		return false;
	conset_retire(update, &w.curr->base);
	return true;
}

/* Searches on from @pred, unlinking marked nodes, for a window that is seen unmarked. */
static struct window find(struct marked_node *head, struct marked_node *pred, u64 key,
			  struct conset_update *update)
{
	for (;;) {
		struct link *link = load_link(pred);
		const struct window w = { pred, target(link) };

		if (is_marked(link)) {
			pred = head;
			continue;
		}
		if (!w.curr)
			return w;

		link = load_link(w.curr);
		if (is_marked(link))
			try_unlink(w, target(link), update);
		else if (w.curr->key < key)
			pred = w.curr;
		else
			return w;
	}
}

static int lockfree_add(void *head, u64 key, struct conset_update *update)
{
	struct window w = locate(head, key);

	if (holds(w.curr, key))
		return -EEXIST;

	for (;;) {
		const int err = conset_reserve(update, 1);

		if (err)
			return err;
		w = find(head, w.pred, key, update);
		if (w.curr && w.curr->key == key)
			return -EEXIST;
		init_node(update->fresh[0], key, w.curr);
		if (cas_link(w.pred, unmarked(w.curr), unmarked(update->fresh[0])))
			return 0;
	}
}

static bool lockfree_remove(void *head, u64 key, struct conset_update *update)
{
	const struct window w = locate(head, key);
	struct link *link;

	if (!w.curr || w.curr->key != key)
		return false;

	do {
		link = load_link(w.curr);
		if (is_marked(link))
			return false;
	} while (!cas_link(w.curr, link, marked(target(link))));

	/* If the window has moved, find() unlinks curr or sees that another has. */
	if (!try_unlink(w, target(link), update))
		find(head, w.pred, key, update);
	return true;
}

static bool lockfree_contains(void *head, u64 key)
{
	return holds(locate(head, key).curr, key);
}

const struct conset_algo conset_lockfree = {
	.name = "lockfree",
	.summary = "mark in the link; unlink one node at a time",
	.lookups = CONSET_WAIT_FREE,
	.updates = CONSET_LOCK_FREE,
	CONSET_LIST_OF(struct marked_node, struct marked_node),
	.add = lockfree_add,
	.remove = lockfree_remove,
	.contains = lockfree_contains,
	.next = marked_list_next,
	.scan = marked_list_scan,
};
