/* SPDX-License-Identifier: GPL-2.0 */
/* What the lock-free lists on RCU share: a <linux/lockfree_list.h> node with a u64 key. */
#ifndef CONSET_MARKED_LIST_H
#define CONSET_MARKED_LIST_H

#include <linux/lockfree_list.h>

#include "common.h"

struct marked_node {
	u64 key;
	struct lockfree_node node;
};

static __always_inline u64 key_of(const struct lockfree_node *node)
{
	return container_of(node, struct marked_node, node)->key;
}

static __always_inline int compare(const void *key, const struct lockfree_node *node)
{
	return compare_keys(*(const u64 *)key, key_of(node));
}

static inline void retire(struct conset_update *update, struct lockfree_node *node)
{
	conset_retire(update, container_of(node, struct marked_node, node));
}

static inline bool marked_list_next(void *list, u64 from, u64 *key)
{
	const struct lockfree_node *node = lockfree_list_find_ge(list, &from, compare);

	if (node)
		*key = key_of(node);
	return node;
}

static inline void marked_list_scan(void *list, struct conset_scan *scan)
{
	const u64 from = scan->cursor;
	const struct lockfree_node *node = lockfree_list_find_ge(list, &from, compare);

	while (node && conset_scan_offer(scan, key_of(node)))
		node = lockfree_list_next(node);
}

static inline void marked_list_destroy(void *root, struct conset_update *update)
{
	struct lockfree_list *list = root;
	struct __lockfree_link *link = rcu_dereference_protected(list->head.next, true);
	struct lockfree_node *curr;

	while ((curr = __lockfree_target(link))) {
		link = rcu_dereference_protected(curr->next, true);
		conset_free_node(update, container_of(curr, struct marked_node, node));
	}
}

#endif /* CONSET_MARKED_LIST_H */
