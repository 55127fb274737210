// SPDX-License-Identifier: GPL-2.0
/*
 * Harris's list with reference counts, as in section 6 of his paper. harris.c describes the
 * list, its invariant and its linearization points, and counted.h the counts.
 *
 *	head -> ... -> pred -> (first) -> (marked) -> curr -> ... -> NULL
 *
 * No one retires a node. The CAS that unlinks a run drops the link to its first node, and each
 * node that becomes free then releases the next.
 *
 * Progress: every call is lock-free while there are nodes to be had. A call that stalls can make
 * adds fail; see counted.h. A lookup writes to the count of each node that it passes.
 *
 * Departures from the paper: a lookup unlinks nothing, and a search does not check curr's mark a
 * second time. Unlike in harris.c, a retry starts from the head, as in the paper.
 */
#include "counted.h"

/* pred->key < key <= curr->key, and both were seen unmarked. A window holds its nodes. */
struct window {
	struct counted_node *pred;
	struct counted_node *first;	/* of the marked nodes between the two, or NULL */
	struct counted_node *curr;
};

/* Moves curr on to the first unmarked node with at least @key. */
static void slide(struct counted_list *list, struct window *w, u64 key)
{
	while (w->curr) {
		struct counted_link *link = counted_read(list, &w->curr->next);

		if (!is_marked(link) && w->curr->key >= key) {
			counted_put(list, target_of(link));
			return;
		}
		if (!is_marked(link)) {
			counted_put(list, w->pred);
			counted_put(list, w->first);
			*w = (struct window){ .pred = w->curr };
		} else if (w->first) {
			counted_put(list, w->curr);
		} else {
			w->first = w->curr;
		}
		w->curr = target_of(link);
	}
}

static struct window find(struct counted_list *list, u64 key)
{
	struct window w = { .pred = counted_get(&list->head) };

	w.curr = counted_next(list, w.pred);
	slide(list, &w, key);
	return w;
}

static void release(struct counted_list *list, struct window w)
{
	counted_put(list, w.pred);
	counted_put(list, w.first);
	counted_put(list, w.curr);
}

static bool holds(struct window w, u64 key)
{
	return w.curr && w.curr->key == key;
}

/* Finds a window, and unlinks the marked nodes in it (Harris's C1). */
static struct window search(struct counted_list *list, u64 key)
{
	for (;;) {
		const struct window w = find(list, key);

		if (!w.first || counted_swing(list, w.pred, w.first, w.curr))
			return w;
		release(list, w);
	}
}

/* Returns 0, -EEXIST, or the error of counted_new(). */
static int insert(struct counted_list *list, struct window *w, u64 key,
		  struct conset_update *update)
{
	struct counted_node *node;
	int err = counted_new(list, &node, update);

	while (!err) {
		node->key = key;
		counted_point(list, node, w->curr);
		if (counted_swing(list, w->pred, w->curr, node))	/* C2 */
			break;
		release(list, *w);
		*w = search(list, key);
		err = holds(*w, key) ? -EEXIST : 0;
	}
	counted_put(list, node);
	return err;
}

static int harris_rc_add(void *list, u64 key, struct conset_update *update)
{
	struct window w = search(list, key);
	const int err = holds(w, key) ? -EEXIST : insert(list, &w, key, update);

	release(list, w);
	return err;
}

/* Marks curr (C3), and unlinks it (C4) or has a search do so. Returns whether this call marked. */
static bool try_delete(struct counted_list *list, struct window w)
{
	struct counted_node *succ = counted_next(list, w.curr);
	const bool has_marked = cas_link(&w.curr->next, link_to(succ), marked_link_to(succ));

	if (has_marked && !counted_swing(list, w.pred, w.curr, succ))
		release(list, search(list, w.curr->key));
	counted_put(list, succ);
	return has_marked;
}

static bool harris_rc_remove(void *list, u64 key, struct conset_update *update)
{
	for (;;) {
		const struct window w = search(list, key);
		const bool is_found = holds(w, key);
		const bool is_done = !is_found || try_delete(list, w);

		release(list, w);
		if (is_done)
			return is_found;
	}
}

static bool harris_rc_contains(void *list, u64 key)
{
	const struct window w = find(list, key);
	const bool is_found = holds(w, key);

	release(list, w);
	return is_found;
}

static void harris_rc_scan(void *list, struct conset_scan *scan)
{
	struct window w = find(list, scan->cursor);

	while (w.curr && conset_scan_offer(scan, w.curr->key))
		slide(list, &w, scan->cursor);
	release(list, w);
}

const struct conset_algo conset_harris_rc = {
	.name = "harris-rc",
	.summary = "harris, with reference counts instead of RCU",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_LOCK_FREE,
	.is_textbook = true,
	LINKED_LIST_OF(struct counted_list, struct counted_node),
	.init = counted_init,
	.destroy = counted_destroy,
	.add = harris_rc_add,
	.remove = harris_rc_remove,
	.contains = harris_rc_contains,
	.scan = harris_rc_scan,
};
