/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lazy list: Herlihy and Shavit, The Art of Multiprocessor Programming, 9.7. A sorted
 * list of the caller's own objects, with a lock in each object. Any calls may run at once,
 * and none allocates or sleeps.
 *
 *				process	softirq	hard interrupt, NMI,	needs
 *						interrupts off (1)	rcu_read_lock()
 *   add, remove, remove_ge	yes	yes	no			no
 *   find, find_ge, iteration	yes	yes	yes			yes
 *
 *   (1) On PREEMPT_RT, also under a raw spinlock or preempt_disable().
 *
 * An object belongs to the one caller whose remove returned it, who may free it, change its
 * key or add it to a list after a grace period. Without that wait, a search that is still
 * at the object would follow its new link, and miss keys that were never removed.
 *
 * An add has release semantics: a caller that finds or removes the object sees every store
 * made to it before the add. No call is a full barrier.
 *
 *	head -> ... -> pred -> curr -> succ -> ... -> NULL
 *
 * A search takes no lock. An update then locks pred and validates its window:
 * pred is unmarked and still points to curr. A remove marks curr first and
 * unlinks it second, so whoever holds a node can tell that it has left the set.
 *
 * Invariant: keys ascend along every link, and every unmarked node is reachable
 * from the head. The set is the unmarked nodes. A link changes only under its
 * node's lock, and never once the node is marked.
 *
 * Progress: find is wait-free, and find_ge lock-free. Updates block; locks are
 * taken in the list's order.
 *
 * Linearization: an add at the store to pred->next, a remove at the mark, and a call that
 * finds its key at the load of that node's mark. A call that misses takes effect at an
 * instant when the key was absent. Such an instant exists, because every link that the
 * search follows was in the list at some time during the call. The same holds for find_ge,
 * unless curr is marked: see __lazy_skip_marked().
 *
 * Departures from the book: the head has no key and NULL ends the list, so no key is
 * reserved. An add locks only pred, a failing update locks nothing, and a retry starts from
 * pred unless pred is marked.
 */
#ifndef _LINUX_LAZY_LIST_H
#define _LINUX_LAZY_LIST_H

#include <linux/atomic.h>
#include <linux/container_of.h>
#include <linux/errno.h>
#include <linux/lockdep.h>
#include <linux/prefetch.h>
#include <linux/rcupdate.h>
#include <linux/spinlock.h>
#include <linux/types.h>

/*
 * Embed the node next to the object's key, because a search reads both. A node needs no
 * initialization. None of the caller's code runs under a node's lock, not even the
 * comparison. So node locks cannot form a cycle with other locks, and all lists can share
 * the same lockdep classes.
 */
struct lazy_node {
	struct lazy_node __rcu *next;
	spinlock_t lock;	/* guards stores to next and marked */
	bool marked;
};

struct lazy_list {
	struct lazy_node head;
};

/**
 * typedef lazy_list_cmp_t - Compare a key with a node's key.
 * @key: whatever the caller passed
 * @node: a node that is in the list, or was during this call
 *
 * If the list is ordered by a hash, return a positive value for a different key with the
 * same hash. Colliding keys are then kept in insertion order, and a search compares each of
 * them. That makes a find lock-free rather than wait-free: it could keep following
 * colliding keys that are removed and added again.
 *
 * Context: The context of the list call, under rcu_read_lock().
 * Return: Negative if @key is before @node, 0 if it is @node's, positive if after.
 */
typedef int (*lazy_list_cmp_t)(const void *key, const struct lazy_node *node);

#define LAZY_LIST_INIT(name)	{ .head.lock = __SPIN_LOCK_UNLOCKED(name.head.lock) }
#define DEFINE_LAZY_LIST(name)	struct lazy_list name = LAZY_LIST_INIT(name)

/* pred < key <= curr */
struct __lazy_window {
	struct lazy_node *pred;
	struct lazy_node *curr;
};

