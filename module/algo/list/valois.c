// SPDX-License-Identifier: GPL-2.0
/*
 * Valois's list: Lock-Free Linked Lists Using Compare-and-Swap, with RCU for a garbage collector.
 *
 *	head -> aux -> pre_cell -> aux -> pre_aux -> target -> aux -> ... -> aux -> NULL
 *
 * A cell holds a key. Between any two cells lies at least one auxiliary node, which holds
 * none. An add or remove is one CAS on the link of the last auxiliary node before its place.
 * A remove points that link to the auxiliary node after its cell. An auxiliary node that leads
 * to another is spent: no CAS expects that, so its link never changes again. The remove then
 * unlinks it.
 *
 * Invariant: an auxiliary node that leads to a cell or to NULL is in the list, and the set is
 * the keys of the cells that such nodes lead to. So a walk that stands on a removed node
 * rejoins the list at its next cell. It skips no key, but may meet smaller keys than it has passed.
 *
 * Progress: every call is lock-free. A lookup is not wait-free: others can keep adding and
 * removing keys in its way. While a remove stalls with its cell pinned, the spent nodes after
 * that cell stay in the list, and lengthen every walk past it.
 *
 * Linearization: an add or remove at its CAS on pre_aux's link, and any other call at its last
 * load of that link.
 *
 * Departures from the paper: only a remove unlinks spent nodes. It pins its cell's link
 * first; see pin(). There are no back links, since RCU may have freed what one points to, so a
 * remove that has lost its pre_cell starts again from the head.
 */
#include "marked_list.h"

struct valois_node {
	struct marked_node base;
	bool is_aux;
};

/* pre_cell's key < key <= target's key */
struct cursor {
	struct lockfree_node *pre_cell;
	struct lockfree_node *pre_aux;
	struct lockfree_node *target;
};

static __always_inline bool is_aux(const struct lockfree_node *node)
{
	return node && container_of(node, struct valois_node, base.node)->is_aux;
}

static __always_inline struct lockfree_node *next_of(const struct lockfree_node *node)
{
	return __lockfree_target(__lockfree_load(node));
}

static struct lockfree_node *new_cell(struct valois_node *fresh, u64 key,
				      struct lockfree_node *next)
{
	*fresh = (struct valois_node){ .base.key = key };
	__lockfree_init_node(&fresh->base.node, next);
	return &fresh->base.node;
}

static struct lockfree_node *new_aux(struct valois_node *fresh, struct lockfree_node *next)
{
	*fresh = (struct valois_node){ .is_aux = true };
	__lockfree_init_node(&fresh->base.node, next);
	return &fresh->base.node;
}

static __always_inline struct cursor cursor_after(struct lockfree_node *cell)
{
	struct cursor c = { .pre_cell = cell, .target = next_of(cell) };

	do {
		c.pre_aux = c.target;
		c.target = next_of(c.pre_aux);
	} while (unlikely(is_aux(c.target)));
	return c;
}

/* @cell is the head or has a smaller key. It may have been removed. */
static struct cursor seek(struct lockfree_node *cell, u64 key)
{
	struct cursor c = cursor_after(cell);

	while (c.target && key_of(c.target) < key)
		c = cursor_after(c.target);
	return c;
}

static bool holds(struct cursor c, u64 key)
{
	return c.target && key_of(c.target) == key;
}

static int valois_add(void *root, u64 key, struct conset_update *update)
{
	struct lockfree_list *list = root;
	struct cursor c;

	for (c = seek(&list->head, key); !holds(c, key); c = seek(c.pre_cell, key)) {
		const int err = conset_reserve(update, 2);
		struct lockfree_node *cell;

		if (err)
			return err;
		cell = new_cell(update->fresh[0], key, new_aux(update->fresh[1], c.target));
		if (__lockfree_swing(c.pre_aux, c.target, cell))
			return 0;
	}
	return -EEXIST;
}

/*
 * Marks @cell's link, so that tidy() leaves it alone, and returns the node after it. Without
 * this, that node could be unlinked and retired just before the remove links it in again. A
 * pinned cell is still in the set, but its pinner does not return until it is gone.
 */
static struct lockfree_node *pin(struct lockfree_node *cell)
{
	for (;;) {
		struct __lockfree_link *link = __lockfree_load(cell);
		struct lockfree_node *aux = __lockfree_target(link);

		if (__lockfree_is_marked(link) ||
		    __lockfree_cas(cell, link, __lockfree_marked(aux)))
			return aux;
	}
}

/*
 * Unlinks and retires the spent nodes after @cell. Returns false if @cell is pinned. Either this
 * sees the pin, or the pinner sees the node that the caller has spent; valois-tidy.litmus.
 */
static bool tidy(struct lockfree_node *cell, struct conset_update *update)
{
	struct lockfree_node *first, *last;

	do {
		struct __lockfree_link *link = __lockfree_load(cell);

		if (__lockfree_is_marked(link))
			return false;
		first = __lockfree_target(link);
		last = cursor_after(cell).pre_aux;
	} while (first != last && !__lockfree_swing(cell, first, last));

	while (first != last) {
		struct lockfree_node *spent = first;

		first = next_of(spent);
		retire(update, spent);
	}
	return true;
}

/* This may skip a pinned cell: whoever removes that cell tidies afterwards. */
static void tidy_below(struct lockfree_node *cell, u64 key, struct conset_update *update)
{
	do {
		tidy(cell, update);
		cell = cursor_after(cell).target;
	} while (cell && key_of(cell) < key);
}

static bool valois_remove(void *root, u64 key, struct conset_update *update)
{
	struct lockfree_list *list = root;
	struct cursor c;

	for (c = seek(&list->head, key); holds(c, key); c = seek(c.pre_cell, key)) {
		if (__lockfree_swing(c.pre_aux, c.target, pin(c.target))) {
			retire(update, c.target);
			if (!tidy(c.pre_cell, update))
				tidy_below(&list->head, key, update);
			return true;
		}
	}
	return false;
}

static bool valois_contains(void *root, u64 key)
{
	struct lockfree_list *list = root;

	return holds(seek(&list->head, key), key);
}

static void valois_scan(void *root, struct conset_scan *scan)
{
	struct lockfree_list *list = root;
	struct lockfree_node *cell = seek(&list->head, scan->cursor).target;

	while (cell && conset_scan_offer(scan, key_of(cell)))
		cell = cursor_after(cell).target;
}

static int valois_init(void *root, struct conset_update *update)
{
	struct valois_node *fresh = conset_alloc_node(update);
	struct lockfree_list *list = root;

	if (!fresh)
		return -ENOMEM;
	__lockfree_init_node(&list->head, new_aux(fresh, NULL));
	return 0;
}

const struct conset_algo conset_valois = {
	.name = "valois",
	.summary = "auxiliary nodes between the keys; one CAS removes",
	.lookups = CONSET_LOCK_FREE,
	.updates = CONSET_LOCK_FREE,
	.is_textbook = true,
	LINKED_LIST_OF(struct lockfree_list, struct valois_node),
	.init = valois_init,
	.destroy = marked_list_destroy,
	.add = valois_add,
	.remove = valois_remove,
	.contains = valois_contains,
	.scan = valois_scan,
};
