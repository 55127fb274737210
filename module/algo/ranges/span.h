/* SPDX-License-Identifier: GPL-2.0 */
/* The terms of an ip set. ranges.c explains the design. */
#ifndef CONSET_RANGES_SPAN_H
#define CONSET_RANGES_SPAN_H

#include <linux/types.h>

/* An address, as a number. It is aligned as a word is, so that nodes have no padding. */
typedef unsigned __int128 conset_point_t __attribute__((aligned(8)));

enum conset_family {
	CONSET_IPV4,
	CONSET_IPV6,
	CONSET_NR_FAMILIES
};

static inline conset_point_t conset_last_point(enum conset_family family)
{
	return family == CONSET_IPV4 ? (conset_point_t)~0U : ~(conset_point_t)0;
}

/* Points that share a deadline. In a set that does not expire, that is CONSET_FOREVER. */
struct conset_span {
	conset_point_t first, last;
	u64 deadline;
};

/* How far a walk over both families has come. It starts zeroed. */
struct conset_walk {
	conset_point_t next;
	u64 family;	/* CONSET_NR_FAMILIES at the end */
};

#endif /* CONSET_RANGES_SPAN_H */
