/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Valois's reference counts, as Michael and Scott corrected them in Correction of a Memory
 * Management Method for Lock-Free Data Structures. They let a list reuse nodes without RCU.
 *
 * A node counts the links to it, and the calls that hold it. A node that is held is not
 * reused, so no CAS suffers from ABA. But a call must load a link before it can raise the
 * count, and by then the node may be free. So a free node stays a node, on its set's free list,
 * until the set is destroyed.
 *
 * A removed node still counts towards its successor. So a call that stalls while it holds a
 * node can keep a chain of removed nodes from reuse, which grows for as long as it stalls.
 * The other calls go on, but adds fail once the set has most_nodes().
 *
 * Even a lookup writes counts, so in an NMI it needs CONFIG_ARCH_HAVE_NMI_SAFE_CMPXCHG.
 */
#ifndef CONSET_COUNTED_H
#define CONSET_COUNTED_H

#include <linux/atomic.h>
#include <linux/bug.h>

#include "common.h"

/* So many that a call which is only preempted for a few time slices makes no add fail. */
#define COUNTED_SPARE_NODES	(1 << 18)

/* The two parts of a count. A node is claimed from its last release until its reuse. */
#define CLAIMED		1
#define ONE_REF		2

/* This type is never defined, so a link cannot be dereferenced with its mark still set. */
struct counted_link;

struct counted_node {
	u64 key;
	struct counted_link *next;	/* on the free list, it does not count */
	atomic_t refs;
	bool is_aux;
};

struct counted_list {
	struct counted_node head;
	struct counted_link *free;
	atomic_t nr_nodes;
};

static inline struct counted_link *link_to(struct counted_node *node)
{
	return (struct counted_link *)node;
}

static inline struct counted_link *marked_link_to(struct counted_node *node)
{
	return (struct counted_link *)((unsigned long)node | 1);
}

static inline bool is_marked(const struct counted_link *link)
{
	return (unsigned long)link & 1;
}

static inline struct counted_node *target_of(struct counted_link *link)
{
	return (struct counted_node *)((unsigned long)link & ~1UL);
}

/*
 * A dependency would not do: a node may be reused and linked in again between two loads that
 * return the same value. Pairs with cas_link(); counted-publish.litmus.
 */
static inline struct counted_link *load_link(struct counted_link *const *place)
{
	return smp_load_acquire(place);	/* see above */
}

/* Changes no count. Pairs with load_link(); counted-publish.litmus. */
static inline bool cas_link(struct counted_link **place, struct counted_link *old,
			    struct counted_link *new)
{
	return cmpxchg(place, old, new) == old;
}

/* Takes another reference to a node that the caller holds, or to the head. */
static inline struct counted_node *counted_get(struct counted_node *node)
{
	if (node)
		atomic_add(ONE_REF, &node->refs);
	return node;
}

/*
 * Drops a reference, and claims the node if that was the last. Michael and Scott's correction is
 * to do both in one step: between two, another call could claim the node and reuse it.
 *
 * The barrier keeps the holder's accesses before the node's reuse. It pairs with itself;
 * counted-reuse.litmus.
 */
static inline bool drop_and_claim(struct counted_node *node)
{
	int old = atomic_read(&node->refs);

	while (!atomic_try_cmpxchg(&node->refs, &old, old == ONE_REF ? CLAIMED : old - ONE_REF))
		;
	return old == ONE_REF;
}

static inline void push_free(struct counted_list *list, struct counted_node *node)
{
	struct counted_link *top;

	do {
		top = load_link(&list->free);
		WRITE_ONCE(node->next, top);
	} while (!cas_link(&list->free, top, link_to(node)));
}

/* A node that becomes free releases its successor, so any call may free a long chain. */
static inline void counted_put(struct counted_list *list, struct counted_node *node)
{
	while (node && drop_and_claim(node)) {
		struct counted_node *succ = target_of(load_link(&node->next));

		push_free(list, node);
		node = succ;
	}
}

/*
 * Valois's safe read: loads a link, and holds its target. @place is in the root, or in a node
 * that the caller holds.
 */
