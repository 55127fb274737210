/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The lock-free list: Herlihy and Shavit, The Art of Multiprocessor Programming,
 * 9.8, after Harris and Michael. A sorted list of the caller's own objects. Any
 * calls may run at once, and none allocates, sleeps or waits for another.
 *
 *				process	softirq	hard		NMI	needs
 *						interrupt		rcu_read_lock()
 *   add, remove		yes	yes	yes		yes (1)	no
 *   find, find_ge, iteration	yes	yes	yes		yes	yes
 *
 *   (1) With CONFIG_ARCH_HAVE_NMI_SAFE_CMPXCHG. But call_rcu() is not safe there.
 *
 * An object belongs to the one caller whose remove returned it, who may free it, change its
 * key or add it to a list after a grace period. Without that wait, a CAS prepared for the
 * object's old position could succeed at its new position, and store a stale link.
 *
 * A successful add or remove is fully ordered, so a caller that finds or removes an object
 * sees every store made to it before the add. The other calls are not barriers.
 *
 *	head -> ... -> pred -> curr -> succ -> ... -> NULL
 *
 * A node's mark is the low bit of its own link. A remove marks curr's link with one CAS and
 * unlinks curr with a second. No CAS expects a marked link, so nothing can be inserted
 * after a node that is being removed. An update that finds a marked node in its way unlinks
 * it, rather than wait for the remover.
 *
 * Invariant: keys ascend along every link, and every unmarked node is reachable
 * from the head. The set is the unmarked nodes. A marked link never changes.
 *
 * Progress: find is wait-free. The other calls are lock-free: a call retries only after
 * another call has changed a link.
 *
 * Linearization: an add at the CAS on pred's link, a remove at the CAS that marks, and a
 * call that finds its key at the load of that node's mark. A call that misses takes effect
 * at an instant when the key was absent. Such an instant exists, because every link that
 * the search follows was in the list at some time during the call.
 *
 * Departures from the book: the marking CAS expects an unmarked link, or two removers could
 * both succeed. A remove returns only once its node is unlinked. An update starts as a
 * lookup, and writes nothing if that lookup shows that it must fail. A retry starts from
 * pred unless pred is marked. The head has no key and NULL ends the list.
 *
 * There is no remove_ge: the CAS that marks curr cannot also check that no smaller key has
 * been inserted before curr.
 */
#ifndef _LINUX_LOCKFREE_LIST_H
#define _LINUX_LOCKFREE_LIST_H

#include <linux/atomic.h>
#include <linux/container_of.h>
#include <linux/errno.h>
#include <linux/prefetch.h>
#include <linux/rcupdate.h>
#include <linux/types.h>

/* This type is never defined, so a link cannot be dereferenced with its mark still set. */
struct __lockfree_link;

/* Embed the node next to the object's key: a search reads both. It needs no initialization. */
struct lockfree_node {
	struct __lockfree_link __rcu *next;
};

/* All zeros is an empty list. */
struct lockfree_list {
	struct lockfree_node head;
};

/**
 * typedef lockfree_list_cmp_t - Compare a key with a node's key.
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
typedef int (*lockfree_list_cmp_t)(const void *key, const struct lockfree_node *node);

#define LOCKFREE_LIST_INIT(name)	{ .head.next = (typeof((name).head.next))NULL }
#define DEFINE_LOCKFREE_LIST(name)	struct lockfree_list name = LOCKFREE_LIST_INIT(name)

static inline struct __lockfree_link *__lockfree_unmarked(struct lockfree_node *node)
{
	return (struct __lockfree_link *)node;
}

static inline struct __lockfree_link *__lockfree_marked(struct lockfree_node *node)
{
	return (struct __lockfree_link *)((unsigned long)node | 1);
}

static inline bool __lockfree_is_marked(const struct __lockfree_link *link)
{
	return unlikely((unsigned long)link & 1);
}

/*
 * Returns the node that @link points to. A walk is a chain of dependent loads, and masking
 * the mark off would add an instruction to each step, whereas a predicted branch adds no
 * latency. barrier() keeps the compiler from turning the branch into a mask, and gcc needs
 * the second unlikely() to move the branch out of line. The arithmetic is done on a
 * pointer, which preserves the address dependency that rcu_dereference() relies on.
 */
