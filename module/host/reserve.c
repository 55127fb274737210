// SPDX-License-Identifier: GPL-2.0
/* What algo/algo.h promises an algorithm, apart from its upkeep. */
#include <linux/sched.h>

#include "headroom.h"
#include "update.h"

/* Bulk loads are guessed from 32 adds, so cap how far the table grows ahead of them. */
#define MAX_EXPECTED_KEYS (1U << 18)

static bool keep_fresh(struct update *update, void *node)
{
	if (node)
		update->base.fresh[update->nr_fresh++] = node;
	return node;
}

static int reserve_fresh(struct update *update, unsigned int nr_nodes, gfp_t gfp)
{
	update->nr_wanted = nr_nodes;
	while (update->nr_fresh < nr_nodes)
		if (!keep_fresh(update, conset_heap_alloc_nowait(update->contents->heap, gfp)))
			return -ENOMEM;
	return 0;
}

/*
 * A removal allocates in order to free more. __GFP_HIGH overdraws a cgroup at its limit,
 * which could otherwise never get its memory back. But it also opens the machine's atomic
 * reserves, so it is used only where the machine's free pages will do.
 */
int conset_reserve_nodes(struct conset_update *base, unsigned int nr_nodes)
{
	struct update *update = update_of(base);

	if (!reserve_fresh(update, nr_nodes, update->gfp))
		return 0;
	if (!(update->gfp & __GFP_ACCOUNT) || !conset_machine_has_free_pages())
		return -ENOMEM;
	return reserve_fresh(update, nr_nodes, update->gfp | __GFP_HIGH);
}

int conset_reserve(struct conset_update *base, unsigned int nr_nodes)
{
	struct update *update = update_of(base);

	if (reserve_fresh(update, nr_nodes, update->gfp))
		return -ENOMEM;
	if (!update->has_ticket)
		update->has_ticket = conset_quota_take(&update->contents->quota);
	return update->has_ticket ? 0 : -ENOSPC;
}

/* Allocates, outside RCU, a node that conset_reserve() could not get. */
bool conset_wait_for_node(struct update *update)
{
	return keep_fresh(update, conset_alloc_node(&update->base));
}

void *conset_take_node(struct conset_update *base)
{
	struct update *update = update_of(base);

	update->nr_wanted = 0;
	return WARN_ON_ONCE(!update->nr_fresh) ? NULL : base->fresh[--update->nr_fresh];
}

static struct conset_heap *heap_of(struct conset_update *base)
{
	return update_of(base)->contents->heap;
}

void conset_retire(struct conset_update *base, struct conset_node *node)
{
	conset_heap_retire(heap_of(base), node);
}

void *conset_alloc_node(struct conset_update *base)
{
	gfp_t gfp = conset_gfp(base);

	/* Past the machine's reserve: a move takes few nodes, and frees a table when it ends. */
	if (update_of(base)->is_upkeep)
		gfp = (gfp & ~__GFP_RETRY_MAYFAIL) | __GFP_NORETRY;
	return conset_heap_alloc_wait(heap_of(base), gfp);
}

void conset_free_node(struct conset_update *base, void *node)
{
	conset_heap_free(heap_of(base), node);
	cond_resched();
}

struct conset_array *conset_array_alloc(struct conset_update *base, size_t bytes)
{
	struct update *update = update_of(base);

	if (!conset_cgroup_has_free(update->spared, bytes)) {
		WRITE_ONCE(update->contents->upkeep.wants_help, true);
		return NULL;
	}
	return conset_heap_alloc_array(heap_of(base), bytes, conset_gfp(base));
}

void conset_array_free(struct conset_update *base, struct conset_array *array)
{
	conset_heap_free_array(heap_of(base), array);
}

void conset_array_retire(struct conset_update *base, struct conset_array *array)
{
	conset_heap_retire_array(heap_of(base), array);
}

u64 conset_secret(struct conset_update *base, unsigned int index)
{
	return update_of(base)->contents->secrets.words[index];
}

gfp_t conset_gfp(const struct conset_update *base)
{
	return container_of(base, struct update, base)->gfp;
}

u32 conset_expected_keys(struct conset_update *base)
{
	const struct conset_contents *contents = update_of(base)->contents;
	const u32 expected = atomic_read(&contents->nr_expected);

	return min3(expected, (u32)READ_ONCE(contents->quota.capacity), MAX_EXPECTED_KEYS);
}
