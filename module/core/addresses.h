/* SPDX-License-Identifier: GPL-2.0 */
/* The calls on an ip set, in terms of struct conset_range. */
#ifndef CONSET_ADDRESSES_H
#define CONSET_ADDRESSES_H

#include <linux/string.h>
#include <asm/byteorder.h>

#include "ranges.h"

/* The points of ::ffff:0:0/96, which stand for IPv4. */
#define CONSET_MAPPED_FIRST	((conset_point_t)0xffff << 32)
#define CONSET_MAPPED_LAST	(CONSET_MAPPED_FIRST + U32_MAX)

static inline bool conset_is_mapped(conset_point_t point)
{
	return point >> 32 == CONSET_MAPPED_FIRST >> 32;
}

static inline conset_point_t conset_point_of(const u8 bytes[16])
{
	__be64 halves[2];

	memcpy(halves, bytes, sizeof(halves));
	return (conset_point_t)be64_to_cpu(halves[0]) << 64 | be64_to_cpu(halves[1]);
}

struct conset_range conset_range_of(conset_point_t first, conset_point_t last);
int conset_run_range_call(struct conset *set, const struct conset_range_call *call, gfp_t gfp);
int conset_scan_ranges(struct conset *set, struct conset_range_cursor *cursor,
		       struct conset_timed_range *ranges, unsigned int room);

#endif /* CONSET_ADDRESSES_H */