static __always_inline struct lockfree_node *__lockfree_target(struct __lockfree_link *link)
{
	if (unlikely(__lockfree_is_marked(link))) {
		barrier();
		return (void *)link - 1;
	}
	return (struct lockfree_node *)link;
}

/* Whoever sees a node sees its key and link. Pairs with __lockfree_cas(); publish-cas.litmus. */
static inline struct __lockfree_link *__lockfree_load(const struct lockfree_node *node)
{
	return rcu_dereference(node->next);
}

/*
 * A successful CAS is fully ordered, and pairs with __lockfree_load(); publish-cas.litmus.
 * No caller relies on the ordering of a failed CAS.
 */
static inline bool __lockfree_cas(struct lockfree_node *node, struct __lockfree_link *old,
				  struct __lockfree_link *new)
{
	return unrcu_pointer(cmpxchg(&node->next, RCU_INITIALIZER(old),
				     RCU_INITIALIZER(new))) == old;
}

/* Points @pred to @new, provided that @pred is unmarked and still points to @old. */
static inline bool __lockfree_swing(struct lockfree_node *pred, struct lockfree_node *old,
				    struct lockfree_node *new)
{
	return __lockfree_cas(pred, __lockfree_unmarked(old), __lockfree_unmarked(new));
}

static inline void __lockfree_init_node(struct lockfree_node *node, struct lockfree_node *next)
{
	RCU_INIT_POINTER(node->next, __lockfree_unmarked(next));
}

/* pred < key <= curr */
struct __lockfree_window {
	struct lockfree_node *pred;
	struct lockfree_node *curr;
};

/* Finds the window for @key without unlinking anything, so pred and curr may be marked. */
static __always_inline struct __lockfree_window
__lockfree_locate(struct lockfree_list *list, const void *key, lockfree_list_cmp_t cmp)
{
	struct lockfree_node *pred = &list->head;
	struct lockfree_node *curr = __lockfree_target(__lockfree_load(pred));

	while (curr && cmp(key, curr) > 0) {
		pred = curr;
		curr = __lockfree_target(__lockfree_load(curr));
	}
	return (struct __lockfree_window){ pred, curr };
}

static __always_inline bool
__lockfree_holds(const struct lockfree_node *curr, const void *key, lockfree_list_cmp_t cmp)
{
	return curr && !cmp(key, curr) && !__lockfree_is_marked(__lockfree_load(curr));
}

/*
 * Searches from @pred for a window whose nodes were both seen unmarked, and unlinks the
 * marked nodes on the way.
 */
static __always_inline struct __lockfree_window
__lockfree_search(struct lockfree_list *list, struct lockfree_node *pred, const void *key,
		  lockfree_list_cmp_t cmp)
{
	for (;;) {
		struct __lockfree_link *link = __lockfree_load(pred);
		const struct __lockfree_window w = { pred, __lockfree_target(link) };

		if (__lockfree_is_marked(link)) {
			pred = &list->head;
			continue;
		}
		if (!w.curr)
			return w;

		link = __lockfree_load(w.curr);
		if (__lockfree_is_marked(link))
			__lockfree_swing(w.pred, w.curr, __lockfree_target(link));
		else if (cmp(key, w.curr) > 0)
			pred = w.curr;
		else
			return w;
	}
}

/*
 * Inserts @node, starting from the window of a lookup that missed. The lookup is separate
 * so that a caller can put off allocating until the key is known to be absent.
 */
static __always_inline int
__lockfree_insert(struct lockfree_list *list, struct __lockfree_window w,
		  struct lockfree_node *node, const void *key, lockfree_list_cmp_t cmp)
{
	do {
		w = __lockfree_search(list, w.pred, key, cmp);
		if (w.curr && !cmp(key, w.curr))
			return -EEXIST;
		__lockfree_init_node(node, w.curr);
	} while (!__lockfree_swing(w.pred, w.curr, node));
	return 0;
}