static inline struct counted_link *counted_read(struct counted_list *list,
						struct counted_link *const *place)
{
	for (;;) {
		struct counted_link *link = load_link(place);
		struct counted_node *node = target_of(link);

		if (!node)
			return link;
		/*
		 * If the node is already claimed, the next load sees that the link has changed.
		 * Pairs with drop_and_claim(); counted-read.litmus.
		 */
		atomic_fetch_add(ONE_REF, &node->refs);
		if (load_link(place) == link)
			return link;
		counted_put(list, node);
	}
}

/* Holds and returns the successor of @node, which the caller holds. */
static inline struct counted_node *counted_next(struct counted_list *list,
						struct counted_node *node)
{
	return target_of(counted_read(list, &node->next));
}

/* Points @node to @new, if its link is unmarked and leads to @old. The caller holds all three. */
static inline bool counted_swing(struct counted_list *list, struct counted_node *node,
				 struct counted_node *old, struct counted_node *new)
{
	/* Count the link before it exists, since another call may replace it at once. */
	const bool has_swung = cas_link(&node->next, link_to(old), link_to(counted_get(new)));

	counted_put(list, has_swung ? old : new);
	return has_swung;
}

/* Points @node, which is not yet in the list, to @succ. The caller holds both. */
static inline void counted_point(struct counted_list *list, struct counted_node *node,
				 struct counted_node *succ)
{
	struct counted_node *old = target_of(load_link(&node->next));

	WRITE_ONCE(node->next, link_to(counted_get(succ)));
	counted_put(list, old);
}

/* While the top node is held, it cannot leave the free list and come back. */
static inline struct counted_node *pop_free(struct counted_list *list)
{
	struct counted_node *node;

	while ((node = target_of(counted_read(list, &list->free)))) {
		if (cas_link(&list->free, link_to(node), load_link(&node->next))) {
			/* Not a store: a safe read that is about to fail may count here too. */
			atomic_sub(CLAIMED, &node->refs);
			WRITE_ONCE(node->next, NULL);
			break;
		}
		counted_put(list, node);
	}
	return node;
}

/* Makes a node of fresh memory. Its one reference is the caller's. */
static inline struct counted_node *counted_adopt(struct counted_list *list,
						 struct counted_node *fresh)
{
	*fresh = (struct counted_node){ .refs = ATOMIC_INIT(ONE_REF) };
	atomic_inc(&list->nr_nodes);
	return fresh;
}

/* valois-rc takes two nodes a key. */
static inline int most_nodes(struct conset_update *update)
{
	return 2 * (int)conset_most_keys(update) + COUNTED_SPARE_NODES;
}

/*
 * Reserves room for a key, and gets a node that the caller holds and that points to NULL.
 * Returns 0, or an error and no node.
 */
static inline int counted_new(struct counted_list *list, struct counted_node **node,
			      struct conset_update *update)
{
	int err = conset_reserve(update, 0);

	*node = err ? NULL : pop_free(list);
	if (err || *node)
		return err;
	if (atomic_read(&list->nr_nodes) >= most_nodes(update))
		return -ENOSPC;
	err = conset_reserve(update, 1);
	if (!err)
		*node = counted_adopt(list, conset_take_node(update));
	return err;
}

/* The head has a reference that is never dropped. */
static inline int counted_init(void *root, struct conset_update *update)
{
	struct counted_list *list = root;

	atomic_set(&list->head.refs, ONE_REF);
	return 0;
}

/* Frees the nodes from @link on, each of which must have the count @refs. Returns how many. */
static inline int free_chain(struct counted_link *link, int refs, struct conset_update *update)
{
	int count = 0;

	for (struct counted_node *node; (node = target_of(link)); count++) {
		link = node->next;
		WARN_ON_ONCE(atomic_read(&node->refs) != refs || is_marked(link));
		conset_free_node(update, node);
	}
	return count;
}

/* No call is running, so each node is either in the list, with one link to it, or free. */
static inline void counted_destroy(void *root, struct conset_update *update)
{
	struct counted_list *list = root;
	const int nr_freed = free_chain(list->head.next, ONE_REF, update) +
			     free_chain(list->free, CLAIMED, update);

	WARN_ON_ONCE(nr_freed != atomic_read(&list->nr_nodes));
	WARN_ON_ONCE(atomic_read(&list->head.refs) != ONE_REF);
}

#endif /* CONSET_COUNTED_H */
