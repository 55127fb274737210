// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "common/fatal.h"
#include "heap.h"

#define SLAB_BYTES 65536

/*
 * As in the kernel, a slab starts at a page, so a node of 256 bytes never straddles two. The
 * first node's place holds the link to the heap's next slab.
 */
void heap_grow(struct heap *heap, size_t node_size)
{
	char *slab = aligned_alloc(4096, SLAB_BYTES);

	if (!slab)
		die("out of memory");
	push_node(&heap->slabs, (struct llist_node *)slab);
	for (size_t i = SLAB_BYTES / node_size; --i; heap->nr_made++)
		push_node(&heap->free, (struct llist_node *)(slab + i * node_size));
}

void heap_grow_retired(struct heap *heap)
{
	heap->retired_room += HEAP_RECLAIM_BATCH;
	heap->retired = reallocarray(heap->retired, heap->retired_room, sizeof(void *));
	if (!heap->retired)
		die("out of memory");
}

/* Frees the retired nodes. This waits for a grace period, so call it only between set calls. */
void heap_reclaim(struct heap *heap)
{
	urcu_qsbr_synchronize_rcu();
	for (size_t i = 0; i < heap->nr_retired; i++)
		push_node(&heap->free, heap->retired[i]);
	heap->nr_retired = 0;
}

/*
 * The nodes that this heap made, less those on its free and retired lists. A node may be
 * freed to another thread's heap, so only the sum over all heaps is meaningful.
 */
long heap_nodes_in_use(const struct heap *heap)
{
	long count = heap->nr_made - (long)heap->nr_retired;

	for (const struct llist_node *node = heap->free; node; node = node->next)
		count--;
	return count;
}

void heap_destroy(struct heap *heap)
{
	while (heap->slabs) {
		struct llist_node *slab = heap->slabs;

		heap->slabs = slab->next;
		free(slab);
	}
	free(heap->retired);
}