static __always_inline struct lockfree_node *
__lockfree_remove(struct lockfree_list *list, const void *key, lockfree_list_cmp_t cmp)
{
	const struct __lockfree_window w = __lockfree_locate(list, key, cmp);
	struct __lockfree_link *link;

	if (!w.curr || cmp(key, w.curr))
		return NULL;

	prefetchw(w.pred);	/* so that the cache misses of the two CASes overlap */
	do {
		link = __lockfree_load(w.curr);
		if (__lockfree_is_marked(link))
			return NULL;
	} while (!__lockfree_cas(w.curr, link, __lockfree_marked(__lockfree_target(link))));

	/*
	 * If pred's link has changed, a search either unlinks curr or finds it already
	 * unlinked. The search cannot stop short of curr, because an add of the same key
	 * unlinks curr first. Nor can curr be linked again: a swing to curr succeeds only
	 * if curr is still reachable.
	 */
	if (!__lockfree_swing(w.pred, w.curr, __lockfree_target(link)))
		__lockfree_search(list, w.pred, key, cmp);
	return w.curr;
}

/*
 *	pred -> first -> ... -> curr
 *
 * A run is a sequence of marked nodes, possibly empty: it starts at first and ends just
 * before curr. curr is the first node that was seen unmarked and is not before the key.
 * pred is the last node before curr that was seen unmarked.
 */
struct __lockfree_run {
	struct lockfree_node *pred;
	struct lockfree_node *first;
	struct lockfree_node *curr;
};

/*
 * Walks from @pred, or from the head if @pred is marked. The walk stores nothing, and
 * ignores the keys of marked nodes.
 */
static __always_inline struct __lockfree_run
__lockfree_find_run(struct lockfree_list *list, struct lockfree_node *pred, const void *key,
		    lockfree_list_cmp_t cmp)
{
	struct __lockfree_link *link = __lockfree_load(pred);
	struct __lockfree_run run;

	if (__lockfree_is_marked(link)) {
		pred = &list->head;
		link = __lockfree_load(pred);
	}
	run = (struct __lockfree_run){ pred, __lockfree_target(link), __lockfree_target(link) };

	while (run.curr) {
		link = __lockfree_load(run.curr);
		if (__lockfree_is_marked(link))
			run.curr = __lockfree_target(link);
		else if (cmp(key, run.curr) > 0)
			run = (struct __lockfree_run){ run.curr, __lockfree_target(link),
						       __lockfree_target(link) };
		else
			break;
	}
	return run;
}

/*
 * Returns whether there was an instant when curr was unmarked and no unmarked node lay
 * between pred and curr. A walk that crossed marked nodes must recheck: those nodes may
 * have been unlinked, and a smaller key added, before the walk reached curr.
 */
static inline bool __lockfree_is_confirmed(struct __lockfree_run run)
{
	if (run.first == run.curr)
		return true;
	/* Load the marks before pred's link. Pairs with __lockfree_cas(); lockfree-run.litmus. */
	smp_mb();
	if (__lockfree_load(run.pred) != __lockfree_unmarked(run.first))
		return false;
	/* Load that link before curr's mark. Pairs with __lockfree_cas(); lockfree-curr.litmus. */
	smp_mb();
	return !run.curr || !__lockfree_is_marked(__lockfree_load(run.curr));
}

/**
 * lockfree_list_init() - Make a list empty, as DEFINE_LOCKFREE_LIST() and LOCKFREE_LIST_INIT() do.
 * @list: a list that no one else can reach
 *
 * Context: Any context.
 */
static inline void lockfree_list_init(struct lockfree_list *list)
{
	__lockfree_init_node(&list->head, NULL);
}

/**
 * lockfree_list_add() - Add an object, unless its key is present.
 * @list: the list
 * @node: the object's node
 * @key: the object's key, as @cmp takes it
 * @cmp: the list's order
 *
 * Context: Any context.
 * Return: 0, or -EEXIST. On failure no one has seen the object, so it may be freed at once.
 */
static __always_inline int lockfree_list_add(struct lockfree_list *list, struct lockfree_node *node,
					     const void *key, lockfree_list_cmp_t cmp)
{
	struct __lockfree_window w;
	int err = -EEXIST;

	rcu_read_lock();
	w = __lockfree_locate(list, key, cmp);
	if (!__lockfree_holds(w.curr, key, cmp))
		err = __lockfree_insert(list, w, node, key, cmp);
	rcu_read_unlock();
	return err;
}

