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
