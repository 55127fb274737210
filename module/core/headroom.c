// SPDX-License-Identifier: GPL-2.0
/*
 * An allocation with __GFP_RETRY_MAYFAIL kills no one itself, but it fails only when
 * nothing is left, and the next page fault of any process then calls the OOM killer.
 * So such allocations stop while the machine still has a reserve.
 */
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/moduleparam.h>
#include <linux/percpu.h>
#include <linux/sizes.h>
#include <linux/vmstat.h>

#include "headroom.h"

static unsigned long reserve_kb = ULONG_MAX;	/* until loading has chosen the default */
module_param(reserve_kb, ulong, 0644);
MODULE_PARM_DESC(reserve_kb, "Available memory that the device and resizes leave to others");

/* What a CPU may allocate before it looks at the machine's memory again. */
#define CREDIT_BYTES SZ_32K

static DEFINE_PER_CPU(long, credit);

static unsigned long reserve_pages(void)
{
	return READ_ONCE(reserve_kb) / (PAGE_SIZE / SZ_1K);
}

bool conset_machine_can_spare(size_t bytes, gfp_t gfp)
{
	bool can_spare;

	if (!(gfp & __GFP_RETRY_MAYFAIL) || this_cpu_sub_return(credit, bytes) >= 0)
		return true;
	can_spare = si_mem_available() >= reserve_pages() + bytes / PAGE_SIZE;
	this_cpu_write(credit, can_spare ? CREDIT_BYTES : 0);
	return can_spare;
}

/* Whether even GFP_ATOMIC would stay clear of the pages that are kept for interrupts. */
bool conset_machine_has_free_pages(void)
{
	return global_zone_page_state(NR_FREE_PAGES) > reserve_pages();
}

/* Whether @bytes can be charged to @memcg, which may be NULL, with no reclaim. */
bool conset_cgroup_has_free(struct mem_cgroup *memcg, size_t bytes)
{
#ifdef CONFIG_MEMCG
	for (; memcg; memcg = parent_mem_cgroup(memcg))
		if (page_counter_read(&memcg->memory) + PFN_UP(bytes) > READ_ONCE(memcg->memory.max))
			return false;
#endif
	return true;
}

void __init conset_headroom_init(void)
{
	if (reserve_kb == ULONG_MAX)
		reserve_kb = min_t(u64, totalram_pages() * PAGE_SIZE / 16, SZ_256M) / SZ_1K;
}