static __always_inline struct __lazy_window
__lazy_search(struct lazy_node *pred, const void *key, lazy_list_cmp_t cmp)
{
	struct lazy_node *curr = rcu_dereference(pred->next);

	while (curr && cmp(key, curr) > 0) {
		pred = curr;
		curr = rcu_dereference(curr->next);
	}
	return (struct __lazy_window){ pred, curr };
}

static __always_inline bool
__lazy_holds(const struct lazy_node *curr, const void *key, lazy_list_cmp_t cmp)
{
	return curr && !cmp(key, curr) && !READ_ONCE(curr->marked);
}

/* curr's mark needs no check: a remover both marks and unlinks curr under pred's lock. */
static inline bool __lazy_validate(struct __lazy_window w)
{
	lockdep_assert_held(&w.pred->lock);
	return !w.pred->marked && rcu_access_pointer(w.pred->next) == w.curr;
}

static inline struct lazy_node *__lazy_retry_from(struct lazy_list *list, struct lazy_node *pred)
{
	return READ_ONCE(pred->marked) ? &list->head : pred;
}

static inline void __lazy_init_node(struct lazy_node *node, struct lazy_node *next)
{
	RCU_INIT_POINTER(node->next, next);
	spin_lock_init(&node->lock);
	node->marked = false;
}

static inline bool __lazy_try_insert(struct __lazy_window w, struct lazy_node *node)
{
	bool valid;

	__lazy_init_node(node, w.curr);
	spin_lock_bh(&w.pred->lock);
	valid = __lazy_validate(w);
	/* Pairs with __lazy_search(); publish.litmus. */
	if (valid)
		rcu_assign_pointer(w.pred->next, node);
	spin_unlock_bh(&w.pred->lock);
	return valid;
}

/*
 * Inserts @node, starting from the window of a search that missed. The search is separate
 * so that a caller can put off allocating until the key is known to be absent.
 */
static __always_inline int
__lazy_insert(struct lazy_list *list, struct __lazy_window w, struct lazy_node *node,
	      const void *key, lazy_list_cmp_t cmp)
{
	while (!__lazy_try_insert(w, node)) {
		w = __lazy_search(__lazy_retry_from(list, w.pred), key, cmp);
		if (__lazy_holds(w.curr, key, cmp))
			return -EEXIST;
	}
	return 0;
}

static inline bool __lazy_try_remove(struct __lazy_window w)
{
	bool valid;

	spin_lock_bh(&w.pred->lock);
	valid = __lazy_validate(w);
	if (valid) {
		struct lazy_node *succ;

		spin_lock_nested(&w.curr->lock, SINGLE_DEPTH_NESTING);
		succ = rcu_dereference(w.curr->next);
		/* Publishes curr's final link. Pairs with __lazy_is_marked(); lazy-mark.litmus. */
		smp_store_release(&w.curr->marked, true);
		/* Publishes the mark. Pairs with __lazy_search(); lazy-unlink.litmus. */
		rcu_assign_pointer(w.pred->next, succ);
		spin_unlock(&w.curr->lock);
	}
	spin_unlock_bh(&w.pred->lock);
	return valid;
}

static __always_inline struct lazy_node *
__lazy_remove(struct lazy_list *list, const void *key, lazy_list_cmp_t cmp)
{
	struct __lazy_window w = __lazy_search(&list->head, key, cmp);

	while (__lazy_holds(w.curr, key, cmp)) {
		prefetchw(&w.curr->lock);	/* so that the two locks' cache misses overlap */
		if (__lazy_try_remove(w))
			return w.curr;
		w = __lazy_search(__lazy_retry_from(list, w.pred), key, cmp);
	}
	return NULL;
}

