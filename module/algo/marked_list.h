/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The node of a lock-free list, whose mark is the low bit of its own link. One
 * CAS on a link thus checks both that its node is unmarked and where it points.
 * A marked link never changes again.
 *
 * The head is a node without a key, which is never marked. NULL ends the list.
 */
#ifndef CONSET_MARKED_LIST_H
#define CONSET_MARKED_LIST_H

#include <linux/atomic.h>

#include "algo.h"

/* Never defined, so that a link cannot be followed with its mark still on. */
struct link;

struct marked_node {
	struct conset_node base;
	u64 key;
	struct link __rcu *next;
};

/* pred->key < key <= curr->key */
struct window {
	struct marked_node *pred;
	struct marked_node *curr;
};

static inline struct link *unmarked(struct marked_node *node)
{
	return (struct link *)node;
}

static inline struct link *marked(struct marked_node *node)
{
	return (struct link *)((unsigned long)node | 1);
}

static inline bool is_marked(const struct link *link)
{
	return unlikely((unsigned long)link & 1);
}

/*
 * A walk is one chain of dependent loads. A mask would lengthen each step, but
 * a predicted branch is off the chain; barrier() keeps it a branch. The link
 * stays a pointer, so that the dependency which rcu_dereference() needs is kept.
 */
static __always_inline struct marked_node *target(struct link *link)
{
	if (is_marked(link)) {
		barrier();
		return (void *)link - 1;
	}
	return (struct marked_node *)link;
}

/* Pairs with cas_link(): whoever sees a node sees its key and its link. */
static inline struct link *load_link(const struct marked_node *node)
{
	return rcu_dereference(node->next);
}

/* Fully ordered if it succeeds, for load_link(). No caller relies on a failure's order. */
static inline bool cas_link(struct marked_node *node, struct link *old, struct link *new)
{
	return unrcu_pointer(cmpxchg(&node->next, RCU_INITIALIZER(old),
				     RCU_INITIALIZER(new))) == old;
}

static inline void init_node(struct marked_node *node, u64 key, struct marked_node *next)
{
	node->key = key;
	RCU_INIT_POINTER(node->next, unmarked(next));
}

/*
 *	pred -> first -> ... -> curr
 *
 * curr is the first node seen unmarked whose key is at least the one sought, and
 * pred the last seen unmarked before it. Those from first up to curr are marked.
 */
struct run {
	struct marked_node *pred;
	struct marked_node *first;
	struct marked_node *curr;
};

/*
 * Walks on from @pred, or from the head if that is marked. It stores nothing, and
 * ignores the keys of marked nodes, which in harris-ge are out of order.
 */
static __always_inline struct run find_run(struct marked_node *head, struct marked_node *pred,
					   u64 key)
{
	struct link *link = load_link(pred);
	struct run run;

	if (is_marked(link)) {
		pred = head;
		link = load_link(head);
	}
	run = (struct run){ pred, target(link), target(link) };

	while (run.curr) {
		link = load_link(run.curr);
		if (is_marked(link))
			run.curr = target(link);
		else if (run.curr->key < key)
			run = (struct run){ run.curr, target(link), target(link) };
		else
			break;
	}
	return run;
}

/*
 * Whether, at one instant, no unmarked node stood between pred and an unmarked
 * curr. After a walk over marked nodes that takes a second look: they may have
 * been unlinked, and a smaller key added, before the walk reached curr.
 */
static inline bool is_confirmed(struct run run)
{
	if (run.first == run.curr)
		return true;
	/* The marks, pred's link, then curr's mark. Both pair with cas_link(). */
	conset_order_loads();
	if (load_link(run.pred) != unmarked(run.first))
		return false;
	conset_order_loads();
	return !run.curr || !is_marked(load_link(run.curr));
}

/* Retries only after a link has changed, so it never waits for a remover. */
static inline bool marked_list_next(void *head, u64 from, u64 *key)
{
	struct run run = find_run(head, head, from);

	while (!is_confirmed(run))
		run = find_run(head, run.pred, from);
	if (run.curr)
		*key = run.curr->key;
	return run.curr;
}

static inline void marked_list_scan(void *head, struct conset_page *page)
{
	const struct marked_node *curr = target(load_link(head));

	while (curr) {
		struct link *link = load_link(curr);

		if (!is_marked(link) && !conset_page_offer(page, curr->key))
			break;
		curr = target(link);
	}
}

#endif /* CONSET_MARKED_LIST_H */
