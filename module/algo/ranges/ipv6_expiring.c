// SPDX-License-Identifier: GPL-2.0
/* IPv6 spans with deadlines, of five words. The body is in span_tree.h. */
#define element_key_t	conset_point_t
#define SPANS_EXPIRE	1

#include "spans.h"
#include "span_tree.h"

u64 conset_ipv6_expiring_deadline(void *anchor, conset_point_t point)
{
	return spans_deadline_of(anchor, point);
}

const struct conset_spans conset_ipv6_expiring = { SPANS_OPS };
