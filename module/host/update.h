/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of struct conset_update. */
#ifndef CONSET_HOST_H
#define CONSET_HOST_H

#include "contents.h"

struct update {
	struct conset_update base;
	struct conset_contents *contents;
	struct mem_cgroup *spared;	/* an array must fit here with no reclaim, or NULL */
	gfp_t gfp;
	u8 nr_wanted;		/* by the last reservation */
	u8 nr_fresh;
	bool has_ticket;
	bool is_upkeep;
	bool should_help;	/* with upkeep, once the add is done */
};

static inline struct update *update_of(struct conset_update *base)
{
	return container_of(base, struct update, base);
}

bool conset_wait_for_node(struct update *update);

/* Frees the fresh nodes but for the first @nr_used. */
static inline void conset_free_fresh(struct update *update, unsigned int nr_used)
{
	for (unsigned int i = nr_used; i < update->nr_fresh; i++)
		conset_heap_free(update->contents->heap, update->base.fresh[i]);
}

#endif /* CONSET_HOST_H */
