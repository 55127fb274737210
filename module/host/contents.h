/* SPDX-License-Identifier: GPL-2.0 */
/* A set's contents: an algorithm's structure, with the memory and capacity that serve it. */
#ifndef CONSET_CONTENTS_H
#define CONSET_CONTENTS_H

#include <linux/refcount.h>
#include <linux/workqueue.h>

#include "algo/algo.h"
#include "backlog.h"
#include "heap.h"
#include "quota.h"
#include "sweeper.h"
#include "upkeep.h"

/* A set made like another gets its secrets by default, so a dump's cursor survives a replace. */
struct conset_secrets {
	u64 words[CONSET_NR_SECRETS];
};

/* The fast paths of the calls on keys write only the root, and the pool of a scarce quota. */
struct conset_contents {
	const struct conset_algo *algo;
	gfp_t gfp;			/* what it was created with */
	struct conset_heap *heap;
	struct conset_backlog *backlog;
	struct conset_secrets secrets;
	u64 generation;			/* see struct conset_info */
	struct work_struct destroy_work;
	struct conset_upkeep upkeep;
	struct conset_sweeper sweeper;	/* only if the algorithm sweeps */
	refcount_t refs;		/* its set's, and one for each bulk add or sleeping add */
	atomic_t nr_expected;		/* keys that bulk adds have yet to add */
	struct conset_quota quota;

	u8 root[] ____cacheline_aligned;
};

int conset_contents_init(void);
void conset_contents_exit(void);

struct conset_contents *conset_contents_create(const struct conset_algo *algo,
					       struct kmem_cache *cache, u32 capacity,
					       const struct conset_secrets *secrets, gfp_t gfp);
void conset_contents_put(struct conset_contents *contents);
void conset_contents_put_sync(struct conset_contents *contents);
u32 conset_contents_size(struct conset_contents *contents);
u64 conset_contents_bytes(const struct conset_contents *contents);

#endif /* CONSET_CONTENTS_H */
