// SPDX-License-Identifier: GPL-2.0
/* Reserving nodes and quota for an add or remove that may hold spinlocks, and so cannot sleep. */
#include <linux/gfp.h>

#include "headroom.h"
#include "update.h"

/* If @gfp allows sleeping this gives up early, and conset_reserve_node_wait() takes over. */
static noinline void *alloc_nowait(struct conset_contents *contents, gfp_t gfp)
{
	const bool may_sleep = gfpflags_allow_blocking(gfp);

	if (conset_backlog_is_too_long(contents->backlog, may_sleep))
		return NULL;
	if (may_sleep)
		gfp = (gfp & ~(__GFP_DIRECT_RECLAIM | __GFP_NOFAIL)) | __GFP_NOWARN;
	return conset_heap_alloc(contents->heap, gfp);
}

static bool keep_fresh(struct host_update *update, void *node)
{
	if (node)
		update->base.fresh[update->nr_fresh++] = node;
	return node;
}

/* Inlined, since most adds to "hash" and "tree" need no node. */
static __always_inline int reserve_fresh(struct host_update *update, unsigned int nr_nodes,
					 gfp_t gfp)
{
	update->nr_wanted = nr_nodes;
	while (update->nr_fresh < nr_nodes)
		if (!keep_fresh(update, alloc_nowait(update->contents, gfp)))
			return -ENOMEM;
	return 0;
}

/*
 * A removal allocates only to merge nodes, which frees more than it takes. __GFP_HIGH lets
 * that overdraw a cgroup at its limit, which could otherwise never get its memory back.
 * But the flag also opens the machine's atomic reserves, so use it only while ordinary
 * free pages remain.
 */
int conset_reserve_nodes(struct conset_update *base, unsigned int nr_nodes)
{
	struct host_update *update = update_of(base);

	if (!reserve_fresh(update, nr_nodes, update->gfp))
		return 0;
	if (!(update->gfp & __GFP_ACCOUNT) || !conset_machine_has_free_pages())
		return -ENOMEM;
	return reserve_fresh(update, nr_nodes, update->gfp | __GFP_HIGH);
}

int conset_reserve(struct conset_update *base, unsigned int nr_nodes)
{
	struct host_update *update = update_of(base);

	if (reserve_fresh(update, nr_nodes, update->gfp))
		return -ENOMEM;
	if (!update->has_quota)
		update->has_quota = conset_quota_take(&update->contents->quota);
	return update->has_quota ? 0 : -ENOSPC;
}

/* The release that erases the key follows, and pairs with load_state(); sweep-uncount.litmus. */
void conset_release_room(struct conset_update *base)
{
	conset_quota_give(&contents_of(base)->quota);
}

u32 conset_most_keys(struct conset_update *base)
{
	return READ_ONCE(contents_of(base)->quota.capacity);
}

/* Allocates, outside RCU, a node that conset_reserve() could not get. */
bool conset_reserve_node_wait(struct host_update *update)
{
	return keep_fresh(update, conset_alloc_node(&update->base));
}

void *conset_take_node(struct conset_update *base)
{
	struct host_update *update = update_of(base);

	update->nr_wanted = 0;
	return WARN_ON_ONCE(!update->nr_fresh) ? NULL : base->fresh[--update->nr_fresh];
}
