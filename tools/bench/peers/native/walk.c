// SPDX-License-Identifier: GPL-2.0
/*
 * An upper bound on any list's speed: 16-byte nodes in one array, no synchronization, and a
 * timed mix that replaces every update with a lookup.
 */
#include <stdlib.h>

#include "common/fatal.h"
#include "subjects.h"

struct node {
	struct node *next;
	u64 key;
};

struct list {
	struct node *first;
	u32 nr_used;
	struct node nodes[];
};

static void *walk_create(const char *name, u32 size)
{
	return size ? xcalloc(1, sizeof(struct list) + size * sizeof(struct node)) : NULL;
}

static void walk_destroy(void *set)
{
	free(set);
}

static bool walk_contains(void *set, u64 key)
{
	const struct node *curr = ((struct list *)set)->first;

	while (curr && curr->key < key)
		curr = curr->next;
	return curr && curr->key == key;
}

static struct node **find_link(struct list *list, u64 key)
{
	struct node **link = &list->first;

	while (*link && (*link)->key < key)
		link = &(*link)->next;
	return link;
}

/* Used only to add the initial keys, which are distinct. */
static bool walk_add(void *set, u64 key)
{
	struct list *list = set;
	struct node **link = find_link(list, key), *node = &list->nodes[list->nr_used++];

	*node = (struct node){ *link, key };
	*link = node;
	return true;
}

static bool walk_remove(void *set, u64 key)
{
	struct node **link = find_link(set, key);

	if (!*link || (*link)->key != key)
		return false;
	*link = (*link)->next;
	return true;
}

static void walk_mix(struct worker *worker)
{
	worker->updates = 0;
	run_mix(worker, walk_add, walk_remove, walk_contains, NULL);
}

const struct subject walk_subject = { "bare-walk", SUBJECT_CALLS(walk) };
