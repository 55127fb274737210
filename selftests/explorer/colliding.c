// SPDX-License-Identifier: GPL-2.0
#include <linux/lazy_list.h>
#include <linux/lockfree_list.h>

#include "algo/list/common.h"
#include "colliding.h"
#include "host.h"

struct item {
	u64 key;
	struct lazy_node lazy;
	struct lockfree_node lockfree;
};

/* All keys of the small scenarios collide. The keys of the named races split at 25. */
static int hash(u64 key)
{
	return (int)(key / 25 % 2);
}

static int compare(const u64 *key, const struct item *item)
{
	return hash(*key) - hash(item->key) ?: *key != item->key;
}

/* Colliding keys are iterated in insertion order, but a page of a dump must ascend. */
static void insert_sorted(struct dump *dump, u64 key)
{
	unsigned int i = dump->count++;

	for (; i && dump->keys[i - 1] > key; i--)
		dump->keys[i] = dump->keys[i - 1];
	dump->keys[i] = key;
}

static void offer_all(struct conset_scan *scan, const struct dump *dump)
{
	for (unsigned int i = 0; i < dump->count; i++)
		if (!conset_scan_offer(scan, dump->keys[i]))
			return;
}

#define DEFINE_CALLS(kind)								\
static int kind##_compare(const void *key, const struct kind##_node *node)		\
{											\
	return compare(key, container_of(node, struct item, kind));			\
}											\
											\
static int kind##_init(void *list, struct conset_update *update)			\
{											\
	kind##_list_init(list);								\
	return 0;									\
}											\
											\
static void kind##_destroy(void *root, struct conset_update *update)			\
{											\
	struct kind##_list *list = root;						\
	struct kind##_node *curr = (void *)list->head.next, *succ;			\
											\
	for (; curr; curr = succ) {							\
		succ = (void *)curr->next;						\
		conset_free_node(update, container_of(curr, struct item, kind));	\
	}										\
}											\
											\
static int kind##_add(void *list, u64 key, struct conset_update *update)		\
{											\
	const int err = conset_reserve(update, 1);					\
	struct item *item = update->fresh[0];						\
											\
	if (err)									\
		return err;								\
	item->key = key;								\
	return kind##_list_add(list, &item->kind, &key, kind##_compare);		\
}											\
											\
static bool kind##_remove(void *list, u64 key, struct conset_update *update)		\
{											\
	struct kind##_node *node = kind##_list_remove(list, &key, kind##_compare);	\
											\
	if (node)									\
		conset_retire(update, container_of(node, struct item, kind));		\
	return node;									\
}											\
											\
static bool kind##_contains(void *list, u64 key)					\
{											\
	return kind##_list_find(list, &key, kind##_compare);				\
}											\
											\
static void kind##_scan(void *root, struct conset_scan *scan)				\
{											\
	struct kind##_list *list = root;						\
	struct dump dump = { 0 };							\
	const struct item *item;							\
											\
	kind##_list_for_each_entry(item, list, kind)					\
		insert_sorted(&dump, item->key);					\
	offer_all(scan, &dump);								\
}

DEFINE_CALLS(lazy)
DEFINE_CALLS(lockfree)

#define ALGO(kind, update_progress) {				\
	.name = #kind "-colliding",				\
	.lookups = CONSET_WAIT_FREE,				\
	.updates = (update_progress),				\
	LINKED_LIST_OF(struct kind##_list, struct item),	\
	.init = kind##_init,					\
	.destroy = kind##_destroy,				\
	.add = kind##_add,					\
	.remove = kind##_remove,				\
	.contains = kind##_contains,				\
	.scan = kind##_scan,					\
}

const struct conset_algo colliding_algos[NR_COLLIDING_ALGOS] = {
	ALGO(lazy, CONSET_BLOCKING),
	ALGO(lockfree, CONSET_LOCK_FREE),
};
