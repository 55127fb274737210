/* SPDX-License-Identifier: GPL-2.0 */
/* Doubly linked lists, lock-less lists and rbtrees. */
#ifndef EXPLORER_CORE_KERNEL_LISTS_H
#define EXPLORER_CORE_KERNEL_LISTS_H

#include <linux/llist.h>

#include "atomics.h"
#include "report.h"

struct list_head {
	struct list_head *next, *prev;
};

static inline void INIT_LIST_HEAD(struct list_head *list)
{
	*list = (struct list_head){ list, list };
}

static inline void list_add(struct list_head *entry, struct list_head *after)
{
	*entry = (struct list_head){ after->next, after };
	after->next->prev = entry;
	after->next = entry;
}

static inline void list_del_init(struct list_head *entry)
{
	entry->prev->next = entry->next;
	entry->next->prev = entry->prev;
	INIT_LIST_HEAD(entry);
}

static inline void list_splice_tail_init(struct list_head *from, struct list_head *to)
{
	while (from->next != from) {
		struct list_head *entry = from->next;

		list_del_init(entry);
		list_add(entry, to->prev);
	}
}

#define list_del		list_del_init
#define list_empty(list)	(READ_ONCE((list)->next) == (list))
#define list_for_each(at, list)	for ((at) = (list)->next; (at) != (list); (at) = (at)->next)
#define list_first_entry_or_null(list, type, member) \
	((list)->next == (list) ? NULL : container_of((list)->next, type, member))

struct llist_head {
	struct llist_node *first;
};

#define llist_add(node, list) ({					\
	struct llist_node **first = explorer_at(&(list)->first, "push");	\
	(node)->next = *first;						\
	*first = (node);						\
})

#define llist_del_all(list)	xchg(&(list)->first, NULL)
#define llist_entry		container_of

#define llist_for_each_entry_safe(at, after, list, member) \
	for (struct llist_node *rest = (list); \
	     rest && ((at) = container_of(rest, typeof(*(at)), member), rest = rest->next, 1); \
	     (void)(after))

/* The tree is rebuilt, balanced, after every change. */
struct rb_node {
	struct rb_node *rb_left, *rb_right;
	bool is_unlinked;
};

struct rb_root {
	struct rb_node *rb_node;
};

struct rb_augment_callbacks {
	void (*compute)(struct rb_node *node);
};

#define RB_ROOT			((struct rb_root){ NULL })
#define RB_EMPTY_NODE(node)	((node)->is_unlinked)
#define RB_CLEAR_NODE(node)	((node)->is_unlinked = true)
#define rb_entry_safe(node, type, member) ((node) ? container_of(node, type, member) : NULL)

/* Checks that @update asks to stop just if the node's @value, a u64, has not changed. */
#define RB_DECLARE_CALLBACKS(storage, name, type, member, value, update)	\
static void name##_compute(struct rb_node *rb)					\
{										\
	const u64 *at = (void *)rb - offsetof(type, member) + offsetof(type, value); \
	const u64 old = *at;							\
	const bool stops = update(container_of(rb, type, member), true);	\
										\
	if (stops ? *at != old : *at == old)					\
		fail("an rbtree's update stops at the wrong node");		\
}										\
storage const struct rb_augment_callbacks name = { name##_compute }

static inline void rb_link_node(struct rb_node *node, struct rb_node *parent, struct rb_node **link)
{
	*node = (struct rb_node){ 0 };
	*link = node;
}

/* Leaves out @erased, which may be NULL. */
void rb_rebuild(const struct rb_node *erased, struct rb_root *root,
		const struct rb_augment_callbacks *callbacks);

#define rb_insert_augmented(node, ...)	((void)(node), rb_rebuild(NULL, __VA_ARGS__))
#define rb_erase_augmented		rb_rebuild

#endif
