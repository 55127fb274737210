/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of struct conset_update. */
#ifndef CONSET_HOST_H
#define CONSET_HOST_H

#include "set.h"

struct update {
	struct conset_update base;
	struct conset *set;
	gfp_t gfp;
	u8 nr_wanted;		/* by the last reservation */
	u8 nr_fresh;
	bool has_ticket;
};

bool conset_wait_for_node(struct update *update);
void conset_run_upkeep(struct work_struct *work);
void conset_stop_upkeep(struct conset *set);

/* Frees the fresh nodes but for the first @nr_used. */
static inline void conset_free_fresh(struct update *update, unsigned int nr_used)
{
	for (unsigned int i = nr_used; i < update->nr_fresh; i++)
		conset_heap_free(&update->set->heap, update->base.fresh[i]);
}

#endif /* CONSET_HOST_H */
