/* SPDX-License-Identifier: GPL-2.0 */
/* Allocating and freeing a set's nodes and arrays, and counting their bytes. */
#ifndef CONSET_HEAP_H
#define CONSET_HEAP_H

#include <linux/atomic.h>

#include "algo/services.h"
#include "sheets.h"

struct conset_heap {
	struct kmem_cache *cache;
	long __percpu *nr_nodes;	/* allocated on this CPU, less those freed on it */
	unsigned int node_size;
	unsigned int node_overhead;	/* what a cgroup is charged on top of each object */
	long footprint;			/* nodes and holes, at the last estimate */
	atomic_long_t array_bytes;
	struct conset_sheets sheets;
};

struct conset_heap_array {
	struct conset_node node;	/* to retire it by */
	struct conset_array base;
	size_t bytes;
};

struct conset_heap *conset_heap_create(struct kmem_cache *cache, bool nodes_have_links,
				       gfp_t gfp);
void conset_heap_destroy(struct conset_heap *heap);

void *conset_heap_alloc(struct conset_heap *heap, gfp_t gfp);
void conset_heap_free(struct conset_heap *heap, void *node);
int conset_heap_free_nodes(struct conset_heap *heap, struct llist_node *list);

struct conset_array *conset_heap_alloc_array(struct conset_heap *heap, size_t bytes, gfp_t gfp);
void conset_heap_free_array(struct conset_heap *heap, struct conset_array *array);
int conset_heap_free_arrays(struct conset_heap *heap, struct llist_node *list);

void conset_heap_update_footprint(struct conset_heap *heap);
u64 conset_heap_bytes(const struct conset_heap *heap);

#endif /* CONSET_HEAP_H */
