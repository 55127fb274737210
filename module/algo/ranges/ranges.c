// SPDX-License-Identifier: GPL-2.0
/*
 * An ip set: for each family, a tree of spans keyed by their last points.
 *
 * Invariant: a point belongs to the first span that ends at or after it, if that span starts
 * at or before it, and otherwise is absent. So a lookup is one "next" and one comparison.
 * While the lock is free, the spans are also disjoint.
 *
 * An update goes up its range in steps. A step holds the set's lock, and changes one span or
 * one gap with a few calls on the tree. Spans overlap meanwhile, but in an order that leaves
 * every other point as it was:
 *
 *	cut at 15	[10    20]  ->  [10 15] [10    20]  ->  [10 15] [16 20]
 *	add 16-19	[10 15] [20 30]  ->  [10 15] [10       30]  ->  [10       30]
 *
 * Progress: lookups are lock-free. Updates block, and each step takes logarithmic time.
 *
 * Linearization, for each point: an update at the one put or drop after which the point's
 * span has the new deadline, or under the lock if it changes nothing; a lookup at its "next".
 */
#include <linux/minmax.h>

#include "../registry.h"
#include "../sweep.h"
#include "ranges.h"

/* A step cuts twice at most, and a step that then finds no memory leaves its cuts. */
#define MAX_CUTS 2

/* One family's tree, as the holder of the lock sees it. */
struct writer {
	struct conset_ranges *ranges;
	const struct conset_spans *ops;
	void *anchor;
	struct conset_update *update;
};

static struct writer writer_for(struct conset_ranges *ranges, enum conset_family family,
				struct conset_update *update)
{
	lockdep_assert_held(&ranges->lock);
	return (struct writer){ ranges, ranges->ops[family], ranges->anchors[family], update };
}

static bool find_next(const struct writer *writer, conset_point_t point, struct conset_span *span)
{
	return writer->ops->next(writer->anchor, point, span);
}

static int put(const struct writer *writer, struct conset_span span, bool is_new)
{
	const int err = writer->ops->put(writer->anchor, &span, writer->update);

	if (!err && is_new)
		WRITE_ONCE(writer->ranges->nr_spans, writer->ranges->nr_spans + 1);
	return err;
}

static void drop(const struct writer *writer, conset_point_t last)
{
	writer->ops->drop(writer->anchor, last, writer->update);
	WRITE_ONCE(writer->ranges->nr_spans, writer->ranges->nr_spans - 1);
}

/* Makes two spans of one. The lower comes first, or its points would belong to no span. */
static int cut_after(const struct writer *writer, struct conset_span span, conset_point_t point)
{
	int err = put(writer, (struct conset_span){ span.first, point, span.deadline }, true);

	if (err)
		return err;
	span.first = point + 1;
	err = put(writer, span, false);
	if (err)
		drop(writer, point);
	return err;
}

/* What one step does. */
struct plan {
	struct conset_span piece;	/* the points that change, with their new deadline */
	struct conset_span old;		/* the one span that has any of them */
	struct conset_span joined;	/* the piece, with the neighbours that have its deadline */
	bool has_old;
};

static bool cuts_below(const struct plan *plan)
{
	return plan->has_old && plan->old.first < plan->piece.first;
}

static bool cuts_above(const struct plan *plan)
{
	return plan->has_old && plan->old.last > plan->piece.last;
}

static bool joins_below(const struct plan *plan)
{
	return plan->joined.first < plan->piece.first;
}

static bool joins_above(const struct plan *plan)
{
	return plan->joined.last > plan->piece.last;
}

static struct conset_span with_neighbours(const struct writer *writer, struct conset_span piece,
					  enum conset_family family)
{
	struct conset_span other;

	if (!piece.deadline)
		return piece;
	if (piece.first && find_next(writer, piece.first - 1, &other) &&
	    other.last == piece.first - 1 && other.deadline == piece.deadline)
		piece.first = other.first;
	if (piece.last != conset_last_point(family) && find_next(writer, piece.last + 1, &other) &&
	    other.first == piece.last + 1 && other.deadline == piece.deadline)
		piece.last = other.last;
	return piece;
}

