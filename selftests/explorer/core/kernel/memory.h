/* SPDX-License-Identifier: GPL-2.0 */
/* Allocators, on the explorer's heap. There are two CPUs and no cgroups. */
#ifndef EXPLORER_CORE_KERNEL_MEMORY_H
#define EXPLORER_CORE_KERNEL_MEMORY_H

#include "basics.h"
#include "scheduler.h"

#define __GFP_DIRECT_RECLAIM	0x01U
#define __GFP_FS		0x02U
#define __GFP_HIGH		0x04U
#define __GFP_ACCOUNT		0x08U
#define __GFP_NOWARN		0x10U
#define __GFP_NOFAIL		0x20U
#define __GFP_NORETRY		0x40U
#define __GFP_RETRY_MAYFAIL	0x80U

#define GFP_NOWAIT	0U
#define GFP_ATOMIC	__GFP_HIGH
#define GFP_NOFS	__GFP_DIRECT_RECLAIM
#define GFP_KERNEL	(__GFP_DIRECT_RECLAIM | __GFP_FS)
#define GFP_KERNEL_ACCOUNT (GFP_KERNEL | __GFP_ACCOUNT)

#define PAGE_SIZE 4096UL

#define gfpflags_allow_blocking(gfp)	((bool)((gfp) & __GFP_DIRECT_RECLAIM))
#define current_gfp_context(gfp)	(gfp)

struct scenario;

/* Starts an execution. Allocations do not fail until memory_start_failing(). */
void memory_reset(const struct scenario *scenario);
void memory_start_failing(void);

/* Odd while @thread sleeps in the allocator, and different for each such sleep. */
unsigned int memory_sleep_count(unsigned int thread);

/* Sleeps until no other thread can run. */
void memalloc_retry_wait(gfp_t gfp);

void might_alloc(gfp_t gfp);
void *kmalloc(size_t bytes, gfp_t gfp);
void *kzalloc(size_t bytes, gfp_t gfp);
void *kvmalloc(size_t bytes, gfp_t gfp);
void kfree(void *block);
#define kvfree kfree

struct kmem_cache;

struct kmem_cache *kmem_cache_create(const char *name, unsigned int size, unsigned int align,
				     unsigned int flags, void (*constructor)(void *));
unsigned int kmem_cache_size(struct kmem_cache *cache);
void *kmem_cache_alloc(struct kmem_cache *cache, gfp_t gfp);
void kmem_cache_free_bulk(struct kmem_cache *cache, size_t count, void **blocks);
#define kmem_cache_free(cache, block)	((void)(cache), kfree(block))
#define kmem_cache_destroy(...)		not_simulated("unloading")

/* Threads with even numbers run on one CPU, and the others on the other. */
#define NR_SIMULATED_CPUS		2U
#define num_possible_cpus()		NR_SIMULATED_CPUS
#define num_online_cpus()		NR_SIMULATED_CPUS
#define for_each_possible_cpu(cpu)	for ((cpu) = 0; (cpu) < NR_SIMULATED_CPUS; (cpu)++)

#define alloc_percpu_gfp(type, gfp)	kzalloc(NR_SIMULATED_CPUS * sizeof(type), gfp)
#define free_percpu			kfree
#define per_cpu_ptr(pointer, cpu)	(&(pointer)[cpu])
#define raw_cpu_ptr(pointer)		per_cpu_ptr(pointer, current_thread % NR_SIMULATED_CPUS)
#define this_cpu_ptr			raw_cpu_ptr
#define this_cpu_sub(counter, count)	(*raw_cpu_ptr(&(counter)) -= (count))
#define this_cpu_dec(counter)		this_cpu_sub(counter, 1)
#define this_cpu_inc(counter)		this_cpu_sub(counter, -1)

struct mem_cgroup;

#define mem_cgroup_disabled()		true
#define get_mem_cgroup_from_mm(...)	NULL
#define mem_cgroup_put(memcg)		((void)(memcg))
#define set_active_memcg(memcg)		({ (void)(memcg); NULL; })

void get_random_bytes(void *buffer, size_t bytes);

#endif
