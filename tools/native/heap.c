// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "common/fatal.h"
#include "heap.h"

#define SLAB_BYTES 16384

/* A slab's first cache line holds the link to the heap's next slab. */
void heap_grow(struct heap *heap, size_t node_size)
{
	char *slab = xcalloc(1, SLAB_BYTES);

	push_node(&heap->slabs, (struct llist_node *)slab);
	for (size_t i = (SLAB_BYTES - SMP_CACHE_BYTES) / node_size; i--; heap->nr_made++)
		push_node(&heap->free,
			  (struct llist_node *)(slab + SMP_CACHE_BYTES + i * node_size));
}

/* Frees the retired nodes. This waits for a grace period, so call it only between set calls. */
void heap_reclaim(struct heap *heap)
{
	urcu_qsbr_synchronize_rcu();
	if (!heap->nr_retired)
		return;
	heap->first_retired->next = heap->free;
	heap->free = heap->retired;
	heap->retired = NULL;
	heap->nr_retired = 0;
}

/*
 * The nodes that this heap made, less those on its free and retired lists. A node may be
 * freed to another thread's heap, so only the sum over all heaps is meaningful.
 */
long heap_nodes_in_use(const struct heap *heap)
{
	long count = heap->nr_made - heap->nr_retired;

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
}
