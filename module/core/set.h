/* SPDX-License-Identifier: GPL-2.0 */
/* A set, and the calls on it that only the device needs. */
#ifndef CONSET_SET_H
#define CONSET_SET_H

#include <linux/conset.h>
#include <linux/ktime.h>

#include "host/contents.h"
#include "wake.h"

/* Calls on keys only read this, unless someone waits. */
struct conset {
	struct conset_contents __rcu *contents;	/* changed only by conset_replace() */
	const struct conset_algo *algo;
	struct conset_kind kind;

	struct conset_waiters waiters ____cacheline_aligned_in_smp;

	refcount_t refs ____cacheline_aligned_in_smp;
	unsigned int nr_names;			/* guarded by the lock of the names */
};

struct conset *conset_create_gfp(const struct conset_params *params, gfp_t gfp);
struct conset *conset_create_like_gfp(struct conset *set, u32 capacity, bool reseed, gfp_t gfp);
void conset_put_sync(struct conset *set);
int conset_replace_gfp(struct conset *set, struct conset *source, gfp_t gfp);
void conset_get_info(struct conset *set, struct conset_info *info);
int conset_clear(struct conset *set);
int conset_run_scan(struct conset *set, struct conset_scan *scan);

int conset_remove_ge_until(struct conset *set, u64 from, u64 *key, ktime_t deadline);
__poll_t conset_poll(struct conset *set, struct conset_watcher *watcher);

#endif /* CONSET_SET_H */
