// SPDX-License-Identifier: GPL-2.0
/*
 * Harris's list with remove_ge: A Pragmatic Implementation of Non-Blocking
 * Linked-Lists, section 7.
 *
 * remove_ge marks curr, which is right only if no smaller key has arrived before curr since
 * the search. So an add never changes pred's link. Its one CAS marks curr, and points curr
 * to the new node, which is followed by a copy of curr:
 *
 *	pred -> curr -> succ	=>	pred -> (curr) -> node -> copy -> succ
 *
 * Invariant: every unmarked node is reachable from the head, their keys ascend,
 * and they are the set. While a node is unmarked, no key has been added between
 * it and the unmarked node before it. A marked node's key means nothing, and its
 * mark does not mean that the key has left the set.
 *
 * Progress: every call is lock-free.
 *
 * Linearization: every update at the CAS that marks curr; the other calls as in harris.c.
 *
 * Departure: the list has no tail node to copy, so an add at the end changes pred's link.
 * That is safe, because a remove_ge whose search reached the end has no node to mark.
 */
#include "harris.h"

static bool try_append(struct __lockfree_run run, u64 key, struct marked_node *fresh)
{
	return __lockfree_swing(run.pred, NULL, new_node(fresh, key, NULL));
}

static bool try_replace(struct lockfree_list *list, struct __lockfree_run run, u64 key,
			struct conset_update *update)
{
	struct __lockfree_link *link = __lockfree_load(run.curr);
	struct lockfree_node *node, *copy;

	copy = new_node(update->fresh[1], key_of(run.curr), __lockfree_target(link));
	node = new_node(update->fresh[0], key, copy);
	return try_mark_and_unlink(list, run, link, node, key, update);
}

static int harris_ge_add(void *list, u64 key, struct conset_update *update)
{
	struct __lockfree_run run = first_run(list, key);

	while (!run_holds(run, key)) {
		const int err = conset_reserve(update, run.curr ? 2 : 1);

		if (err)
			return err;
		/* curr is known to have been the next key only if it was adjacent to pred. */
		if (run.first == run.curr && (run.curr ? try_replace(list, run, key, update) :
							 try_append(run, key, update->fresh[0])))
			return 0;
		run = search(list, run.pred, key, update);
	}
	return -EEXIST;
}

static bool harris_ge_remove_between(void *root, u64 from, u64 to, u64 *key,
				     struct conset_update *update)
{
	struct lockfree_list *list = root;
	struct __lockfree_run run = search(list, &list->head, from, update);

	while (run.curr && key_of(run.curr) <= to) {
		if (try_delete(list, run, update)) {
			*key = key_of(run.curr);
			return true;
		}
		run = search(list, run.pred, from, update);
	}
	return false;
}

const struct conset_algo conset_harris_ge = {
	.name = "harris-ge",
	.summary = "harris, where an add replaces its successor",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_LOCK_FREE,
	LINKED_LIST_OF(struct lockfree_list, struct marked_node),
	.destroy = marked_list_destroy,
	.add = harris_ge_add,
	.remove = harris_remove,
	.contains = harris_contains,
	.next = marked_list_next,
	.remove_between = harris_ge_remove_between,
	.scan = marked_list_scan,
};
