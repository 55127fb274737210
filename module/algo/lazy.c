// SPDX-License-Identifier: GPL-2.0
/*
 * The lazy list: Herlihy and Shavit, The Art of Multiprocessor Programming, 9.7.
 *
 *	head -> ... -> pred -> curr -> succ -> ... -> NULL
 *
 * A search takes no lock. An update then locks pred and validates its window:
 * pred is unmarked and still points to curr. A remove marks curr first and
 * unlinks it second, so whoever holds a node can tell that it has left the set.
 *
 * Invariant: keys ascend along every link, and every unmarked node is reachable
 * from the head. The set is the keys of the unmarked nodes. A link changes only
 * under its node's lock, and never once the node is marked.
 *
 * Progress: contains is wait-free, and next lock-free. Updates block; locks are
 * taken in key order.
 *
 * Linearization: an add at the store to pred->next, a remove at the mark, and a
 * call that finds its key at the load of the mark. One that does not find it:
 * at an instant when the key was absent, and there is one, since every link that
 * the search follows was in the list at some time during the call. So too for
 * next, unless curr is marked: see skip_marked().
 *
 * Departures: the head has no key and NULL ends the list, as every u64 is a key.
 * An add locks only pred, a failing update locks nothing, and a retry starts
 * from pred unless that is marked.
 */
#include <linux/spinlock.h>

#include "algo.h"

struct lazy_node {
	struct conset_node base;
	u64 key;
	struct lazy_node __rcu *next;
	spinlock_t lock;	/* guards stores to next and marked */
	bool marked;
};

/* pred->key < key <= curr->key */
struct window {
	struct lazy_node *pred;
	struct lazy_node *curr;
};

static __always_inline struct window find(struct lazy_node *pred, u64 key)
{
	struct lazy_node *curr = rcu_dereference(pred->next);

	while (curr && curr->key < key) {
		pred = curr;
		curr = rcu_dereference(curr->next);
	}
	return (struct window){ pred, curr };
}

static bool holds(const struct lazy_node *curr, u64 key)
{
	return curr && curr->key == key && !READ_ONCE(curr->marked);
}

/* A remover marks and unlinks under pred's lock, so a valid curr is unmarked too. */
static bool validate(struct window w)
{
	lockdep_assert_held(&w.pred->lock);
	return !w.pred->marked && rcu_access_pointer(w.pred->next) == w.curr;
}

static struct lazy_node *retry_from(struct lazy_node *head, struct lazy_node *pred)
{
	return READ_ONCE(pred->marked) ? head : pred;
}

static void init_node(struct lazy_node *node, u64 key, struct lazy_node *next)
{
	node->key = key;
	RCU_INIT_POINTER(node->next, next);
	spin_lock_init(&node->lock);
	node->marked = false;
}

static int lazy_init(void *head, struct conset_update *update)
{
	init_node(head, 0, NULL);
	return 0;
}

static bool try_insert(struct window w, struct lazy_node *node)
{
	bool valid;

	spin_lock_bh(&w.pred->lock);
	valid = validate(w);
	if (valid)
		rcu_assign_pointer(w.pred->next, node);	/* pairs with find() */
	spin_unlock_bh(&w.pred->lock);
	return valid;
}

static int lazy_add(void *head, u64 key, struct conset_update *update)
{
	struct window w = find(head, key);

	while (!holds(w.curr, key)) {
		const int err = conset_reserve(update, 1);

		if (err)
			return err;
		init_node(update->fresh[0], key, w.curr);
		if (try_insert(w, update->fresh[0]))
			return 0;
		w = find(retry_from(head, w.pred), key);
	}
	return -EEXIST;
}

static bool try_remove(struct window w, struct conset_update *update)
{
	bool valid;

	spin_lock_bh(&w.pred->lock);
	valid = validate(w);
	if (valid) {
		struct lazy_node *succ;

		spin_lock_nested(&w.curr->lock, SINGLE_DEPTH_NESTING);
		succ = rcu_dereference(w.curr->next);
		/* Pairs with is_marked(): whoever sees the mark sees the final link. */
		smp_store_release(&w.curr->marked, true);
		/* Publishes the mark with the unlinking. Pairs with find(). */
		rcu_assign_pointer(w.pred->next, succ);
		spin_unlock(&w.curr->lock);
	}
	spin_unlock_bh(&w.pred->lock);

	if (valid)
		conset_retire(update, &w.curr->base);
	return valid;
}

static bool lazy_remove(void *head, u64 key, struct conset_update *update)
{
	struct window w = find(head, key);

	while (holds(w.curr, key)) {
		if (try_remove(w, update))
			return true;
		w = find(retry_from(head, w.pred), key);
	}
	return false;
}

static bool lazy_remove_ge(void *head, u64 from, u64 *key, struct conset_update *update)
{
	struct window w = find(head, from);

	while (w.curr && !try_remove(w, update))
		w = find(retry_from(head, w.pred), from);
	if (w.curr)
		*key = w.curr->key;
	return w.curr;
}

static bool lazy_contains(void *head, u64 key)
{
	return holds(find(head, key).curr, key);
}

static bool is_marked(const struct lazy_node *node)
{
	/* Pairs with try_remove(). */
	return smp_load_acquire(&node->marked);
}

/*
 * Moves w->curr, which is marked, on to succ, if that was the answer when pred's
 * link was loaded here. A smaller key may have arrived since find() passed. To
 * wait for the unlinking instead, an interrupt would spin over the remover. That
 * holds the locks of pred and curr, so while it stands still this succeeds.
 */
static bool skip_marked(struct window *w)
{
	struct lazy_node *succ = rcu_dereference(w->curr->next);

	conset_order_loads();
	if (rcu_access_pointer(w->pred->next) != w->curr)
		return false;
	/* The link before the marks: a node that is unmarked later was unmarked then. */
	conset_order_loads();
	w->curr = succ;
	return !is_marked(w->pred) && !(succ && is_marked(succ));
}

static bool lazy_next(void *head, u64 from, u64 *key)
{
	struct window w = find(head, from);

	while (w.curr && is_marked(w.curr) && !skip_marked(&w))
		w = find(retry_from(head, w.pred), from);
	if (w.curr)
		*key = w.curr->key;
	return w.curr;
}

static void lazy_scan(void *head, struct conset_page *page)
{
	const struct lazy_node *curr = find(head, page->cursor).curr;

	while (curr && (READ_ONCE(curr->marked) || conset_page_offer(page, curr->key)))
		curr = rcu_dereference(curr->next);
}

const struct conset_algo conset_lazy = {
	.name = "lazy",
	.summary = "search without locks; lock, mark, then unlink",
	.lookups = CONSET_WAIT_FREE,
	.updates = CONSET_BLOCKING,
	CONSET_LIST_OF(struct lazy_node, struct lazy_node),
	.init = lazy_init,
	.add = lazy_add,
	.remove = lazy_remove,
	.contains = lazy_contains,
	.next = lazy_next,
	.remove_ge = lazy_remove_ge,
	.scan = lazy_scan,
};