/* Only the net growth needs room, so a full set can still trim and join its spans. */
static bool has_room(const struct plan *plan, u32 nr_spans, u32 capacity)
{
	const int nr_cuts = cuts_below(plan) + cuts_above(plan);
	const int growth = nr_cuts + !!plan->piece.deadline - plan->has_old - joins_below(plan) -
			   joins_above(plan);

	return (growth <= 0 || nr_spans + growth <= capacity) &&
	       nr_spans + nr_cuts <= capacity + MAX_CUTS;
}

/* Cuts the old span until a part of it lies wholly in the piece, and ends where that does. */
static int isolate(const struct writer *writer, const struct plan *plan)
{
	struct conset_span old = plan->old;

	if (cuts_below(plan)) {
		const int err = cut_after(writer, old, plan->piece.first - 1);

		if (err)
			return err;
		old.first = plan->piece.first;
	}
	return cuts_above(plan) ? cut_after(writer, old, plan->piece.last) : 0;
}

/* A failure changes no point. */
static int carry_out(const struct writer *writer, const struct plan *plan)
{
	const bool adds = plan->piece.deadline;
	int err = isolate(writer, plan);

	if (!err && adds)
		err = put(writer, plan->joined, !plan->has_old && !joins_above(plan));
	if (err)
		return err;
	/* From the top down, or a dropped span's points would fall to one that starts higher. */
	if (plan->has_old && (!adds || joins_above(plan)))
		drop(writer, plan->piece.last);
	if (joins_below(plan))
		drop(writer, plan->piece.first - 1);
	return 0;
}

static int change_piece(const struct writer *writer, struct plan *plan, struct conset_paint *paint)
{
	const bool fills_gap = !plan->has_old || plan->piece.first < plan->old.first;
	int err;

	plan->joined = with_neighbours(writer, plan->piece, paint->family);
	if (!has_room(plan, writer->ranges->nr_spans, paint->capacity))
		return -ENOSPC;
	err = carry_out(writer, plan);
	if (err)
		return err;
	paint->result |= (plan->has_old ? CONSET_FOUND : 0) |
			 (fills_gap || !plan->piece.deadline ? CONSET_CHANGED : 0);
	paint->extended = plan->has_old ? plan->old.deadline : 0;
	return 0;
}

static int paint_locked(const struct writer *writer, struct conset_paint *paint)
{
	struct plan plan = { .piece = paint->rest };
	struct conset_span *piece = &plan.piece, *old = &plan.old;
	bool changes = piece->deadline;
	int err;

	if (find_next(writer, piece->first, old) && old->first <= piece->last) {
		if (old->deadline <= paint->now) {
			drop(writer, old->last);
			return 0;
		}
		if (!piece->deadline || old->deadline < piece->deadline) {
			/* Taking in any gap below the span saves a step, and room. */
			piece->last = min(piece->last, old->last);
			plan.has_old = true;
			changes = true;
		} else if (piece->first < old->first) {
			piece->last = old->first - 1;
		} else {
			piece->last = min(piece->last, old->last);
			paint->result |= CONSET_FOUND;
			changes = false;
		}
	}
	err = changes ? change_piece(writer, &plan, paint) : 0;
	if (!err) {
		paint->is_done = piece->last == paint->rest.last;
		paint->rest.first = piece->last + 1;
	}
	return err;
}

/*
 * Takes one step. Returns 0, -ENOSPC or -ENOMEM; after an error the step may be tried again.
 * The set counts its own spans, so conset_reserve() must not ask for room.
 */
int conset_ranges_paint(struct conset_ranges *ranges, struct conset_paint *paint,
			struct conset_update *update)
{
	struct writer writer;
	int err;

	spin_lock(&ranges->lock);
	writer = writer_for(ranges, paint->family, update);
	err = paint_locked(&writer, paint);
	spin_unlock(&ranges->lock);
	return err;
}

/*
 * Finds the next span of the walk's family, without the points that the walk has passed, and
 * moves the walk past it. If there is none, returns false and moves on to the next family.
 */
