/* SPDX-License-Identifier: GPL-2.0 */
/* A set's contents: an algorithm's structure, with the memory and capacity that serve it. */
#ifndef CONSET_CONTENTS_H
#define CONSET_CONTENTS_H

#include <linux/refcount.h>
#include <linux/workqueue.h>

#include "algo/algo.h"
#include "heap.h"
#include "quota.h"
#include "upkeep.h"

/* A copy gets its model's, as a rule, so that a dump's cursor stays valid across a replace. */
struct conset_secrets {
	u64 words[CONSET_NR_SECRETS];
};

/* What a set shares with those made like it. */
struct conset_kind {
	u64 family;	/* random */
	u32 algo_index;
	u32 capacity;
};

/* Calls on keys only read this, apart from the root and their slow paths. */
struct conset_contents {
	const struct conset_algo *algo;
	gfp_t gfp;			/* what it was created with */
	struct conset_heap *heap;
	struct conset_secrets secrets;
	struct work_struct destroy_work;
	struct conset_upkeep upkeep;
	refcount_t refs;		/* its set's, and one for each load or sleeping add */
	atomic_t nr_expected;		/* keys, that loads have yet to add */
	struct conset_quota quota;

	u8 root[] ____cacheline_aligned;
};

int conset_contents_init(void);
void conset_contents_exit(void);

struct conset_contents *conset_contents_create(const struct conset_kind *kind,
					       const struct conset_secrets *secrets, gfp_t gfp);
void conset_contents_put(struct conset_contents *contents);
void conset_contents_put_sync(struct conset_contents *contents);
u64 conset_contents_bytes(const struct conset_contents *contents);

#endif /* CONSET_CONTENTS_H */
