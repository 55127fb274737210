/* SPDX-License-Identifier: GPL-2.0 */
/* The calls on an ip set, in terms of points. */
#ifndef CONSET_CORE_RANGES_H
#define CONSET_CORE_RANGES_H

#include "algo/ranges/ranges.h"
#include "expiry.h"
#include "ops.h"

static __always_inline u64 conset_deadline_of(struct conset *set, enum conset_family family,
					      conset_point_t point)
{
	const struct conset_ranges *ranges;
	void *anchor;
	u64 deadline;

	rcu_read_lock();
	/* Pairs with a replace; replace-publish.litmus. */
	ranges = (void *)rcu_dereference(set->contents)->root;
	anchor = ranges->anchors[family];
	if (family == CONSET_IPV4)
		deadline = conset_expires(set) ? conset_ipv4_expiring_deadline(anchor, point) :
						 conset_ipv4_deadline(anchor, point);
	else
		deadline = conset_expires(set) ? conset_ipv6_expiring_deadline(anchor, point) :
						 conset_ipv6_deadline(anchor, point);
	rcu_read_unlock();
	conset_order_loads();	/* calls-lookups.litmus */
	return deadline;
}

static __always_inline u64 conset_deadline_at(struct conset *set, const void *key)
{
	const struct conset_walk *place = key;

	return conset_deadline_of(set, place->family, place->next);
}

/* For any context. */
static __always_inline bool conset_has_point(struct conset *set, enum conset_family family,
					     conset_point_t point)
{
	if (!conset_expires(set))
		return conset_deadline_of(set, family, point);
	return conset_is_live(conset_deadline_at, set, &(struct conset_walk){ point, family });
}

/* These may sleep, and give -EINTR if the caller is killed. */
int conset_paint(struct conset *set, enum conset_family family, struct conset_span span, gfp_t gfp);
int conset_next_span(struct conset *set, struct conset_walk *walk, u64 now,
		     struct conset_span *span);
int conset_covers(struct conset *set, enum conset_family family, struct conset_span span);
int conset_clear_spans(struct conset *set);

#endif /* CONSET_CORE_RANGES_H */
