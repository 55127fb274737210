// SPDX-License-Identifier: GPL-2.0
/* A treap whose priorities are hashes of the keys. */
#include <stdlib.h>

#include "common/fatal.h"
#include "common/random.h"
#include "key_set.h"

struct key_set {
	uint64_t key;
	struct content content;
	uint64_t priority;
	struct key_set *child[2];
};

static void remove_root(struct key_set **link)
{
	struct key_set *low = (*link)->child[0], *high = (*link)->child[1];

	free(*link);
	while (low && high) {
		if (low->priority > high->priority) {
			*link = low;
			link = &low->child[1];
			low = *link;
		} else {
			*link = high;
			link = &high->child[0];
			high = *link;
		}
	}
	*link = low ? low : high;
}

static void insert_root(struct key_set **link, uint64_t key, uint64_t priority)
{
	struct key_set *const node = xreallocarray(NULL, 1, sizeof(*node));
	struct key_set **side[2] = { &node->child[0], &node->child[1] };

	node->key = key;
	node->content = ABSENT;
	node->priority = priority;
	for (struct key_set *rest = *link; rest;) {
		const bool high = rest->key > key;

		*side[high] = rest;
		side[high] = &rest->child[!high];
		rest = *side[high];
	}
	*side[0] = NULL;
	*side[1] = NULL;
	*link = node;
}

void key_set_apply(struct key_set **set, struct change change)
{
	uint64_t seed = change.key;
	const uint64_t priority = random_next(&seed);
	struct content *content;

	while (*set && (*set)->priority > priority)
		set = &(*set)->child[change.key > (*set)->key];
	/* No two keys have the same priority, so the key can only be at this node. */
	if (!*set || (*set)->key != change.key)
		insert_root(set, change.key, priority);
	content = &(*set)->content;
	content->present ^= change.difference.present;
	content->value ^= change.difference.value;
	if (!content->present && !content->value)
		remove_root(set);
}

struct content key_set_seek(const struct key_set *set, uint64_t from, bool upwards, uint64_t *key)
{
	const struct key_set *nearest = NULL;

	for (; set && set->key != from; set = set->child[set->key < from])
		nearest = (set->key > from) == upwards ? set : nearest;
	nearest = set ? set : nearest;
	if (!nearest)
		return ABSENT;
	*key = nearest->key;
	return nearest->content;
}

struct content key_set_get(const struct key_set *set, uint64_t key)
{
	while (set && set->key != key)
		set = set->child[set->key < key];
	return set ? set->content : ABSENT;
}

void key_set_free(struct key_set *set)
{
	while (set) {
		struct key_set *next = set->child[0];

		if (next) {
			set->child[0] = next->child[1];
			next->child[1] = set;
		} else {
			next = set->child[1];
			free(set);
		}
		set = next;
	}
}
