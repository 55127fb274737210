/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tables get letters in the order that they were made. A1 is bucket 1 of table A, and h0 a hint:
 *
 *	set -> A: A0 moved | A1 [33 40] h0 -> [50]
 *	    future B: B0 [1 2] | B1 [] | B2 [] | B3 []
 */
#ifndef EXPLORER_REPLAY_ALGOS_HASH_H
#define EXPLORER_REPLAY_ALGOS_HASH_H

#include "algo/hash/bucket.h"
#include "../view.h"

static unsigned int nr_tables;

static void print_hints(struct text *out, u32 state)
{
	for (unsigned int i = 0; i < HASH_NR_HINTS; i++)
		if (state & hint_of(i))
			text_add(out, " h%u", i);
}

static void print_state(struct text *out, u64 state)
{
	view_state(out, state / HASH_VERSION_ONE, state & HASH_OCCUPIED);
	print_hints(out, state);
	text_add(out, "%s", state & HASH_MOVED ? " moved" : "");
}

static void print_keys(struct text *out, const struct hash_node *node)
{
	if (view_is_junk(node->state, sizeof(node->state)))
		text_add(out, "?");
	else
		view_keys(out, "[]", node->elements, ELEMENT_WORDS, node->state & HASH_OCCUPIED);
}

static void describe_node(struct part *part)
{
	print_keys(&part->name, part->start);
}

static void draw_chain(struct text *out, const struct part *part)
{
	const struct hash_node *node = part->start;

	if (node->next) {
		text_add(out, " -> ");
		view_draw(out, node->next);
	}
}

static void draw_bucket(struct text *out, const struct part *part)
{
	const struct hash_node *bucket = part->start;

	if (bucket->state & HASH_MOVED)
		text_add(out, " moved");
	if (!(bucket->state & HASH_MOVED) || bucket->state & HASH_OCCUPIED) {
		text_add(out, " ");
		print_keys(out, bucket);
	}
	if (!view_is_junk(bucket->state, sizeof(bucket->state)))
		print_hints(out, bucket->state);
	draw_chain(out, part);
}

static const struct field node_fields[] = {
	ARRAY_FIELD(struct hash_node, elements, ELEMENT),
	FIELD(struct hash_node, next, LINK),
	FIELD(struct hash_node, state, STATE),
	FIELD(struct hash_node, lock, LOCK),
	{ 0 }
};

static const struct layout node_layout = {
	"node", sizeof(struct hash_node), node_fields, describe_node, draw_chain, print_state
};

static const struct layout bucket_layout = {
	"bucket", sizeof(struct hash_node), node_fields, NULL, draw_bucket, print_state
};

static void describe_table(struct part *part)
{
	const struct hash_table *table = part->start;

	text_add(&part->name, "%c", 'A' + nr_tables++ % 26);
	for (size_t i = 0; i <= table->mask; i++) {
		struct part *const bucket = view_add(&table->buckets[i], &bucket_layout);

		if (!bucket)
			return;
		text_add(&bucket->name, "%s%zu", part->name.at, i);
	}
}

static void draw_table(struct text *out, const struct part *part)
{
	const struct hash_table *table = part->start;

	if (table->salt)
		text_add(out, ", in %llu laps", BIT_ULL(64 - table->shift) / (table->mask + 1));
	if (table->tolerated_chain != HASH_LONG_CHAIN)
		text_add(out, ", tolerates %u", table->tolerated_chain);
	text_add(out, ":");
	for (size_t i = 0; i <= table->mask && view_find(&table->buckets[i]); i++) {
		text_add(out, "%s", i ? " | " : " ");
		view_draw(out, &table->buckets[i]);
	}
	if (table->future) {
		view_new_line(out);
		text_add(out, "future ");
		view_draw(out, table->future);
	}
}

static const struct layout table_layout = {
	.noun = "table",
	.size = sizeof(struct hash_table),
	.fields = FIELDS(FIELD(struct hash_table, future, LINK),
			 FIELD(struct hash_table, tolerated_chain, NUMBER),
			 FIELD(struct hash_table, longest_chain, NUMBER)),
	.describe = describe_table,
	.draw = draw_table,
};

static const struct layout counter_layout = {
	.size = sizeof(s64),
	.fields = FIELDS({ "size", FIELD_NUMBER, 0, sizeof(s64) }),
};

/* The root is described first, so the tables' letters start here. */
static void describe_set(struct part *part)
{
	const struct hash_set *set = part->start;
	struct part *const counter = view_add(set->size.count, &counter_layout);

	nr_tables = 0;
	text_add(&part->name, "set");
	if (counter)
		text_add(&counter->name, "set");
}

static void draw_set(struct text *out, const struct part *part)
{
	const struct hash_set *set = part->start;

	text_add(out, "%s -> ", set->wants_survey ? ", to be surveyed" : "");
	view_draw(out, set->table);
}

static const struct layout set_layout = {
	.size = sizeof(struct hash_set),
	.fields = FIELDS(FIELD(struct hash_set, table, LINK)),
	.describe = describe_set,
	.draw = draw_set,
};

/* A table is allocated as a node. Only a table has these two pointers. */
static const struct layout *layout_of(const void *node)
{
	const struct hash_table *table = node;

	return view_in_heap(table->buckets, 1) && view_in_heap(table->array, 1) ? &table_layout :
										  &node_layout;
}

DESCRIBER(hash, { "hash" }, &set_layout, .layout_of = layout_of,
	  .type = ELEMENT_DATA_WORDS ? CONSET_TYPE_MAP : CONSET_TYPE_SET);

#endif
