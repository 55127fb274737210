// SPDX-License-Identifier: GPL-2.0
/*
 * Harris's list: A Pragmatic Implementation of Non-Blocking Linked-Lists, section 4.
 *
 *	head -> ... -> pred -> (marked) -> (marked) -> curr -> ... -> NULL
 *
 * As in <linux/lockfree_list.h>, a remove marks a node's link and then unlinks the
 * node. But this search walks over marked nodes, and one CAS then unlinks the whole
 * run that lies inside its window. The search and the remove are in harris.h.
 *
 * Invariant: keys ascend along every link, and every unmarked node is reachable
 * from the head. The set is the keys of the unmarked nodes.
 *
 * Progress: every call is lock-free.
 *
 * Linearization: an add at the CAS on pred's link, a remove at the CAS that marks, and a
 * call that finds its key at the load of that node's link. A call that misses takes effect
 * at an instant in its walk when the key was absent.
 *
 * Departures from the paper: a lookup unlinks nothing, so it may run in an NMI. An update
 * that fails on its first walk unlinks nothing either. A retry starts from pred unless pred
 * is marked.
 */
#include "harris.h"

static int harris_add(void *list, u64 key, struct conset_update *update)
{
	struct __lockfree_run run = first_run(list, key);

	while (!run_holds(run, key)) {
		const int err = conset_reserve(update, 1);
		struct lockfree_node *node;

		if (err)
			return err;
		node = new_node(update->fresh[0], key, run.curr);
		/*
		 * Harris's C2. It fails if marked nodes lie between pred and curr; search()
		 * then unlinks them.
		 */
		if (__lockfree_swing(run.pred, run.curr, node))
			return 0;
		run = search(list, run.pred, key, update);
	}
	return -EEXIST;
}

const struct conset_algo conset_harris = {
	.name = "harris",
	.summary = "mark in the link; one CAS unlinks a run of nodes",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_LOCK_FREE,
	LINKED_LIST_OF(struct lockfree_list, struct marked_node),
	.destroy = marked_list_destroy,
	.add = harris_add,
	.remove = harris_remove,
	.contains = harris_contains,
	.next = marked_list_next,
	.scan = marked_list_scan,
};
