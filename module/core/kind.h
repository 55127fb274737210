/* SPDX-License-Identifier: GPL-2.0 */
/* A set's kind: what it shares with the sets that are made like it. */
#ifndef CONSET_KIND_H
#define CONSET_KIND_H

#include <linux/conset.h>

#include "host/contents.h"

struct conset_kind {
	const struct conset_algo *algo;	/* which also gives the type */
	struct kmem_cache *cache;	/* of the algorithm's nodes */
	u64 family;			/* random; only sets of one family can replace each other */
	u64 ttl_ns;			/* the default; 0 if its keys do not expire */
	u32 capacity;			/* conset_raise() may change a set's */
};

int conset_kinds_init(void);
void conset_kinds_exit(void);

int conset_kind_init(struct conset_kind *kind, enum conset_type type,
		     const struct conset_params *params, u64 ttl_ns);

static inline bool conset_is_valid_ttl(u64 ttl_ns)
{
	return ttl_ns <= CONSET_TTL_MAX || ttl_ns == CONSET_FOREVER;
}

static inline struct conset_contents *conset_kind_new_contents(const struct conset_kind *kind,
							       struct conset_secrets secrets,
							       gfp_t gfp)
{
	return conset_contents_create(kind->algo, kind->cache, READ_ONCE(kind->capacity), &secrets,
				      gfp);
}

#endif /* CONSET_KIND_H */
