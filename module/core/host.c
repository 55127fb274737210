// SPDX-License-Identifier: GPL-2.0
/* What algo/algo.h promises an algorithm. */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "compat.h"
#include "host.h"

/* After an upkeep that found no memory. Each try presses on the payer's cgroup. */
#define MIN_RETRY_DELAY (HZ / 4)
#define MAX_RETRY_DELAY (32 * HZ)

/* A load is believed on slight evidence, so this bounds the room that is made for nothing. */
#define MAX_EXPECTED_KEYS (1U << 18)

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
	struct conset_heap *heap = &update->contents->heap;

	update->nr_wanted = nr_nodes;
	while (update->nr_fresh < nr_nodes)
		if (!keep_fresh(update, conset_heap_alloc_nowait(heap, update->gfp)))
			return -ENOMEM;
	return 0;
}

int conset_reserve(struct conset_update *base, unsigned int nr_nodes)
{
	struct update *update = update_of(base);

	if (conset_reserve_nodes(base, nr_nodes))
		return -ENOMEM;
	if (!update->has_ticket)
		update->has_ticket = conset_quota_take(&update->contents->quota);
	return update->has_ticket ? 0 : -ENOSPC;
}

/* Allocates, outside RCU, a node that conset_reserve() could not get. */
bool conset_wait_for_node(struct update *update)
{
	return keep_fresh(update, conset_heap_alloc_wait(&update->contents->heap, update->gfp));
}

void *conset_take_node(struct conset_update *base)
{
	struct update *update = update_of(base);

	update->nr_wanted = 0;
	if (update->nr_fresh)
		return base->fresh[--update->nr_fresh];
	return conset_heap_alloc_wait(&update->contents->heap, update->gfp);
}

void conset_retire(struct conset_update *base, struct conset_node *node)
{
	conset_heap_retire(&update_of(base)->contents->heap, node);
}

struct conset_array *conset_array_alloc(struct conset_update *base, size_t bytes)
{
	return conset_heap_alloc_array(&update_of(base)->contents->heap, bytes, conset_gfp(base));
}

void conset_array_retire(struct conset_update *base, struct conset_array *array)
{
	conset_heap_retire_array(array);
}

u64 conset_secret(struct conset_update *base, unsigned int index)
{
	return update_of(base)->contents->secrets[index];
}

gfp_t conset_gfp(const struct conset_update *base)
{
	return container_of(base, struct update, base)->gfp;
}

/* Makes @payer, whose reference this takes, pay for the next upkeep. */
static void set_payer(struct conset_contents *contents, struct mem_cgroup *payer)
{
	mem_cgroup_put(xchg(&contents->payer, payer));
}

void conset_request_upkeep(struct conset_update *base)
{
	struct conset_contents *contents = update_of(base)->contents;
	const bool payer_is_short = READ_ONCE(contents->payer_is_short);

	if (payer_is_short)
		WRITE_ONCE(contents->payer_is_short, false);
	else if (data_race(delayed_work_pending(&contents->upkeep)))	/* the next asks again */
		return;
	if (conset_gfp(base) & __GFP_ACCOUNT && in_task() && current->mm)
		set_payer(contents, get_mem_cgroup_from_mm(current->mm));
	else if (payer_is_short && !(conset_gfp(base) & __GFP_ACCOUNT))
		set_payer(contents, NULL);	/* or kernel code's adds could never grow the set */
	queue_delayed_work(system_dfl_wq, &contents->upkeep, 0);
}

u32 conset_expected_keys(struct conset_update *base)
{
	const struct conset_contents *contents = update_of(base)->contents;
	const u32 expected = atomic_read(&contents->nr_expected);

	return min3(expected, (u32)READ_ONCE(contents->quota.capacity), MAX_EXPECTED_KEYS);
}

void conset_run_upkeep(struct work_struct *work)
{
	struct conset_contents *contents =
		container_of(to_delayed_work(work), struct conset_contents, upkeep);
	struct mem_cgroup *payer = xchg(&contents->payer, NULL), *own = set_active_memcg(payer);
	/* The set works without it, so it must not call the OOM killer. */
	struct update update = {
		.contents = contents,
		.gfp = GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN,
	};
	const int err = contents->algo->upkeep(contents->root, &update.base);

	set_active_memcg(own);
	/* Keeps the payer for the next run, unless another has come. */
	if (cmpxchg(&contents->payer, NULL, payer))
		mem_cgroup_put(payer);
	if (!err) {
		contents->retry_delay = 0;
		return;
	}
	contents->retry_delay = clamp(2 * contents->retry_delay, MIN_RETRY_DELAY, MAX_RETRY_DELAY);
	mod_delayed_work(system_dfl_wq, &contents->upkeep, contents->retry_delay);
	WRITE_ONCE(contents->payer_is_short, true);
}

/* No update may follow. */
void conset_stop_upkeep(struct conset_contents *contents)
{
	cancel_delayed_work_sync(&contents->upkeep);
	set_payer(contents, NULL);
}
