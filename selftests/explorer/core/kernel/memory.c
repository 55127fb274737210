// SPDX-License-Identifier: GPL-2.0
#include <linux/random.h>

#include "all.h"
#include "heap.h"
#include "host/headroom.h"
#include "scenario.h"

/* The default of backlog_kb, in bytes. */
#define BACKLOG_BYTES (4096UL * SZ_1K)

struct kmem_cache {
	unsigned int size;
};

static const struct scenario *scenario;

static struct {
	bool may_fail;
	unsigned int nr_atomic_tries, nr_arrays_refused, nr_arrays_cached;
	unsigned int sleep_counts[MAIN_THREAD + 1];
	u64 random;
} state;

void memory_reset(const struct scenario *new_scenario)
{
	scenario = new_scenario;
	memset(&state, 0, sizeof(state));
	heap_reset();
}

void memory_start_failing(void)
{
	state.may_fail = true;
}

unsigned int memory_sleep_count(unsigned int thread)
{
	return state.sleep_counts[thread];
}

void memalloc_retry_wait(gfp_t gfp)
{
	static const u16 for_ever = true;

	explorer_might_sleep(__func__);
	scheduler_sleep(&for_ever, true, STEP("end", "the sleep"));
}

void might_alloc(gfp_t gfp)
{
	if (gfpflags_allow_blocking(gfp))
		explorer_might_sleep("an allocation");
}

void *kmalloc(size_t bytes, gfp_t gfp)
{
	might_alloc(gfp);
	return heap_alloc(bytes);
}

void *kzalloc(size_t bytes, gfp_t gfp)
{
	return memset(kmalloc(bytes, gfp), 0, bytes);
}

/* Upkeep may try about once for each doubling of its delay, and then twice a minute. */
void *kvmalloc(size_t bytes, gfp_t gfp)
{
	if (!state.may_fail || jiffies / HZ >= scenario->starved)
		return kmalloc(bytes, gfp);
	if (++state.nr_arrays_refused > 10 + jiffies / HZ / 30)
		fail("upkeep keeps pressing for memory: %u tries in %lu s", state.nr_arrays_refused,
		     jiffies / HZ);
	return NULL;
}

void kfree(void *block)
{
	if (block)
		heap_free(block);
}

struct kmem_cache *kmem_cache_create(const char *name, unsigned int size, unsigned int align,
				     unsigned int flags, void (*constructor)(void *))
{
	struct kmem_cache *cache = xcalloc(1, sizeof(*cache));

	cache->size = size;
	return cache;
}

/* The backlog's limit is in bytes, so claiming huge nodes makes it a few nodes. */
unsigned int kmem_cache_size(struct kmem_cache *cache)
{
	return scenario->backlog ? BACKLOG_BYTES / scenario->backlog : cache->size;
}

void *kmem_cache_alloc(struct kmem_cache *cache, gfp_t gfp)
{
	unsigned int *const sleep_count = &state.sleep_counts[current_thread];

	if (gfpflags_allow_blocking(gfp)) {
		++*sleep_count;
		explorer_access(sleep_count, STEP("end", "the sleep"));
		++*sleep_count;
	} else if (state.may_fail && scenario->failing &&
		   state.nr_atomic_tries++ % scenario->failing == 0) {
		return NULL;
	}
	return heap_mark_node(kmalloc(cache->size, gfp));
}

void kmem_cache_free_bulk(struct kmem_cache *cache, size_t count, void **blocks)
{
	while (count--)
		kfree(blocks[count]);
}

void *explorer_alloc(size_t bytes)
{
	return heap_alloc(bytes);
}

void explorer_free(void *block)
{
	heap_free(block);
}

u64 get_random_u64(void)
{
	return ++state.random * 0x9e3779b97f4a7c15;
}

/* Only a set's secrets come from here. */
void get_random_bytes(void *buffer, size_t bytes)
{
	memcpy(buffer, secrets_in_order, bytes);
}

/* In place of host/headroom.c, which only reads the machine's statistics. */
bool conset_machine_can_spare(size_t bytes, gfp_t gfp)
{
	return true;
}

bool conset_machine_has_free_pages(void)
{
	return true;
}

bool conset_cgroup_has_free(struct mem_cgroup *memcg, size_t bytes)
{
	const bool is_worker = current_thread >= scenario->nr_callers &&
			       current_thread != MAIN_THREAD;

	return !is_worker || state.nr_arrays_cached++ >= scenario->cached;
}
