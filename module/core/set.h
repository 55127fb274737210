/* SPDX-License-Identifier: GPL-2.0 */
/* A set of any type, and the calls on it as a whole that are not exported. */
#ifndef CONSET_SET_H
#define CONSET_SET_H

#include <linux/conset.h>

#include "kind.h"
#include "waiters.h"

/* Calls on keys only read this, unless someone waits. */
struct conset {
	struct conset_contents __rcu *contents;	/* changed only by conset_replace() */
	struct conset_kind kind;

	struct conset_waiters waiters ____cacheline_aligned_in_smp;

	refcount_t refs ____cacheline_aligned_in_smp;
	atomic_t holders;			/* those of refs that other kernel code has */
	unsigned int nr_names;			/* guarded by names_lock */
};

static inline enum conset_type conset_type_of(const struct conset *set)
{
	return set->kind.algo->type;
}

static inline bool conset_is_map(const struct conset *set)
{
	return conset_type_of(set) == CONSET_TYPE_MAP;
}

static inline bool conset_expires(const struct conset *set)
{
	return set->kind.ttl_ns;
}

static inline u32 conset_capacity(const struct conset *set)
{
	return READ_ONCE(set->kind.capacity);
}

/* conset's own references, for names and files, are not counted as holders. */
static inline struct conset *conset_ref(struct conset *set)
{
	refcount_inc(&set->refs);
	return set;
}

/* set.c */
struct conset *conset_create_kind(const struct conset_kind *kind, gfp_t gfp);
struct conset *conset_create_type(enum conset_type type, const struct conset_params *params,
				  u64 ttl_ns);
struct conset *conset_create_like_gfp(struct conset *set, u32 capacity, bool reseed, gfp_t gfp);
void conset_unref(struct conset *set);
void conset_put_sync(struct conset *set);
struct conset_contents *conset_hold_contents(struct conset *set);
struct conset_secrets conset_secrets_of(struct conset *set);
void conset_get_info(struct conset *set, struct conset_info *info);

/* replace.c */
int conset_replace_gfp(struct conset *set, struct conset *source, gfp_t gfp);
int conset_raise(struct conset *set, u32 capacity);

/* scan.c */
void conset_scan_step(struct conset *set, struct conset_scan *scan);
int conset_run_scan(struct conset *set, struct conset_scan *scan);
int conset_scan_live(struct conset *set, struct conset_scan *scan, bool with_time_left);
int conset_has_keys(struct conset *set);
int conset_clear(struct conset *set);

#endif /* CONSET_SET_H */
