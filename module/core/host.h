/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's side of struct conset_update. */
#ifndef CONSET_HOST_H
#define CONSET_HOST_H

#include "contents.h"

struct update {
	struct conset_update base;
	struct conset_contents *contents;
	gfp_t gfp;
	u8 nr_wanted;		/* by the last reservation */
	u8 nr_fresh;
	bool has_ticket;
};

bool conset_wait_for_node(struct update *update);
void conset_run_upkeep(struct work_struct *work);
void conset_stop_upkeep(struct conset_contents *contents);

/* Frees the fresh nodes but for the first @nr_used. */
static inline void conset_free_fresh(struct update *update, unsigned int nr_used)
{
	for (unsigned int i = nr_used; i < update->nr_fresh; i++)
		conset_heap_free(&update->contents->heap, update->base.fresh[i]);
}

/* These two run under rcu_read_lock(). */
bool conset_contents_remove(struct conset_contents *contents, u64 key);

static inline void conset_contents_scan(struct conset_contents *contents, struct conset_page *page)
{
	page->count = 0;
	page->more = false;
	contents->algo->scan(contents->root, page);
}

#endif /* CONSET_HOST_H */
