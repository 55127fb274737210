/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of struct conset_update. */
#ifndef CONSET_UPDATE_H
#define CONSET_UPDATE_H

#include "contents.h"

struct host_update {
	struct conset_update base;
	struct conset_contents *contents;
	gfp_t gfp;
	u8 nr_wanted;		/* nodes that the last reservation asked for */
	u8 nr_fresh;		/* nodes in base.fresh */
	bool has_quota;		/* it holds a ticket for one key */
	u8 is_upkeep : 1;
	u8 is_sweep : 1;
	u8 should_help : 1;	/* the add is to run a step of upkeep before it returns */
};

/* Every add and remove zeroes one. If it were larger, gcc would use x86's slow "rep stos". */
static_assert(sizeof(struct host_update) <= 40, "keep it small");

static inline struct host_update *update_of(struct conset_update *base)
{
	return container_of(base, struct host_update, base);
}

static inline struct conset_contents *contents_of(struct conset_update *base)
{
	return update_of(base)->contents;
}

/* A removal allocates only to merge nodes, and does without if it must. */
static inline gfp_t conset_removal_gfp(const struct conset_contents *contents)
{
	return GFP_NOWAIT | __GFP_NOWARN | (contents->gfp & __GFP_ACCOUNT);
}

bool conset_reserve_node_wait(struct host_update *update);

/* Frees the fresh nodes, except the first @nr_used. */
static inline void conset_free_fresh(struct host_update *update, unsigned int nr_used)
{
	for (unsigned int i = nr_used; i < update->nr_fresh; i++)
		conset_heap_free(update->contents->heap, update->base.fresh[i]);
}

#endif /* CONSET_UPDATE_H */
