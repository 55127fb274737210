/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The subjects in the kernel. Like conset's updates, a peer's update starts with a lookup
 * wherever that saves a failing update from taking a lock or allocating.
 */
#ifndef BENCH_KMOD_SUBJECTS_H
#define BENCH_KMOD_SUBJECTS_H

#include <linux/bug.h>
#include <linux/errno.h>

#include "../subject.h"

extern const struct subject hash_subject, tree_subject, hash_batched_subject,
	tree_batched_subject, hash_map_subject, tree_map_subject, rhashtable_subject,
	rhashtable_map_subject, maple_subject, xarray_subject;

/* An unexpected error logs a warning, which makes tools/vm/run fail the run. */
static inline bool was_added(int err, int if_present)
{
	WARN_ONCE(err && err != if_present, "an add failed with %d\n", err);
	return !err;
}

#endif
