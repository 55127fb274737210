/* SPDX-License-Identifier: GPL-2.0 */
/* The set's memory, and RCU. Blocks are numbered, and are never reused in an execution. */
#ifndef EXPLORER_HEAP_H
#define EXPLORER_HEAP_H

#include <linux/types.h>

struct heap_place {
	unsigned int block;
	size_t offset;
};

/* Forgets every block. */
void heap_reset(void);

/* Returns a block that is full of junk. */
void *heap_alloc(size_t bytes);
void heap_free(void *memory);

/* Overwrites the block's first word with @link, and frees it once its readers have left. */
void heap_retire(void *memory, u64 link);
void heap_reader_enters(unsigned int thread);
void heap_reader_leaves(unsigned int thread);

/* The rest is for when no thread runs. */
void heap_save(void);
void heap_restore(void);
u64 heap_digest(void);
void heap_assert_empty(void);

/* Runs a function that frees blocks but changes none, and then brings them back. */
void heap_dry_run(void (*free_blocks)(void));

struct heap_place heap_locate(const void *address);

#endif
