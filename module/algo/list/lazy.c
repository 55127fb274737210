// SPDX-License-Identifier: GPL-2.0
/*
 * The lazy list as a set of keys. The algorithm is in <linux/lazy_list.h>.
 *
 * The updates use that header's inner functions, because the host already holds the RCU
 * read lock, and so that an add allocates only after its search has missed.
 */
#include <linux/lazy_list.h>

#include "common.h"

struct lazy_key {
	u64 key;
	struct lazy_node node;
};

static __always_inline u64 key_of(const struct lazy_node *node)
{
	return container_of(node, struct lazy_key, node)->key;
}

static __always_inline int compare(const void *key, const struct lazy_node *node)
{
	return compare_keys(*(const u64 *)key, key_of(node));
}

static void retire(struct conset_update *update, struct lazy_node *node)
{
	conset_retire(update, container_of(node, struct lazy_key, node));
}

static int lazy_init(void *list, struct conset_update *update)
{
	lazy_list_init(list);
	return 0;
}

static void lazy_destroy(void *root, struct conset_update *update)
{
	struct lazy_list *list = root;
	struct lazy_node *curr, *succ;

	for (curr = rcu_dereference_protected(list->head.next, true); curr; curr = succ) {
		succ = rcu_dereference_protected(curr->next, true);
		conset_free_node(update, container_of(curr, struct lazy_key, node));
	}
}

static int lazy_add(void *root, u64 key, struct conset_update *update)
{
	struct lazy_list *list = root;
	const struct __lazy_window w = __lazy_search(&list->head, &key, compare);
	struct lazy_key *fresh;
	int err;

	if (__lazy_holds(w.curr, &key, compare))
		return -EEXIST;
	err = conset_reserve(update, 1);
	if (err)
		return err;
	fresh = update->fresh[0];
	fresh->key = key;
	return __lazy_insert(list, w, &fresh->node, &key, compare);
}

static bool lazy_remove(void *list, u64 key, struct conset_update *update)
{
	struct lazy_node *node = __lazy_remove(list, &key, compare);

	if (node)
		retire(update, node);
	return node;
}

static bool lazy_remove_between(void *list, u64 from, u64 to, u64 *key,
				struct conset_update *update)
{
	struct lazy_node *node = __lazy_remove_between(list, &from, &to, compare);

	if (!node)
		return false;
	*key = key_of(node);
	retire(update, node);
	return true;
}

static bool lazy_contains(void *list, u64 key)
{
	return lazy_list_find(list, &key, compare);
}

static bool lazy_next(void *list, u64 from, u64 *key)
{
	const struct lazy_node *node = lazy_list_find_ge(list, &from, compare);

	if (node)
		*key = key_of(node);
	return node;
}

static void lazy_scan(void *list, struct conset_scan *scan)
{
	const u64 from = scan->cursor;
	const struct lazy_node *node = lazy_list_find_ge(list, &from, compare);

	while (node && conset_scan_offer(scan, key_of(node)))
		node = lazy_list_next(node);
}

const struct conset_algo conset_lazy = {
	.name = "lazy",
	.summary = "search without locks; lock, mark, then unlink",
	.lookups = CONSET_WAIT_FREE,
	.updates = CONSET_BLOCKING,
	LINKED_LIST_OF(struct lazy_list, struct lazy_key),
	.init = lazy_init,
	.destroy = lazy_destroy,
	.add = lazy_add,
	.remove = lazy_remove,
	.contains = lazy_contains,
	.next = lazy_next,
	.remove_between = lazy_remove_between,
	.scan = lazy_scan,
};
