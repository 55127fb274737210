/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A leaf is named by its keys, and an inner node by the keys that separate its children. Each
 * inner node has a line, indented by its depth:
 *
 *	anchor -> <30 50>
 *	  <30 50> -> [10 20] [30 40] [50 60]
 */
#ifndef EXPLORER_REPLAY_ALGOS_TREE_H
#define EXPLORER_REPLAY_ALGOS_TREE_H

#include "algo/tree/node.h"
#include "../view.h"

static u32 slots_of(const struct tree_node *node, unsigned int nr_slots)
{
	return node->state.counter & (BIT(nr_slots) - 1);
}

static void print_state(struct text *out, u64 state)
{
	view_state(out, state / TREE_VERSION_ONE, (u32)state);
}

static void describe_anchor(struct part *part)
{
	text_add(&part->name, "anchor");
}

static void describe_blank(struct part *part)
{
	text_add(&part->name, "?");
}

static void describe_leaf(struct part *part)
{
	const struct tree_node *leaf = part->start;

	view_keys(&part->name, "[]", leaf->elements, ELEMENT_WORDS, slots_of(leaf, TREE_SLOTS));
}

static void describe_inner(struct part *part)
{
	const struct tree_node *node = part->start;
	const u32 slots = slots_of(node, TREE_FANOUT);

	/* Child i starts at lows[i - 1], except that the first child has no lower bound. */
	view_keys(&part->name, "<>", node->lows, 1, (slots & (slots - 1)) >> 1);
}

static bool needs_line(const struct tree_node *child)
{
	const struct part *part = view_find(child);

	return part && part->layout->draw && !part->is_drawn;
}

static void draw_children(struct text *out, const struct part *part)
{
	const struct tree_node *node = part->start;

	text_add(out, " ->");
	for (u32 rest = slots_of(node, TREE_FANOUT); rest; rest &= rest - 1) {
		const struct tree_node *child = node->children[__ffs(rest)];

		text_add(out, " ");
		if (needs_line(child))
			view_label(out, child);
		else
			view_draw(out, child);
	}
	for (u32 rest = slots_of(node, TREE_FANOUT); rest; rest &= rest - 1) {
		if (needs_line(node->children[__ffs(rest)])) {
			view_new_line(out);
			view_draw(out, node->children[__ffs(rest)]);
		}
	}
}

#define TREE_LAYOUT(noun, describe, draw, ...) {					\
	noun, sizeof(struct tree_node),						\
	FIELDS(FIELD(struct tree_node, state, STATE),				\
	       FIELD(struct tree_node, lock, LOCK),				\
	       FIELD(struct tree_node, dead, MARK), __VA_ARGS__),		\
	describe, draw, print_state						\
}

#define CHILDREN ARRAY_FIELD(struct tree_node, children, LINK)
#define ELEMENTS ARRAY_FIELD(struct tree_node, elements, ELEMENT)

static const struct layout anchor_layout =
	TREE_LAYOUT(NULL, describe_anchor, draw_children, CHILDREN);
static const struct layout inner_layout =
	TREE_LAYOUT("node", describe_inner, draw_children, CHILDREN);
static const struct layout leaf_layout = TREE_LAYOUT("leaf", describe_leaf, NULL, ELEMENTS);
static const struct layout blank_layout = TREE_LAYOUT("node", describe_blank, NULL, CHILDREN);

static const struct layout *layout_of(const void *start)
{
	const struct tree_node *node = start;

	if (view_is_junk(node->level, sizeof(node->level)))
		return &blank_layout;
	return node->level ? &inner_layout : &leaf_layout;
}

DESCRIBER(tree, { "tree" }, &anchor_layout, .layout_of = layout_of,
	  .type = ELEMENT_DATA_WORDS ? CONSET_TYPE_MAP : CONSET_TYPE_SET);

#endif
