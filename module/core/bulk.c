// SPDX-License-Identifier: GPL-2.0
#include "host/update.h"
#include "bulk.h"

static void request_upkeep(const struct conset_load *load)
{
	struct update update = { .contents = load->contents, .gfp = load->gfp };

	conset_request_upkeep(&update.base);
}

void conset_load_begin(struct conset_load *load, struct conset *set, u32 nr_keys, gfp_t gfp)
{
	if (!set->algo->upkeep)
		return;
	rcu_read_lock();
	*load = (struct conset_load){ rcu_dereference(set->contents), gfp, nr_keys };
	refcount_inc(&load->contents->refs);
	rcu_read_unlock();

	atomic_add(nr_keys, &load->contents->nr_expected);
	request_upkeep(load);
}

void conset_load_advance(struct conset_load *load, u32 nr_keys)
{
	if (!load->contents)
		return;
	load->nr_left -= nr_keys;
	atomic_sub(nr_keys, &load->contents->nr_expected);
}

void conset_load_end(struct conset_load *load)
{
	if (!load->contents)
		return;
	conset_load_advance(load, load->nr_left);
	/* Pairs with the one between a work's ceasing to be pending and its start. */
	smp_mb__after_atomic();
	request_upkeep(load);	/* gives back the room of keys that did not come */
	conset_contents_put_sync(load->contents);
}
