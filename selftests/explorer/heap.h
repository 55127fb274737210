/* SPDX-License-Identifier: GPL-2.0 */
/* The set's memory, and RCU. Blocks are numbered, and are never reused in an execution. */
#ifndef EXPLORER_HEAP_H
#define EXPLORER_HEAP_H

#include <linux/types.h>

#define JUNK 0xa5

struct heap_place {
	unsigned int block;
	size_t offset;
};

struct heap_block {
	const void *start;
	size_t bytes;
	bool is_node, is_retired, is_freed;
};

/* Forgets every block. */
void heap_reset(void);

/* Returns a block that is full of junk. */
void *heap_alloc(size_t bytes);
void heap_free(void *memory);

/* Frees the block once @readers, a mask of threads, have left. */
void heap_retire(void *memory, unsigned int readers);
void heap_reader_leaves(unsigned int thread);

/* Call the functions below only while no thread runs. */
void heap_save(void);
void heap_restore(void);
u64 heap_digest(void);
unsigned int heap_nr_live_nodes(void);
void heap_assert_empty(void);

/* Runs @free_blocks, which may free blocks but not modify them, then undoes the frees. */
void heap_dry_run(void (*free_blocks)(void));

struct heap_place heap_locate(const void *address);

/* Notes that the block is one of the algorithm's nodes. Returns @memory, which may be NULL. */
void *heap_mark_node(void *memory);

/* Returns zeroes if there is no such block. A freed block keeps its contents. */
struct heap_block heap_inspect(unsigned int number);

#endif
