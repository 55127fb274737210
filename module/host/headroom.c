// SPDX-License-Identifier: GPL-2.0
/*
 * An allocation with __GFP_RETRY_MAYFAIL never calls the OOM killer, but it fails only when
 * no memory is left, and the next page fault of any process then calls the killer.
 * So allocations on behalf of users fail earlier, while reserve_kb is still available.
 */
#include <linux/memcontrol.h>
#include <linux/mm.h>
#include <linux/moduleparam.h>
#include <linux/percpu.h>
#include <linux/sizes.h>
#include <linux/swap.h>
#include <linux/vmstat.h>

#include "headroom.h"

static unsigned long reserve_kb = ULONG_MAX;	/* conset_headroom_init() sets the default */
module_param(reserve_kb, ulong, 0644);
MODULE_PARM_DESC(reserve_kb, "Available memory that the device and resizes leave to others");

/* What a CPU may allocate before it looks at the machine's memory again. */
#define CREDIT_BYTES SZ_32K

#define GFP_FOR_USERS (__GFP_RETRY_MAYFAIL | __GFP_ACCOUNT)

static DEFINE_PER_CPU(long, credit);

/* MemAvailable, plus what could be swapped out. That counts half, since zram takes memory too. */
static unsigned long available_pages(void)
{
	const long anonymous = global_node_page_state(NR_ACTIVE_ANON) +
			       global_node_page_state(NR_INACTIVE_ANON);

	return si_mem_available() + clamp(get_nr_swap_pages(), 0L, anonymous) / 2;
}

bool conset_machine_can_spare(size_t bytes, gfp_t gfp)
{
	bool can_spare;

	if ((gfp & GFP_FOR_USERS) != GFP_FOR_USERS || this_cpu_sub_return(credit, bytes) >= 0)
		return true;
	can_spare = available_pages() >= READ_ONCE(reserve_kb) / (PAGE_SIZE / SZ_1K) +
					 bytes / PAGE_SIZE;
	this_cpu_write(credit, can_spare ? CREDIT_BYTES : 0);
	return can_spare;
}

/* Whether a page can be had without sleeping, and without the atomic reserves. */
bool conset_machine_has_free_pages(void)
{
	struct page *page = alloc_page(GFP_NOWAIT | __GFP_NOWARN);

	if (page)
		__free_page(page);
	return page;
}

/* Whether @bytes can be charged to @memcg, which may be NULL, with no reclaim. */
bool conset_cgroup_has_free(struct mem_cgroup *memcg, size_t bytes)
{
#ifdef CONFIG_MEMCG
	for (; memcg; memcg = parent_mem_cgroup(memcg)) {
		struct page_counter *pages = &memcg->memory;

		if (page_counter_read(pages) + PFN_UP(bytes) > READ_ONCE(pages->max))
			return false;
	}
#endif
	return true;
}

void __init conset_headroom_init(void)
{
	if (reserve_kb == ULONG_MAX)
		reserve_kb = min_t(u64, totalram_pages() * PAGE_SIZE / 16, SZ_256M) / SZ_1K;
}