/* Removes the first node from @key on, unless it sorts after @last. NULL means no limit. */
static __always_inline struct lazy_node *
__lazy_remove_between(struct lazy_list *list, const void *key, const void *last,
		      lazy_list_cmp_t cmp)
{
	struct __lazy_window w = __lazy_search(&list->head, key, cmp);

	while (w.curr && (!last || cmp(last, w.curr) >= 0)) {
		if (__lazy_try_remove(w))
			return w.curr;
		w = __lazy_search(__lazy_retry_from(list, w.pred), key, cmp);
	}
	return NULL;
}

static inline bool __lazy_is_marked(const struct lazy_node *node)
{
	/* Pairs with __lazy_try_remove(); lazy-mark.litmus. */
	return smp_load_acquire(&node->marked);
}

/*
 * Advances w->curr, which is marked, to succ. Returns true if succ was the right answer for
 * find_ge at the moment this function loaded pred's link. The check is needed because a
 * smaller key may have been added since the search passed.
 *
 * Waiting for curr to be unlinked would be simpler, but an interrupt handler could then spin
 * forever on the remover that it interrupted. That remover holds the locks of pred and curr,
 * so this check succeeds while the remover is stalled.
 */
static inline bool __lazy_skip_marked(struct __lazy_window *w)
{
	struct lazy_node *succ = rcu_dereference(w->curr->next);

	/*
	 * These loads need no barrier between them. The caller's acquire of curr's mark shows
	 * every earlier change to the window, and any later change follows curr's unlinking.
	 * See lazy-skip.litmus.
	 */
	if (rcu_access_pointer(w->pred->next) != w->curr)
		return false;
	w->curr = succ;
	return !__lazy_is_marked(w->pred) && !(succ && __lazy_is_marked(succ));
}

/**
 * lazy_list_init() - Make a list empty, as DEFINE_LAZY_LIST() and LAZY_LIST_INIT() do.
 * @list: a list that no one else can reach
 *
 * Context: Any context.
 */
static inline void lazy_list_init(struct lazy_list *list)
{
	__lazy_init_node(&list->head, NULL);
}

/**
 * lazy_list_add() - Add an object, unless its key is present.
 * @list: the list
 * @node: the object's node
 * @key: the object's key, as @cmp takes it
 * @cmp: the list's order
 *
 * Context: Process or softirq context, with interrupts on.
 * Return: 0, or -EEXIST. On failure no one has seen the object, so it may be freed at once.
 */
static __always_inline int
lazy_list_add(struct lazy_list *list, struct lazy_node *node, const void *key, lazy_list_cmp_t cmp)
{
	struct __lazy_window w;
	int err;

	lockdep_assert_irqs_enabled();
	rcu_read_lock();
	w = __lazy_search(&list->head, key, cmp);
	err = __lazy_holds(w.curr, key, cmp) ? -EEXIST : __lazy_insert(list, w, node, key, cmp);
	rcu_read_unlock();
	return err;
}

/**
 * lazy_list_remove() - Remove the object that has a key.
 * @list: the list
 * @key: the key
 * @cmp: the list's order
 *
 * Context: Process or softirq context, with interrupts on.
 * Return: The object's node, or NULL. Wait for a grace period before freeing or reusing it.
 */
static __always_inline struct lazy_node *
lazy_list_remove(struct lazy_list *list, const void *key, lazy_list_cmp_t cmp)
{
	struct lazy_node *node;

	lockdep_assert_irqs_enabled();
	rcu_read_lock();
	node = __lazy_remove(list, key, cmp);
	rcu_read_unlock();
	return node;
}

/**
 * lazy_list_remove_ge() - Remove the first object that is not before a key.
 * @list: the list
 * @key: the lower bound
 * @cmp: as for lazy_list_find_ge()
 *
 * Context: Process or softirq context, with interrupts on.
 * Return: The object's node, or NULL. Wait for a grace period before freeing or reusing it.
 */
