// SPDX-License-Identifier: GPL-2.0
/*
 * Valois's list with reference counts. valois.c describes the list, its invariant and its
 * linearization points, and counted.h the counts.
 *
 *	head -> aux -> pre_cell -> aux -> pre_aux -> target -> aux -> ... -> aux -> NULL
 *
 * A remove needs no pin here: it holds the node that it links in, so that node is not freed even
 * if it has been unlinked meanwhile. It then comes back with every node that was spent after
 * it, and other calls walk that chain until the remove has tidied.
 *
 * Progress: every call is lock-free while there are nodes to be had. A call that stalls can make
 * adds fail; see counted.h. A lookup writes to the count of each node that it passes.
 *
 * Departures from the paper: only a remove unlinks spent nodes. Where Valois gives a removed cell
 * a back link, this only marks it, and a remove that has lost its pre_cell starts again from the
 * head. So a node has one link, and a release needs no stack.
 */
#include "counted.h"

/* pre_cell->key < key <= target->key. A cursor holds its three nodes. */
struct cursor {
	struct counted_node *pre_cell;
	struct counted_node *pre_aux;
	struct counted_node *target;
};

/* Takes over the caller's reference to @cell. */
static struct cursor cursor_after(struct counted_list *list, struct counted_node *cell)
{
	struct cursor c = { .pre_cell = cell, .pre_aux = counted_next(list, cell) };

	while ((c.target = counted_next(list, c.pre_aux)) && c.target->is_aux) {
		counted_put(list, c.pre_aux);
		c.pre_aux = c.target;
	}
	return c;
}

static void advance(struct counted_list *list, struct cursor *c)
{
	counted_put(list, c->pre_cell);
	counted_put(list, c->pre_aux);
	*c = cursor_after(list, c->target);
}

static void release(struct counted_list *list, struct cursor c)
{
	counted_put(list, c.pre_cell);
	counted_put(list, c.pre_aux);
	counted_put(list, c.target);
}

static struct cursor seek(struct counted_list *list, struct counted_node *cell, u64 key)
{
	struct cursor c = cursor_after(list, counted_get(cell));

	while (c.target && c.target->key < key)
		advance(list, &c);
	return c;
}

static void seek_again(struct counted_list *list, struct cursor *c, u64 key)
{
	const struct cursor old = *c;

	*c = seek(list, old.pre_cell, key);
	release(list, old);
}

static bool holds(struct cursor c, u64 key)
{
	return c.target && c.target->key == key;
}

/* Returns 0, -EEXIST, or the error of counted_new(). */
static int insert(struct counted_list *list, struct cursor *c, u64 key,
		  struct conset_update *update)
{
	struct counted_node *cell, *aux = NULL;
	int err = counted_new(list, &cell, update) ?: counted_new(list, &aux, update);

	if (!err) {
		cell->key = key;
		cell->is_aux = false;
		aux->is_aux = true;
		counted_point(list, cell, aux);
	}
	while (!err) {
		counted_point(list, aux, c->target);
		if (counted_swing(list, c->pre_aux, c->target, cell))
			break;
		seek_again(list, c, key);
		err = holds(*c, key) ? -EEXIST : 0;
	}
	counted_put(list, cell);
	counted_put(list, aux);
	return err;
}

static int valois_rc_add(void *root, u64 key, struct conset_update *update)
{
	struct counted_list *list = root;
	struct cursor c = seek(list, &list->head, key);
	const int err = holds(c, key) ? -EEXIST : insert(list, &c, key, update);

	release(list, c);
	return err;
}

static bool try_unlink(struct counted_list *list, struct cursor c)
{
	struct counted_node *aux = counted_next(list, c.target);
	const bool is_unlinked = counted_swing(list, c.pre_aux, c.target, aux);

	counted_put(list, aux);
	return is_unlinked;
}

/* Tells tidy() that @cell has left the list. */
static void mark(struct counted_node *cell)
{
	struct counted_link *link;

	do {
		link = load_link(&cell->next);
	} while (!cas_link(&cell->next, link, marked_link_to(target_of(link))));
}

/*
 * Unlinks the spent nodes after @cell. Returns false if @cell is marked. If it is removed but
 * not yet marked, this achieves nothing, but its remover has yet to tidy.
 */
static bool tidy(struct counted_list *list, struct counted_node *cell)
{
	struct counted_link *link;
	bool is_done;

	do {
		struct cursor c;

		link = counted_read(list, &cell->next);
		c = cursor_after(list, counted_get(cell));
		is_done = is_marked(link) || target_of(link) == c.pre_aux ||
			  counted_swing(list, cell, target_of(link), c.pre_aux);
		counted_put(list, target_of(link));
		release(list, c);
	} while (!is_done);
	return !is_marked(link);
}

static void tidy_below(struct counted_list *list, u64 key)
{
	struct cursor c = cursor_after(list, counted_get(&list->head));

	tidy(list, c.pre_cell);
	while (c.target && c.target->key < key) {
		advance(list, &c);
		tidy(list, c.pre_cell);
	}
	release(list, c);
}

static bool valois_rc_remove(void *root, u64 key, struct conset_update *update)
{
	struct counted_list *list = root;
	struct cursor c = seek(list, &list->head, key);
	bool is_found;

	while ((is_found = holds(c, key)) && !try_unlink(list, c))
		seek_again(list, &c, key);
	if (is_found) {
		mark(c.target);
		if (!tidy(list, c.pre_cell))
			tidy_below(list, key);
	}
	release(list, c);
	return is_found;
}

static bool valois_rc_contains(void *root, u64 key)
{
	struct counted_list *list = root;
	const struct cursor c = seek(list, &list->head, key);
	const bool is_found = holds(c, key);

	release(list, c);
	return is_found;
}

static void valois_rc_scan(void *root, struct conset_scan *scan)
{
	struct counted_list *list = root;
	struct cursor c = seek(list, &list->head, scan->cursor);

	while (c.target && conset_scan_offer(scan, c.target->key))
		advance(list, &c);
	release(list, c);
}

static int valois_rc_init(void *root, struct conset_update *update)
{
	struct counted_node *aux = conset_alloc_node(update);
	struct counted_list *list = root;

	if (!aux)
		return -ENOMEM;
	list->head.next = link_to(counted_adopt(list, aux));
	aux->is_aux = true;
	return counted_init(list, update);
}

const struct conset_algo conset_valois_rc = {
	.name = "valois-rc",
	.summary = "valois, with reference counts instead of RCU",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_LOCK_FREE,
	.is_textbook = true,
	LINKED_LIST_OF(struct counted_list, struct counted_node),
	.init = valois_rc_init,
	.destroy = counted_destroy,
	.add = valois_rc_add,
	.remove = valois_rc_remove,
	.contains = valois_rc_contains,
	.scan = valois_rc_scan,
};
