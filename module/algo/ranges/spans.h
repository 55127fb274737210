/* SPDX-License-Identifier: GPL-2.0 */
/* A tree of one family's spans, keyed by their last points. span_tree.h is the body. */
#ifndef CONSET_RANGES_SPANS_H
#define CONSET_RANGES_SPANS_H

#include "../algo.h"
#include "span.h"

/**
 * struct conset_spans - the calls of one shape of tree. Each is linearizable.
 * @create: returns the anchor of an empty tree, or NULL if there is no memory. May sleep.
 * @destroy: frees a tree that no call can reach. May sleep.
 * @next: finds the first span that ends at or after the point, and returns whether there is one
 * @put: stores a span, in place of any with the same last point. Returns 0 or -ENOMEM.
 * @drop: removes the span that has this last point
 *
 * No two calls of @put or @drop may overlap.
 */
struct conset_spans {
	void *(*create)(struct conset_update *update);
	void (*destroy)(void *anchor, struct conset_update *update);
	bool (*next)(void *anchor, conset_point_t point, struct conset_span *span);
	int (*put)(void *anchor, const struct conset_span *span, struct conset_update *update);
	void (*drop)(void *anchor, conset_point_t last, struct conset_update *update);
};

extern const struct conset_spans conset_ipv4, conset_ipv4_expiring;
extern const struct conset_spans conset_ipv6, conset_ipv6_expiring;

/*
 * These return the deadline of the span of .next if that holds the point, or else 0. They are
 * called directly: a retpoline would be a large part of a lookup.
 */
u64 conset_ipv4_deadline(void *anchor, conset_point_t point);
u64 conset_ipv4_expiring_deadline(void *anchor, conset_point_t point);
u64 conset_ipv6_deadline(void *anchor, conset_point_t point);
u64 conset_ipv6_expiring_deadline(void *anchor, conset_point_t point);

#endif /* CONSET_RANGES_SPANS_H */
