// SPDX-License-Identifier: GPL-2.0
/* What algo/algo.h promises an algorithm. */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "host.h"

/* After an upkeep that found no memory. Each try presses on the payer's cgroup. */
#define MIN_RETRY_DELAY (HZ / 4)
#define MAX_RETRY_DELAY (32 * HZ)

static struct update *update_of(struct conset_update *base)
{
	return container_of(base, struct update, base);
}

static bool keep_fresh(struct update *update, void *node)
{
	if (node)
		update->base.fresh[update->nr_fresh++] = node;
	return node;
}

int conset_reserve_nodes(struct conset_update *base, unsigned int nr_nodes)
{
	struct update *update = update_of(base);

	update->nr_wanted = nr_nodes;
	while (update->nr_fresh < nr_nodes)
		if (!keep_fresh(update, conset_heap_alloc_nowait(&update->set->heap, update->gfp)))
			return -ENOMEM;
	return 0;
}

int conset_reserve(struct conset_update *base, unsigned int nr_nodes)
{
	struct update *update = update_of(base);

	if (conset_reserve_nodes(base, nr_nodes))
		return -ENOMEM;
	if (!update->has_ticket)
		update->has_ticket = conset_quota_take(&update->set->quota);
	return update->has_ticket ? 0 : -ENOSPC;
}

/* Allocates, outside RCU, a node that conset_reserve() could not get. */
bool conset_wait_for_node(struct update *update)
{
	if (!gfpflags_allow_blocking(update->gfp))
		return false;
	/* Or a set with room could look full for as long as this sleeps. */
	if (update->has_ticket)
		conset_quota_give(&update->set->quota);
	update->has_ticket = false;
	return keep_fresh(update, conset_heap_alloc_wait(&update->set->heap, update->gfp));
}

void *conset_take_node(struct conset_update *base)
{
	struct update *update = update_of(base);

	update->nr_wanted = 0;
	if (update->nr_fresh)
		return base->fresh[--update->nr_fresh];
	return conset_heap_alloc_wait(&update->set->heap, update->gfp);
}

void conset_retire(struct conset_update *base, struct conset_node *node)
{
	conset_heap_retire(&update_of(base)->set->heap, node);
}

struct conset_array *conset_array_alloc(struct conset_update *base, size_t bytes)
{
	return conset_heap_alloc_array(&update_of(base)->set->heap, bytes, conset_gfp(base));
}

void conset_array_retire(struct conset_update *base, struct conset_array *array)
{
	conset_heap_retire_array(array);
}

gfp_t conset_gfp(const struct conset_update *base)
{
	return container_of(base, struct update, base)->gfp;
}

/* Makes @payer, whose reference this takes, pay for the next upkeep. */
static void set_payer(struct conset *set, struct mem_cgroup *payer)
{
	mem_cgroup_put(xchg(&set->payer, payer));
}

void conset_request_upkeep(struct conset_update *base)
{
	struct conset *set = update_of(base)->set;

	if (READ_ONCE(set->payer_is_short))
		WRITE_ONCE(set->payer_is_short, false);
	else if (data_race(delayed_work_pending(&set->upkeep)))	/* the next update asks again */
		return;
	if (conset_gfp(base) & __GFP_ACCOUNT && in_task() && current->mm)
		set_payer(set, get_mem_cgroup_from_mm(current->mm));
	queue_delayed_work(system_unbound_wq, &set->upkeep, 0);
}

void conset_run_upkeep(struct work_struct *work)
{
	struct conset *set = container_of(to_delayed_work(work), struct conset, upkeep);
	/* The set works without it, so it must not call the OOM killer. */
	struct update update = { .set = set, .gfp = set->gfp | __GFP_RETRY_MAYFAIL | __GFP_NOWARN };
	struct mem_cgroup *payer = xchg(&set->payer, NULL), *own = set_active_memcg(payer);
	const int err = set->algo->upkeep(set->root, &update.base);

	set_active_memcg(own);
	/* Keeps the payer for the next run, unless another has come. */
	if (cmpxchg(&set->payer, NULL, payer))
		mem_cgroup_put(payer);
	set->retry_delay = err ? clamp(2 * set->retry_delay, MIN_RETRY_DELAY, MAX_RETRY_DELAY) : 0;
	if (err) {
		mod_delayed_work(system_unbound_wq, &set->upkeep, set->retry_delay);
		WRITE_ONCE(set->payer_is_short, true);
	}
}

/* No update may follow. */
void conset_stop_upkeep(struct conset *set)
{
	cancel_delayed_work_sync(&set->upkeep);
	set_payer(set, NULL);
}
