/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The subjects in the kernel. A peer's update starts with a lookup, as ours do,
 * where that spares a failing one a lock or an allocation.
 */
#ifndef BENCH_KMOD_SUBJECTS_H
#define BENCH_KMOD_SUBJECTS_H

#include <linux/bug.h>
#include <linux/errno.h>

#include "../subject.h"

extern const struct subject hash_subject, tree_subject, rhashtable_subject, maple_subject,
	xarray_subject, rbtree_subject;

/* A warning fails the guest. */
static inline bool was_added(int err, int if_present)
{
	WARN_ONCE(err && err != if_present, "an add failed with %d\n", err);
	return !err;
}

#endif