static __always_inline struct lazy_node *
lazy_list_remove_ge(struct lazy_list *list, const void *key, lazy_list_cmp_t cmp)
{
	struct lazy_node *node;

	lockdep_assert_irqs_enabled();
	rcu_read_lock();
	node = __lazy_remove_between(list, key, NULL, cmp);
	rcu_read_unlock();
	return node;
}

/**
 * lazy_list_find() - Find the object that has a key.
 * @list: the list
 * @key: the key
 * @cmp: the list's order
 *
 * Context: Any context, under rcu_read_lock().
 * Return: The object's node, which is valid until rcu_read_unlock(), or NULL.
 */
static __always_inline struct lazy_node *
lazy_list_find(struct lazy_list *list, const void *key, lazy_list_cmp_t cmp)
{
	struct lazy_node *curr = __lazy_search(&list->head, key, cmp).curr;

	return __lazy_holds(curr, key, cmp) ? curr : NULL;
}

/**
 * lazy_list_find_ge() - Find the first object that is not before a key.
 * @list: the list
 * @key: the lower bound
 * @cmp: the list's order. In a list ordered by a hash, it must compare only the hashes.
 *
 * Context: Any context, under rcu_read_lock().
 * Return: The object's node, which is valid until rcu_read_unlock(), or NULL.
 */
static __always_inline struct lazy_node *
lazy_list_find_ge(struct lazy_list *list, const void *key, lazy_list_cmp_t cmp)
{
	struct __lazy_window w = __lazy_search(&list->head, key, cmp);

	while (w.curr && __lazy_is_marked(w.curr) && !__lazy_skip_marked(&w))
		w = __lazy_search(__lazy_retry_from(list, w.pred), key, cmp);
	return w.curr;
}

/**
 * lazy_list_next() - Take one step of an iteration.
 * @node: a node that this RCU read section found, even one that has since been removed
 *
 * An iteration is not a snapshot. It visits, once and in order, each object that is in the
 * list throughout, and no object that is absent throughout. It may or may not visit an
 * object that is added or removed meanwhile.
 *
 * Context: Any context, under rcu_read_lock().
 * Return: A later node, or NULL at the end.
 */
static inline struct lazy_node *lazy_list_next(const struct lazy_node *node)
{
	struct lazy_node *curr = rcu_dereference(node->next);

	while (curr && READ_ONCE(curr->marked))
		curr = rcu_dereference(curr->next);
	return curr;
}

/**
 * lazy_list_entry() - Get the object that a node is in.
 * @node: a node, or NULL
 * @type: the object's type
 * @member: the node's name in the object
 *
 * Context: Any context.
 * Return: The object, or NULL.
 */
#define lazy_list_entry(node, type, member) ({				\
	typeof(node) __lazy_node = (node);				\
	__lazy_node ? container_of(__lazy_node, type, member) : NULL;	\
})

#define __lazy_entry_after(pos, member, node) \
	lazy_list_entry(lazy_list_next(node), typeof(*(pos)), member)

/**
 * lazy_list_for_each_entry_from() - Iterate, starting at a given object.
 * @pos: the cursor, which starts at an object that was found, or at NULL
 * @member: the node's name in the object
 *
 * The body may add and remove objects, even @pos. lazy_list_next() says what can be missed.
 *
 * Context: Any context, under one rcu_read_lock() throughout.
 */
#define lazy_list_for_each_entry_from(pos, member) \
	for (; pos; pos = __lazy_entry_after(pos, member, &(pos)->member))

/**
 * lazy_list_for_each_entry() - Iterate over a list.
 * @pos: the cursor, which is NULL if the loop runs to its end
 * @list: the list
 * @member: the node's name in the object
 *
 * Context: As for lazy_list_for_each_entry_from().
 */
#define lazy_list_for_each_entry(pos, list, member)			\
	for (pos = __lazy_entry_after(pos, member, &(list)->head); pos;	\
	     pos = __lazy_entry_after(pos, member, &(pos)->member))

#endif /* _LINUX_LAZY_LIST_H */
