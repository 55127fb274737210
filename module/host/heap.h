/* SPDX-License-Identifier: GPL-2.0 */
/* A set's memory: its allocation, and its freeing after an RCU grace period. */
#ifndef CONSET_HEAP_H
#define CONSET_HEAP_H

#include "algo/registry.h"

struct conset_heap;

int conset_heaps_init(void);
void conset_heaps_exit(void);

struct conset_heap *conset_heap_create(unsigned int algo_index, gfp_t gfp);
void conset_heap_destroy(struct conset_heap *heap);

void *conset_heap_alloc_nowait(struct conset_heap *heap, gfp_t gfp);
void *conset_heap_alloc_wait(struct conset_heap *heap, gfp_t gfp);
void conset_heap_free(struct conset_heap *heap, void *node);
void conset_heap_retire(struct conset_heap *heap, struct conset_node *node);

struct conset_array *conset_heap_alloc_array(struct conset_heap *heap, size_t bytes, gfp_t gfp);
void conset_heap_free_array(struct conset_heap *heap, struct conset_array *array);
void conset_heap_retire_array(struct conset_heap *heap, struct conset_array *array);

unsigned long conset_heap_retired(const struct conset_heap *heap);
u64 conset_heap_bytes(const struct conset_heap *heap);

#endif /* CONSET_HEAP_H */
