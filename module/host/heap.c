// SPDX-License-Identifier: GPL-2.0
#include <linux/memcontrol.h>
#include <linux/percpu.h>
#include <linux/sched.h>
#include <linux/slab.h>

#include "headroom.h"
#include "heap.h"

struct conset_heap *conset_heap_create(struct kmem_cache *cache, bool nodes_have_links,
				       gfp_t gfp)
{
	struct conset_heap *heap = kzalloc(sizeof(*heap), gfp);

	if (!heap)
		return NULL;
	heap->nr_nodes = alloc_percpu_gfp(long, gfp);
	if (!heap->nr_nodes || (!nodes_have_links && conset_sheets_init(&heap->sheets, gfp))) {
		conset_heap_destroy(heap);
		return NULL;
	}

	heap->cache = cache;
	heap->node_size = kmem_cache_size(cache);
	if (gfp & __GFP_ACCOUNT && !mem_cgroup_disabled())
		heap->node_overhead = sizeof(struct obj_cgroup *);
	return heap;
}

/* Every node and array must have been freed. */
void conset_heap_destroy(struct conset_heap *heap)
{
	conset_sheets_destroy(&heap->sheets);
	free_percpu(heap->nr_nodes);
	kfree(heap);
}

void *conset_heap_alloc(struct conset_heap *heap, gfp_t gfp)
{
	void *node;

	if (!conset_machine_can_spare(heap->node_size, gfp))
		return NULL;
	node = kmem_cache_alloc(heap->cache, gfp);
	if (!node)
		return NULL;
	if (heap->sheets.trays && !conset_claim_line(&heap->sheets, gfp)) {
		kmem_cache_free(heap->cache, node);
		return NULL;
	}
	this_cpu_inc(*heap->nr_nodes);
	return node;
}

/* No other thread may be able to reach @node. */
void conset_heap_free(struct conset_heap *heap, void *node)
{
	kmem_cache_free(heap->cache, node);
	this_cpu_dec(*heap->nr_nodes);
	if (heap->sheets.trays)
		conset_release_lines(&heap->sheets, 1);
}

/* Frees some nodes from the front of @list, and returns how many. */
static int free_linked(struct conset_heap *heap, struct llist_node **list)
{
	void *bulk[32];
	int count = 0;

	for (; *list && count < ARRAY_SIZE(bulk); *list = (*list)->next)
		bulk[count++] = llist_entry(*list, struct conset_node, retired);
	kmem_cache_free_bulk(heap->cache, count, bulk);
	return count;
}

/* Likewise, for a list of sheets. */
static int free_sheet(struct conset_heap *heap, struct llist_node **list)
{
	struct conset_sheet *sheet = llist_entry(*list, struct conset_sheet, link);
	const int count = sheet->count;

	*list = (*list)->next;
	kmem_cache_free_bulk(heap->cache, count, sheet->nodes);
	conset_sheet_recycle(&heap->sheets, sheet);
	return count;
}

/* Returns how many nodes @list, or its sheets, had. May sleep. */
int conset_heap_free_nodes(struct conset_heap *heap, struct llist_node *list)
{
	int freed = 0;

	while (list) {
		const int count =
			heap->sheets.trays ? free_sheet(heap, &list) : free_linked(heap, &list);

		this_cpu_sub(*heap->nr_nodes, count);
		freed += count;
		cond_resched();
	}
	return freed;
}

struct conset_array *conset_heap_alloc_array(struct conset_heap *heap, size_t bytes, gfp_t gfp)
{
	struct conset_heap_array *array;

	if (!conset_machine_can_spare(bytes, gfp))
		return NULL;
	array = kmalloc(sizeof(*array), gfp);
	if (!array)
		return NULL;
	*array = (struct conset_heap_array){ .base.data = kvmalloc(bytes, gfp), .bytes = bytes };
	if (!array->base.data) {
		kfree(array);
		return NULL;
	}
	atomic_long_add(bytes, &heap->array_bytes);
	return &array->base;
}

void conset_heap_free_array(struct conset_heap *heap, struct conset_array *base)
{
	struct conset_heap_array *array = container_of(base, struct conset_heap_array, base);

	kvfree(base->data);
	atomic_long_sub(array->bytes, &heap->array_bytes);
	kfree(array);
}

/* Returns how many arrays @list had. May sleep. */
int conset_heap_free_arrays(struct conset_heap *heap, struct llist_node *list)
{
	struct conset_heap_array *array, *next;
	int freed = 0;

	llist_for_each_entry_safe(array, next, list, node.retired) {
		conset_heap_free_array(heap, &array->base);
		freed++;
	}
	return freed;
}

/*
 * A slab page stays allocated while any node on it is, so freeing leaves holes, and the slab
 * does not say how many. This estimate assumes that every freed node leaves a hole, up to
 * three holes for four live nodes. That fits a set that grows, but is too low for one that
 * has lost most of its keys.
 */
static long nodes_and_holes(const struct conset_heap *heap)
{
	unsigned int cpu;
	long nodes = 0;

	for_each_possible_cpu(cpu)
		nodes += data_race(*per_cpu_ptr(heap->nr_nodes, cpu));	/* a statistic */
	nodes = max(nodes, 0L);
	return clamp(READ_ONCE(heap->footprint), nodes, nodes + nodes * 3 / 4);
}

/* Call before and after freeing many nodes, so that their holes are counted. */
void conset_heap_update_footprint(struct conset_heap *heap)
{
	WRITE_ONCE(heap->footprint, nodes_and_holes(heap));
}

u64 conset_heap_bytes(const struct conset_heap *heap)
{
	const long nodes = nodes_and_holes(heap);

	return (u64)nodes * (heap->node_size + heap->node_overhead) +
	       conset_sheets_bytes(&heap->sheets, nodes, heap->node_overhead) +
	       atomic_long_read(&heap->array_bytes) + sizeof(*heap) +
	       num_possible_cpus() * sizeof(long);
}
