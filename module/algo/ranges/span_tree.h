/* SPDX-License-Identifier: GPL-2.0 */
/*
 * "tree" with spans as its elements: the last point, which is the key; the first point; and, if
 * SPANS_EXPIRE, the deadline as the value. Both points of an IPv4 span share one word.
 */
#ifndef CONSET_RANGES_SPAN_TREE_H
#define CONSET_RANGES_SPAN_TREE_H

#define ELEMENT_DATA_WORDS	((int)(sizeof(element_key_t) / sizeof(u64)) + SPANS_EXPIRE)
#define TREE_SEEKS_UP		1

#include "../tree/seek.h"

union span_element {
	union element element;
	struct {
		element_key_t last, first;
	};
};

static_assert(sizeof(union span_element) == sizeof(union element), "both points must fit");

static __always_inline struct conset_span span_of(union element element)
{
	const union span_element stored = { element };

	return (struct conset_span){ stored.first, stored.last,
				     SPANS_EXPIRE ? value_of(element) : CONSET_FOREVER };
}

static union element element_of(const struct conset_span *span)
{
	union span_element stored = { .element.words[ELEMENT_VALUE_WORD] = span->deadline };

	stored.last = span->last;
	stored.first = span->first;
	return stored.element;
}

static __always_inline u64 spans_deadline_of(void *anchor, element_key_t point)
{
	const struct leaf_snapshot seen = tree_seek(anchor, point, TREE_UP);
	const struct conset_span span = span_of(seen.element);

	return seen.slot >= 0 && (element_key_t)span.first <= point ? span.deadline : 0;
}

static bool spans_next(void *anchor, conset_point_t point, struct conset_span *span)
{
	const struct leaf_snapshot seen = tree_seek(anchor, point, TREE_UP);

	*span = span_of(seen.element);
	return seen.slot >= 0;
}

/*
 * An element of several words cannot be overwritten in place. So the new one takes a free slot,
 * and one store of the state word both occupies that and frees the old one's. Thus a key moves
 * within its leaf, which only a search that always checks the state word again can follow:
 * tree_seek() does, and tree_lookup() does not.
 */
static int spans_put(void *anchor, const struct conset_span *span, struct conset_update *update)
{
	const union element element = element_of(span);
	struct leaf_snapshot old;
	struct tree_node *leaf;
	unsigned long flags;

	while (is_full(leaf = find_leaf(anchor, element.key))) {
		const int err = conset_reserve(update, TREE_SPLIT_NODES);

		if (err)
			return err;
		tree_split(anchor, element.key, update);
	}
	old = snapshot_key(leaf, element.key);
	spin_lock_irqsave(&leaf->lock, flags);
	prepare_to_fill(leaf, element.key);
	toggle_slots(leaf, wide_fill(leaf->elements, old.state, element) |
			   (old.slot < 0 ? 0 : BIT(old.slot)));
	spin_unlock_irqrestore(&leaf->lock, flags);
	return 0;
}

static void spans_drop(void *anchor, conset_point_t last, struct conset_update *update)
{
	struct conset_change change = { CONSET_IF_PRESENT };

	tree_erase(anchor, last, &change, update);
}

static void *spans_create(struct conset_update *update)
{
	void *anchor = conset_alloc_node(update);

	if (!anchor || !tree_init(anchor, update))
		return anchor;
	conset_free_node(update, anchor);
	return NULL;
}

static void spans_destroy(void *anchor, struct conset_update *update)
{
	tree_destroy(anchor, update);
	conset_free_node(update, anchor);
}

/* What the struct conset_spans of every shape has. */
#define SPANS_OPS			\
	.create = spans_create,		\
	.destroy = spans_destroy,	\
	.next = spans_next,		\
	.put = spans_put,		\
	.drop = spans_drop

#endif /* CONSET_RANGES_SPAN_TREE_H */