/**
 * lockfree_list_remove() - Remove the object that has a key.
 * @list: the list
 * @key: the key
 * @cmp: the list's order
 *
 * Context: Any context.
 * Return: The object's node, or NULL. Wait for a grace period before freeing or reusing it.
 */
static __always_inline struct lockfree_node *
lockfree_list_remove(struct lockfree_list *list, const void *key, lockfree_list_cmp_t cmp)
{
	struct lockfree_node *node;

	rcu_read_lock();
	node = __lockfree_remove(list, key, cmp);
	rcu_read_unlock();
	return node;
}

/**
 * lockfree_list_find() - Find the object that has a key.
 * @list: the list
 * @key: the key
 * @cmp: the list's order
 *
 * Context: Any context, under rcu_read_lock().
 * Return: The object's node, which is valid until rcu_read_unlock(), or NULL.
 */
static __always_inline struct lockfree_node *
lockfree_list_find(struct lockfree_list *list, const void *key, lockfree_list_cmp_t cmp)
{
	struct lockfree_node *curr = __lockfree_locate(list, key, cmp).curr;

	return __lockfree_holds(curr, key, cmp) ? curr : NULL;
}

/**
 * lockfree_list_find_ge() - Find the first object that is not before a key.
 * @list: the list
 * @key: the lower bound
 * @cmp: the list's order. In a list ordered by a hash, it must compare only the hashes.
 *
 * Context: Any context, under rcu_read_lock().
 * Return: The object's node, which is valid until rcu_read_unlock(), or NULL.
 */
static __always_inline struct lockfree_node *
lockfree_list_find_ge(struct lockfree_list *list, const void *key, lockfree_list_cmp_t cmp)
{
	struct __lockfree_run run = __lockfree_find_run(list, &list->head, key, cmp);

	while (!__lockfree_is_confirmed(run))
		run = __lockfree_find_run(list, run.pred, key, cmp);
	return run.curr;
}

/**
 * lockfree_list_next() - Take one step of an iteration.
 * @node: a node that this RCU read section found, even one that has since been removed
 *
 * An iteration is not a snapshot. It visits, once and in order, each object that is in the
 * list throughout, and no object that is absent throughout. It may or may not visit an
 * object that is added or removed meanwhile.
 *
 * Context: Any context, under rcu_read_lock().
 * Return: A later node, or NULL at the end.
 */
static inline struct lockfree_node *lockfree_list_next(const struct lockfree_node *node)
{
	struct lockfree_node *curr = __lockfree_target(__lockfree_load(node));

	while (curr) {
		struct __lockfree_link *link = __lockfree_load(curr);

		if (!__lockfree_is_marked(link))
			break;
		curr = __lockfree_target(link);
	}
	return curr;
}

/**
 * lockfree_list_entry() - Get the object that a node is in.
 * @node: a node, or NULL
 * @type: the object's type
 * @member: the node's name in the object
 *
 * Context: Any context.
 * Return: The object, or NULL.
 */
#define lockfree_list_entry(node, type, member) ({				\
	typeof(node) __lockfree_node = (node);					\
	__lockfree_node ? container_of(__lockfree_node, type, member) : NULL;	\
})

#define __lockfree_entry_after(pos, member, node) \
	lockfree_list_entry(lockfree_list_next(node), typeof(*(pos)), member)

/**
 * lockfree_list_for_each_entry_from() - Iterate, starting at a given object.
 * @pos: the cursor, which starts at an object that was found, or at NULL
 * @member: the node's name in the object
 *
 * The body may add and remove objects, even @pos. lockfree_list_next() says what can be missed.
 *
 * Context: Any context, under one rcu_read_lock() throughout.
 */
#define lockfree_list_for_each_entry_from(pos, member) \
	for (; pos; pos = __lockfree_entry_after(pos, member, &(pos)->member))

/**
 * lockfree_list_for_each_entry() - Iterate over a list.
 * @pos: the cursor, which is NULL if the loop runs to its end
 * @list: the list
 * @member: the node's name in the object
 *
 * Context: As for lockfree_list_for_each_entry_from().
 */
#define lockfree_list_for_each_entry(pos, list, member)				\
	for (pos = __lockfree_entry_after(pos, member, &(list)->head); pos;	\
	     pos = __lockfree_entry_after(pos, member, &(pos)->member))

#endif /* _LINUX_LOCKFREE_LIST_H */
