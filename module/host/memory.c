// SPDX-License-Identifier: GPL-2.0
/* The services of algo/services.h that allocate with sleeping, free, or retire. */
#include <linux/sched.h>

#include "headroom.h"
#include "update.h"

static void *alloc_wait(struct conset_contents *contents, gfp_t gfp)
{
	struct conset_backlog_mark mark;
	void *node;

	if (conset_backlog_wait_until_short(contents->backlog) && !(gfp & __GFP_NOFAIL))
		return NULL;

	/* Mark before allocating, since a batch may be freed just as the allocation fails. */
	mark = conset_backlog_mark(contents->backlog);
	node = conset_heap_alloc(contents->heap, gfp);
	if (node || !mark.nr_retired)
		return node;

	/* In a small cgroup, the retired nodes may be what took the memory. */
	conset_backlog_wait_until_freed(contents->backlog, mark);
	return conset_heap_alloc(contents->heap, gfp);
}

void *conset_alloc_node(struct conset_update *base)
{
	gfp_t gfp = conset_gfp(base);

	/*
	 * Without __GFP_RETRY_MAYFAIL the allocation may go below reserve_kb. Let upkeep do so:
	 * a resize takes few nodes, and frees a whole table once it ends.
	 */
	if (update_of(base)->is_upkeep)
		gfp = (gfp & ~__GFP_RETRY_MAYFAIL) | __GFP_NORETRY;
	return alloc_wait(contents_of(base), gfp);
}

void conset_free_node(struct conset_update *base, void *node)
{
	conset_heap_free(contents_of(base)->heap, node);
	cond_resched();
}

void conset_retire(struct conset_update *base, void *node)
{
	conset_backlog_add_node(contents_of(base)->backlog, node);
}

struct conset_array *conset_array_alloc(struct conset_update *base, size_t bytes)
{
	struct conset_contents *contents = contents_of(base);

	if (!conset_cgroup_has_free(contents->upkeep.no_reclaim_in, bytes)) {
		WRITE_ONCE(contents->upkeep.wants_help, true);
		return NULL;
	}
	return conset_heap_alloc_array(contents->heap, bytes, conset_gfp(base));
}

void conset_array_free(struct conset_update *base, struct conset_array *array)
{
	conset_heap_free_array(contents_of(base)->heap, array);
}

void conset_array_retire(struct conset_update *base, struct conset_array *array)
{
	conset_backlog_add_array(contents_of(base)->backlog, array);
}

gfp_t conset_gfp(const struct conset_update *base)
{
	return container_of(base, struct host_update, base)->gfp;
}