bool conset_ranges_walk(const struct conset_ranges *ranges, struct conset_walk *walk,
			struct conset_span *span)
{
	const enum conset_family family = walk->family ? CONSET_IPV6 : CONSET_IPV4;
	const bool found = ranges->ops[family]->next(ranges->anchors[family], walk->next, span);

	span->first = max(span->first, walk->next);
	if (found && span->last != conset_last_point(family))
		walk->next = span->last + 1;
	else
		*walk = (struct conset_walk){ .family = family + 1 };
	return found;
}

/* Drops one span of @seen, unless it has been refreshed. Returns the last point that it judged. */
static conset_point_t drop_if_expired(struct conset_ranges *ranges, enum conset_family family,
				      struct conset_span seen, struct conset_sweep *sweep,
				      struct conset_update *update)
{
	struct conset_span span;
	struct writer writer;

	spin_lock(&ranges->lock);
	writer = writer_for(ranges, family, update);
	if (find_next(&writer, seen.first, &span)) {
		seen.last = min(seen.last, span.last);
		if (conset_sweep_judge(sweep, span.deadline)) {
			drop(&writer, span.last);
			sweep->nr_removed++;
		}
	}
	spin_unlock(&ranges->lock);
	return seen.last;
}

static void ranges_sweep(void *root, struct conset_sweep *sweep, struct conset_update *update)
{
	struct conset_walk *walk = &sweep->walk;

	for (int i = 0; i < CONSET_SWEEP_STEP && walk->family < CONSET_NR_FAMILIES; i++) {
		const enum conset_family family = walk->family;
		struct conset_span seen;
		conset_point_t last;

		if (!conset_ranges_walk(root, walk, &seen) ||
		    !conset_sweep_judge(sweep, seen.deadline))
			continue;
		/* An update that began before the deadline may have cut the span meanwhile. */
		last = drop_if_expired(root, family, seen, sweep, update);
		if (last != seen.last)
			*walk = (struct conset_walk){ last + 1, family };
	}
	sweep->is_done = walk->family == CONSET_NR_FAMILIES;
}

static u32 ranges_size(const void *root)
{
	const struct conset_ranges *ranges = root;

	return READ_ONCE(ranges->nr_spans);
}

static void ranges_destroy(void *root, struct conset_update *update)
{
	struct conset_ranges *ranges = root;

	for (int i = 0; i < CONSET_NR_FAMILIES && ranges->anchors[i]; i++)
		ranges->ops[i]->destroy(ranges->anchors[i], update);
}

static int init_with(struct conset_ranges *ranges, const struct conset_spans *ipv4,
		     const struct conset_spans *ipv6, struct conset_update *update)
{
	spin_lock_init(&ranges->lock);
	ranges->ops[CONSET_IPV4] = ipv4;
	ranges->ops[CONSET_IPV6] = ipv6;
	for (int i = 0; i < CONSET_NR_FAMILIES; i++) {
		ranges->anchors[i] = ranges->ops[i]->create(update);
		if (!ranges->anchors[i]) {
			ranges_destroy(ranges, update);
			return -ENOMEM;
		}
	}
	return 0;
}

static int init_lasting(void *root, struct conset_update *update)
{
	return init_with(root, &conset_ipv4, &conset_ipv6, update);
}

static int init_expiring(void *root, struct conset_update *update)
{
	return init_with(root, &conset_ipv4_expiring, &conset_ipv6_expiring, update);
}

#define RANGES_ALGO					\
	.name = "tree",					\
	.type = CONSET_TYPE_IP,				\
	.lookups = CONSET_LOCK_FREE,			\
	.updates = CONSET_BLOCKING,			\
	.default_capacity = 1U << 24,			\
	.max_capacity = 1U << 28,			\
	.root_size = sizeof(struct conset_ranges),	\
	.nodes_have_links = true,			\
	.scales = true,					\
	.destroy = ranges_destroy,			\
	.size = ranges_size

static const struct conset_algo expiring = {
	RANGES_ALGO,
	.init = init_expiring,
	.sweep = ranges_sweep,
};

const struct conset_algo conset_tree_ip = {
	RANGES_ALGO,
	.expiring = &expiring,
	.init = init_lasting,
};
