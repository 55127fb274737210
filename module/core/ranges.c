// SPDX-License-Identifier: GPL-2.0
/*
 * A call on a range goes in steps, each in an RCU read section of its own. A replace may come
 * between two steps, which keeps the call linearizable for each point. ops.c explains the
 * barriers that end the calls.
 *
 * Each load of set->contents pairs with a replace; replace-publish.litmus.
 */
#include <linux/sched/signal.h>

#include "host/update.h"
#include "ranges.h"

static int pause_between_steps(void)
{
	cond_resched();
	return fatal_signal_pending(current) ? -EINTR : 0;
}

/* Takes one step, and sleeps for the nodes that it needs. */
static int paint_step(struct conset *set, struct conset_paint *paint, gfp_t gfp)
{
	struct host_update update = { .gfp = gfp, .has_quota = true };
	int err;

	rcu_read_lock();
	update.contents = rcu_dereference(set->contents);
	do {
		paint->now = conset_now_for(set);
		paint->capacity = READ_ONCE(update.contents->quota.capacity);
		err = conset_ranges_paint((void *)update.contents->root, paint, &update.base);
	} while (err == -ENOMEM && conset_sleep_for(set, &update, err));
	conset_free_fresh(&update, 0);

	smp_mb();	/* calls-updates.litmus, wait-wake.litmus, sweep-earliest.litmus */
	if (!err && paint->rest.deadline) {
		if (conset_expires(set))
			conset_sweep_by(&update.contents->sweeper, paint->rest.deadline);
		/* Until the step's store, others could see the points expire. */
		if (paint->extended && paint->extended <= conset_now_for(set))
			paint->result |= CONSET_CHANGED;
		paint->extended = 0;
		conset_wake(&set->waiters, 0);
	}
	rcu_read_unlock();
	return err;
}

/*
 * Adds the span's points, or removes them if its deadline is 0. Returns the bits of
 * conset_range_call.result, -ENOSPC or -ENOMEM.
 */
int conset_paint(struct conset *set, enum conset_family family, struct conset_span span, gfp_t gfp)
{
	struct conset_paint paint = { .family = family, .rest = span };
	int err, swept;

	might_sleep();
	do {
		err = paint_step(set, &paint, gfp);
		for (swept = 1; err == -ENOSPC && swept; ) {
			/* If the add itself has expired, each further gap would cost a sweep. */
			if (span.deadline && span.deadline <= paint.now)
				return paint.result | CONSET_CHANGED;
			swept = conset_make_room(set, gfp);
			err = swept < 0 ? swept : paint_step(set, &paint, gfp);
		}
		if (!err && paint.is_done)
			return paint.result;
		err = err ?: pause_between_steps();
	} while (!err);
	return err;
}

static bool walk_step(struct conset *set, struct conset_walk *walk, struct conset_span *span)
{
	bool found;

	rcu_read_lock();
	found = conset_ranges_walk((void *)rcu_dereference(set->contents)->root, walk, span);
	rcu_read_unlock();
	conset_order_loads();	/* calls-lookups.litmus */
	return found;
}

/* Finds the next span that is live at @now. Returns its family, or -ENOENT at the walk's end. */
int conset_next_span(struct conset *set, struct conset_walk *walk, u64 now,
		     struct conset_span *span)
{
	while (walk->family < CONSET_NR_FAMILIES) {
		const enum conset_family family = walk->family;

		if (pause_between_steps())
			return -EINTR;
		if (walk_step(set, walk, span) && span->deadline > now)
			return family;
	}
	return -ENOENT;
}

/* Returns CONSET_FOUND if all the span's points are present, or else 0. */
int conset_covers(struct conset *set, enum conset_family family, struct conset_span span)
{
	struct conset_walk walk = { span.first, family };
	const u64 now = conset_now_for(set);

	might_sleep();
	do {
		const conset_point_t point = walk.next;
		struct conset_span found;

		if (!walk_step(set, &walk, &found) || found.first != point || found.deadline <= now)
			return 0;
		if (found.last >= span.last)
			return CONSET_FOUND;
	} while (!pause_between_steps());
	return -EINTR;
}

/* It needs no room, and memory only if an add joins spans across the point that it has reached. */
int conset_clear_spans(struct conset *set)
{
	for (int family = 0; family < CONSET_NR_FAMILIES; family++) {
		const struct conset_span all = { .last = conset_last_point(family) };
		const int ret = conset_paint(set, family, all, GFP_KERNEL_ACCOUNT);

		if (ret < 0)
			return ret;
	}
	return 0;
}
