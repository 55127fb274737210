// SPDX-License-Identifier: GPL-2.0
/*
 * An arena rather than malloc(), so that every execution can start from a copy of the same
 * set. Everything outside the live blocks is poisoned for AddressSanitizer.
 */
#include <linux/kernel.h>
#include <sanitizer/asan_interface.h>
#include <string.h>

#include "digest.h"
#include "heap.h"
#include "replay/trace.h"
#include "report.h"

#define ARENA_WORDS	(1U << 17)
#define MAX_BLOCKS	4096
#define LINE_WORDS	(SMP_CACHE_BYTES / sizeof(u64))

enum block_state { LIVE, RETIRED, FREED };

struct block {
	unsigned int start, words;
	enum block_state state;
	unsigned int readers;	/* a mask of the threads that a retired block waits for */
	bool is_node;
};

/* Block numbers, in no order. */
struct block_list {
	unsigned int count;
	unsigned int at[MAX_BLOCKS];
};

static u64 arena[ARENA_WORDS] ____cacheline_aligned_in_smp;
static struct block blocks[MAX_BLOCKS];
static unsigned int nr_blocks;
static struct block_list retired;

static u64 saved_arena[ARENA_WORDS];
static unsigned int nr_saved_blocks;
static struct block_list saved_live;

static size_t bytes_of(const struct block *block)
{
	return block->words * sizeof(u64);
}

static void set_live(struct block *block)
{
	block->state = LIVE;
	__asan_unpoison_memory_region(&arena[block->start], bytes_of(block));
}

static void set_freed(struct block *block)
{
	block->state = FREED;
	__asan_poison_memory_region(&arena[block->start], bytes_of(block));
}

static void drop_blocks_from(unsigned int first)
{
	for (; nr_blocks > first; nr_blocks--)
		if (blocks[nr_blocks - 1].state != FREED)
			set_freed(&blocks[nr_blocks - 1]);
}

void heap_reset(void)
{
	if (!nr_blocks)
		__asan_poison_memory_region(arena, sizeof(arena));
	drop_blocks_from(0);
}

void *heap_alloc(size_t bytes)
{
	const struct block *last = nr_blocks ? &blocks[nr_blocks - 1] : &(struct block){ 0 };
	/* Leave a poisoned gap before the block, to catch overruns. */
	const size_t start = ((last->start + last->words) / LINE_WORDS + 2) * LINE_WORDS;
	const size_t words = (bytes + sizeof(u64) - 1) / sizeof(u64);

	if (nr_blocks == MAX_BLOCKS || start + words > ARENA_WORDS)
		fail("the algorithm allocates without end");
	blocks[nr_blocks] = (struct block){ .start = start, .words = words };
	set_live(&blocks[nr_blocks++]);
	return memset(&arena[start], JUNK, words * sizeof(u64));
}

struct heap_place heap_locate(const void *address)
{
	const size_t offset = (uintptr_t)address - (uintptr_t)arena;
	unsigned int number = nr_blocks - 1;

	while (number && blocks[number].start * sizeof(u64) > offset)
		number--;
	return (struct heap_place){ number, offset - blocks[number].start * sizeof(u64) };
}

void *heap_mark_node(void *memory)
{
	if (memory)
		blocks[heap_locate(memory).block].is_node = true;
	return memory;
}

struct heap_block heap_inspect(unsigned int number)
{
	const struct block *block = &blocks[number];

	if (number >= nr_blocks)
		return (struct heap_block){ 0 };
	return (struct heap_block){ &arena[block->start], bytes_of(block), block->is_node,
				    block->state == RETIRED, block->state == FREED };
}

static unsigned int live_block_at(const void *memory, const char *verb)
{
	const struct heap_place place = heap_locate(memory);

	if (place.offset)
		fail("what is %s was never allocated", verb);
	if (blocks[place.block].state != LIVE)
		fail("block %u is %s twice%s", place.block, verb, trace_block_name(place.block));
	return place.block;
}

void heap_free(void *memory)
{
	set_freed(&blocks[live_block_at(memory, "freed")]);
}

void heap_retire(void *memory, unsigned int readers)
{
	const unsigned int number = live_block_at(memory, "retired");

	if (!readers) {
		set_freed(&blocks[number]);
		return;
	}
	blocks[number].state = RETIRED;
	blocks[number].readers = readers;
	retired.at[retired.count++] = number;
}

void heap_reader_leaves(unsigned int thread)
{
	for (unsigned int i = retired.count; i--;) {
		struct block *const block = &blocks[retired.at[i]];

		block->readers &= ~BIT(thread);
		if (!block->readers) {
			set_freed(block);
			retired.at[i] = retired.at[--retired.count];
		}
	}
}

void heap_save(void)
{
	nr_saved_blocks = nr_blocks;
	saved_live.count = 0;
	for (unsigned int number = 0; number < nr_blocks; number++) {
		const struct block *block = &blocks[number];

		if (block->state != LIVE)
			continue;
		saved_live.at[saved_live.count++] = number;
		memcpy(&saved_arena[block->start], &arena[block->start], bytes_of(block));
	}
}

void heap_restore(void)
{
	drop_blocks_from(nr_saved_blocks);
	for (unsigned int i = 0; i < saved_live.count; i++) {
		struct block *const block = &blocks[saved_live.at[i]];

		if (block->state != LIVE)
			set_live(block);
		for (unsigned int word = block->start; word < block->start + block->words; word++)
			arena[word] = saved_arena[word];
	}
}

u64 heap_digest(void)
{
	u64 sum = 0;

	for (const struct block *block = blocks; block < blocks + nr_blocks; block++) {
		u64 digest = digest_add(0, block->start);

		if (block->state != LIVE)
			continue;
		for (unsigned int word = 0; word < block->words; word++)
			digest = digest_add(digest, arena[block->start + word]);
		sum += digest;
	}
	return sum;
}

unsigned int heap_nr_live_nodes(void)
{
	unsigned int count = 0;

	for (const struct block *block = blocks; block < blocks + nr_blocks; block++)
		count += block->is_node && block->state == LIVE;
	return count;
}

void heap_dry_run(void (*free_blocks)(void))
{
	static struct block_list live;

	live.count = 0;
	for (unsigned int number = 0; number < nr_blocks; number++)
		if (blocks[number].state == LIVE)
			live.at[live.count++] = number;
	free_blocks();
	for (unsigned int i = 0; i < live.count; i++)
		set_live(&blocks[live.at[i]]);
}

void heap_assert_empty(void)
{
	for (unsigned int number = 0; number < nr_blocks; number++)
		if (blocks[number].state != FREED)
			fail("leak: block %u is never retired or freed%s", number,
			     trace_block_name(number));
}
