/* SPDX-License-Identifier: GPL-2.0 */
/* One thread's nodes of one set: a stand-in for a slab cache, with deferred freeing. */
#ifndef NATIVE_HEAP_H
#define NATIVE_HEAP_H

#include <linux/cache.h>
#include <linux/prefetch.h>
#include <linux/rcupdate.h>

#include "algo/services.h"

/* A thread waits for a grace period once it has retired this many nodes, as libcds's RCU does. */
#define HEAP_RECLAIM_BATCH 256

struct heap {
	struct llist_node *free;
	void **retired;
	size_t nr_retired, retired_room;
	struct llist_node *slabs;
	long nr_made;
} ____cacheline_aligned_in_smp;

void heap_grow(struct heap *heap, size_t node_size);
void heap_grow_retired(struct heap *heap);
void heap_reclaim(struct heap *heap);
long heap_nodes_in_use(const struct heap *heap);
void heap_destroy(struct heap *heap);

static inline void push_node(struct llist_node **list, struct llist_node *node)
{
	node->next = *list;
	*list = node;
}

static inline void *heap_alloc(struct heap *heap, size_t node_size)
{
	struct llist_node *node;

	if (unlikely(!heap->free))
		heap_grow(heap, node_size);
	node = heap->free;
	heap->free = node->next;
	prefetchw(heap->free);	/* as the slab allocator does */
	return node;
}

static inline void heap_retire(struct heap *heap, void *node)
{
	if (unlikely(heap->nr_retired == heap->retired_room))
		heap_grow_retired(heap);
	heap->retired[heap->nr_retired++] = node;
}

#endif
