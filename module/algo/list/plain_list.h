/* SPDX-License-Identifier: GPL-2.0 */
/* A sequential sorted list, for the algorithms that put one lock around it. */
#ifndef CONSET_PLAIN_LIST_H
#define CONSET_PLAIN_LIST_H

#include "common.h"

struct plain_node {
	u64 key;
	struct plain_node *next;
};

/* Returns the link to the first node whose key is at least @key, or the final NULL link. */
static inline struct plain_node **plain_find(struct plain_node **link, u64 key)
{
	while (*link && (*link)->key < key)
		link = &(*link)->next;
	return link;
}

static inline int plain_add(struct plain_node **head, u64 key, struct conset_update *update)
{
	struct plain_node **link = plain_find(head, key), *node;
	int err;

	if (*link && (*link)->key == key)
		return -EEXIST;
	err = conset_reserve(update, 1);
	if (err)
		return err;

	node = update->fresh[0];
	node->key = key;
	node->next = *link;
	*link = node;
	return 0;
}

/* Removes the smallest key in [@from, @to], if there is one, and stores it in @key. */
static inline bool plain_remove_first(struct plain_node **head, u64 from, u64 to, u64 *key,
				      struct conset_update *update)
{
	struct plain_node **link = plain_find(head, from), *curr = *link;

	if (!curr || curr->key > to)
		return false;
	*key = curr->key;
	*link = curr->next;
	conset_retire(update, curr);
	return true;
}

static inline bool plain_next(struct plain_node **head, u64 from, u64 *key)
{
	const struct plain_node *curr = *plain_find(head, from);

	if (curr)
		*key = curr->key;
	return curr;
}

static inline void plain_scan(const struct plain_node *curr, struct conset_scan *scan)
{
	while (curr && conset_scan_offer(scan, curr->key))
		curr = curr->next;
}

static inline void plain_destroy(struct plain_node *curr, struct conset_update *update)
{
	for (struct plain_node *succ; curr; curr = succ) {
		succ = curr->next;
		conset_free_node(update, curr);
	}
}

#endif /* CONSET_PLAIN_LIST_H */
