/* SPDX-License-Identifier: GPL-2.0 */
/* The search and deletion of both Harris lists. C1 to C4 are the paper's names for the CASes. */
#ifndef CONSET_HARRIS_H
#define CONSET_HARRIS_H

#include "marked_list.h"

static inline struct lockfree_node *new_node(struct marked_node *fresh, u64 key,
					     struct lockfree_node *next)
{
	fresh->key = key;
	__lockfree_init_node(&fresh->node, next);
	return &fresh->node;
}

static __always_inline struct __lockfree_run find_run(struct lockfree_list *list,
						      struct lockfree_node *pred, u64 key)
{
	return __lockfree_find_run(list, pred, &key, compare);
}

static __always_inline struct __lockfree_run first_run(struct lockfree_list *list, u64 key)
{
	return find_run(list, &list->head, key);
}

static inline bool run_holds(struct __lockfree_run run, u64 key)
{
	return run.curr && key_of(run.curr) == key;
}

/*
 * Harris's C1. Marked links never change, so the thread whose CAS succeeds can walk the run
 * again and retire exactly the nodes that it unlinked.
 */
static inline void try_unlink_run(struct __lockfree_run run, struct conset_update *update)
{
	if (!__lockfree_swing(run.pred, run.first, run.curr))
		return;
	while (run.first != run.curr) {
		struct lockfree_node *node = run.first;

		run.first = __lockfree_target(__lockfree_load(node));
		retire(update, node);
	}
}

/* Searches from @pred until pred and curr are, at one instant, adjacent and unmarked. */
static inline struct __lockfree_run search(struct lockfree_list *list, struct lockfree_node *pred,
					   u64 key, struct conset_update *update)
{
	struct __lockfree_run run = find_run(list, pred, key);

	while (run.first != run.curr) {
		try_unlink_run(run, update);
		run = find_run(list, run.pred, key);
	}
	return run;
}

/*
 * If curr's link is still @link, marks curr and points it to @succ (C3), then unlinks curr
 * (C4). If C4 fails, a search for @key makes sure that curr is unlinked. Returns whether
 * this call marked curr.
 */
static inline bool try_mark_and_unlink(struct lockfree_list *list, struct __lockfree_run run,
				       struct __lockfree_link *link, struct lockfree_node *succ,
				       u64 key, struct conset_update *update)
{
	if (__lockfree_is_marked(link) || !__lockfree_cas(run.curr, link, __lockfree_marked(succ)))
		return false;
	if (__lockfree_swing(run.pred, run.curr, succ))
		retire(update, run.curr);
	else
		search(list, run.pred, key, update);
	return true;
}

static inline bool try_delete(struct lockfree_list *list, struct __lockfree_run run,
			      struct conset_update *update)
{
	struct __lockfree_link *link = __lockfree_load(run.curr);

	return try_mark_and_unlink(list, run, link, __lockfree_target(link), key_of(run.curr),
				   update);
}

static inline bool harris_remove(void *list, u64 key, struct conset_update *update)
{
	struct __lockfree_run run = first_run(list, key);

	while (run_holds(run, key)) {
		if (try_delete(list, run, update))
			return true;
		/* Search again: in harris-ge, a marked node's key may live on in a copy. */
		run = find_run(list, run.pred, key);
	}
	return false;
}

static inline bool harris_contains(void *list, u64 key)
{
	return run_holds(first_run(list, key), key);
}

#endif /* CONSET_HARRIS_H */
