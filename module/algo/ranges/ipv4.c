// SPDX-License-Identifier: GPL-2.0
/* IPv4 spans, of one word. The body is in span_tree.h. */
#define element_key_t	u32
#define SPANS_EXPIRE	0

#include "spans.h"
#include "span_tree.h"

u64 conset_ipv4_deadline(void *anchor, conset_point_t point)
{
	return spans_deadline_of(anchor, point);
}

const struct conset_spans conset_ipv4 = { SPANS_OPS };
