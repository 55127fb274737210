/* SPDX-License-Identifier: GPL-2.0 */
/* A set's memory: its allocation, and its freeing after an RCU grace period. */
#ifndef CONSET_HEAP_H
#define CONSET_HEAP_H

#include <linux/atomic.h>
#include <linux/wait.h>

#include "algo/algo.h"

struct conset_backlog;

struct conset_heap {
	struct kmem_cache *cache;
	struct conset_backlog __percpu *backlogs;
	int backlog_limit;		/* in nodes */
	atomic_t nr_long_backlogs;
	atomic_long_t array_bytes;
	long footprint;			/* nodes and holes, when a batch was last freed */
	wait_queue_head_t batch_freed;
};

int conset_heaps_init(void);
void conset_heaps_exit(void);

int conset_heap_init(struct conset_heap *heap, unsigned int algo_index, gfp_t gfp);
void conset_heap_destroy(struct conset_heap *heap);

void *conset_heap_alloc_nowait(struct conset_heap *heap, gfp_t gfp);
void *conset_heap_alloc_wait(struct conset_heap *heap, gfp_t gfp);
void conset_heap_free(struct conset_heap *heap, void *node);
void conset_heap_retire(struct conset_heap *heap, struct conset_node *node);

struct conset_array *conset_heap_alloc_array(struct conset_heap *heap, size_t bytes, gfp_t gfp);
void conset_heap_retire_array(struct conset_array *array);

unsigned long conset_heap_retired(const struct conset_heap *heap);
u64 conset_heap_bytes(const struct conset_heap *heap);

#endif /* CONSET_HEAP_H */
