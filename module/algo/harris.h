/* SPDX-License-Identifier: GPL-2.0 */
/* The search and the deletion of both Harris lists. C1 to C4 are his names for the CASes. */
#ifndef CONSET_HARRIS_H
#define CONSET_HARRIS_H

#include "marked_list.h"

static inline bool run_holds(struct run run, u64 key)
{
	return run.curr && run.curr->key == key;
}

/* C1. Marked links never change, so the winner knows just which nodes it unlinked. */
static inline void try_unlink_run(struct run run, struct conset_update *update)
{
	if (!cas_link(run.pred, unmarked(run.first), unmarked(run.curr)))
		return;
	while (run.first != run.curr) {
		struct marked_node *node = run.first;

		run.first = target(load_link(node));
		conset_retire(update, &node->base);
	}
}

/* Searches on from @pred until pred and curr are, at one instant, adjacent and unmarked. */
static inline struct run search(struct marked_node *head, struct marked_node *pred, u64 key,
				struct conset_update *update)
{
	struct run run = find_run(head, pred, key);

	while (run.first != run.curr) {
		try_unlink_run(run, update);
		run = find_run(head, run.pred, key);
	}
	return run;
}

/*
 * Marks curr, if its link is still @link, and points it to @succ (C3). Then it
 * unlinks curr (C4), or has a search for @key do so or see that another has.
 */
static inline bool try_mark_and_unlink(struct marked_node *head, struct run run, struct link *link,
				       struct marked_node *succ, u64 key,
				       struct conset_update *update)
{
	if (is_marked(link) || !cas_link(run.curr, link, marked(succ)))
		return false;
	if (cas_link(run.pred, unmarked(run.curr), unmarked(succ)))
		conset_retire(update, &run.curr->base);
	else
		search(head, run.pred, key, update);
	return true;
}

static inline bool try_delete(struct marked_node *head, struct run run,
			      struct conset_update *update)
{
	struct link *link = load_link(run.curr);

	return try_mark_and_unlink(head, run, link, target(link), run.curr->key, update);
}

static inline bool harris_remove(void *head, u64 key, struct conset_update *update)
{
	struct run run = find_run(head, head, key);

	while (run_holds(run, key)) {
		if (try_delete(head, run, update))
			return true;
		/* In harris-ge a marked curr may live on in a copy. */
		run = find_run(head, run.pred, key);
	}
	return false;
}

static inline bool harris_contains(void *head, u64 key)
{
	return run_holds(find_run(head, head, key), key);
}

#endif /* CONSET_HARRIS_H */
