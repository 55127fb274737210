// SPDX-License-Identifier: GPL-2.0
#include "bulk.h"
#include "host/update.h"

static void request_upkeep(const struct conset_bulk *bulk)
{
	struct host_update update = { .contents = bulk->contents, .gfp = bulk->gfp };

	conset_request_upkeep(&update.base);
}

void conset_bulk_begin(struct conset_bulk *bulk, struct conset *set, u32 nr_keys, gfp_t gfp)
{
	if (!set->kind.algo->upkeep)
		return;
	*bulk = (struct conset_bulk){ conset_hold_contents(set), gfp, nr_keys };
	atomic_add(nr_keys, &bulk->contents->nr_expected);
	request_upkeep(bulk);
}

void conset_bulk_advance(struct conset_bulk *bulk, u32 nr_keys)
{
	if (!bulk->contents)
		return;
	bulk->nr_left -= nr_keys;
	atomic_sub(nr_keys, &bulk->contents->nr_expected);
}

void conset_bulk_end(struct conset_bulk *bulk)
{
	if (!bulk->contents)
		return;
	conset_bulk_advance(bulk, bulk->nr_left);
	/* Pairs with the workqueue's barrier between clearing "pending" and running the work. */
	smp_mb__after_atomic();	/* upkeep-pending.litmus */
	request_upkeep(bulk);	/* to shrink the table if fewer keys came than expected */
	conset_contents_put_sync(bulk->contents);
}
