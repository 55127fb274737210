// SPDX-License-Identifier: GPL-2.0
/*
 * An IPv6 range may span ::ffff:0:0/96, yet holds no IPv4 address. No lookup reaches those
 * points of the IPv6 tree. But a span that lay among them would be dumped as IPv4, so they
 * always go with the point below them: they are in a span if that is, and no span starts there.
 */
#include "addresses.h"

static void put_point(u8 bytes[16], conset_point_t point)
{
	const __be64 halves[2] = { cpu_to_be64(point >> 64), cpu_to_be64(point) };

	memcpy(bytes, halves, sizeof(halves));
}

struct conset_range conset_range_of(conset_point_t first, conset_point_t last)
{
	struct conset_range range;

	put_point(range.first, first);
	put_point(range.last, last);
	return range;
}

/* Returns the range's family, or -EINVAL. */
static int to_span(const struct conset_range *range, struct conset_span *span)
{
	const conset_point_t first = conset_point_of(range->first);
	const conset_point_t last = conset_point_of(range->last);

	if (first > last)
		return -EINVAL;
	if (conset_is_mapped(first) && conset_is_mapped(last)) {
		*span = (struct conset_span){ (u32)first, (u32)last };
		return CONSET_IPV4;
	}
	*span = (struct conset_span){
		.first = conset_is_mapped(first) ? CONSET_MAPPED_LAST + 1 : first,
		.last = conset_is_mapped(last + 1) ? CONSET_MAPPED_LAST : last,
	};
	return CONSET_IPV6;
}

static struct conset_range to_range(enum conset_family family, struct conset_span span)
{
	if (family == CONSET_IPV4)
		return conset_range_of(CONSET_MAPPED_FIRST + span.first,
				       CONSET_MAPPED_FIRST + span.last);
	/* Leave the mapped points out, unless they round off a block, as in ::/80. */
	if (span.last == CONSET_MAPPED_LAST && span.first >= CONSET_MAPPED_FIRST - BIT_ULL(32))
		span.last = CONSET_MAPPED_FIRST - 1;
	return conset_range_of(span.first, span.last);
}

/* Returns the bits of call->result, or an errno. */
int conset_run_range_call(struct conset *set, const struct conset_range_call *call, gfp_t gfp)
{
	struct conset_span span;
	const int family = to_span(&call->range, &span);

	if (family < 0 || (call->ttl_ns && call->code != CONSET_OP_ADD))
		return -EINVAL;
	switch (call->code) {
	case CONSET_OP_ADD:
		return conset_choose_deadline(set, call->ttl_ns, conset_now_for(set),
					      &span.deadline) ?:
		       conset_paint(set, family, span, gfp);
	case CONSET_OP_REMOVE:
		return conset_paint(set, family, span, gfp);
	case CONSET_OP_CONTAINS:
		return conset_covers(set, family, span);
	default:
		return -EINVAL;
	}
}

/* Returns how many ranges it stored, which is less than @room only at the end; or an errno. */
int conset_scan_ranges(struct conset *set, struct conset_range_cursor *cursor,
		       struct conset_timed_range *ranges, unsigned int room)
{
	const u64 now = conset_now_for(set);
	struct conset_walk walk;
	int count;

	static_assert(sizeof(walk) == sizeof(*cursor), "a cursor is a walk");
	memcpy(&walk, cursor, sizeof(walk));
	if (walk.family > CONSET_NR_FAMILIES || walk.next > conset_last_point(walk.family) ||
	    conset_is_mapped(walk.next))
		return -EINVAL;

	for (count = 0; count < min_t(unsigned int, room, INT_MAX); count++) {
		struct conset_span span;
		const int family = conset_next_span(set, &walk, now, &span);

		if (family == -ENOENT)
			break;
		if (family < 0)
			return family;
		ranges[count].range = to_range(family, span);
		ranges[count].ttl_ns = conset_time_left(span.deadline, now);
	}
	memcpy(cursor, &walk, sizeof(walk));
	return count;
}
