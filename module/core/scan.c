// SPDX-License-Identifier: GPL-2.0
/* Going through the keys of a set, a page at a time: to list them, or to remove them. */
#include <linux/export.h>
#include <linux/sched/signal.h>

#include "ranges.h"

/* Goes on with a page, until it is done or the scan pauses. */
void conset_scan_step(struct conset *set, struct conset_scan *scan)
{
	rcu_read_lock();
	/* Pairs with a replace; replace-publish.litmus. */
	set->kind.algo->scan(rcu_dereference(set->contents)->root, scan);
	rcu_read_unlock();
}

/* Fills the page that starts at scan->cursor. Returns 0, or -EINTR if the caller is killed. */
int conset_run_scan(struct conset *set, struct conset_scan *scan)
{
	scan->count = 0;
	scan->more = false;
	scan->is_paused = false;
	for (;;) {
		conset_scan_step(set, scan);
		if (!scan->is_paused)
			return 0;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
}

/*
 * As conset_run_scan(), for a set of keys that expire. scan->keys needs room for pairs, and gets
 * the live keys, each followed by its time left if @with_time_left.
 */
int conset_scan_live(struct conset *set, struct conset_scan *scan, bool with_time_left)
{
	const u64 now = conset_now();
	const int err = conset_run_scan(set, scan);
	const unsigned int count = scan->count;
	u64 *next = scan->keys;

	for (size_t i = 0; i < count; i++) {
		const u64 key = scan->keys[2 * i], deadline = scan->keys[2 * i + 1];

		if (deadline <= now) {
			scan->count--;
			continue;
		}
		*next++ = key;
		if (with_time_left)
			*next++ = conset_time_left(deadline, now);
	}
	return err;
}

/* Returns whether the set has any key that has not expired, or -EINTR. */
int conset_has_keys(struct conset *set)
{
	u64 words[32];
	struct conset_scan scan = { .keys = words };
	struct conset_walk walk = {};
	struct conset_span span;
	int ret;

	if (conset_type_of(set) == CONSET_TYPE_IP) {
		ret = conset_next_span(set, &walk, conset_now_for(set), &span);
		return ret == -EINTR ? ret : ret >= 0;
	}
	if (!conset_expires(set))
		return conset_run_scan(set, &scan) ?: scan.more;
	scan.room = ARRAY_SIZE(words) / 2;
	do {
		cond_resched();
		ret = fatal_signal_pending(current) ? -EINTR : conset_scan_live(set, &scan, false);
	} while (!ret && !scan.count && scan.more);
	return ret ?: !!scan.count;
}

/**
 * conset_scan_range() - List the keys from @from to @to, in ascending order.
 * @set: the set
 * @from: the lower bound
 * @to: the upper bound, which is in the range too
 * @keys: gets the smallest keys of the range
 * @room: the length of @keys. If it fills, go on after its last key.
 *
 * The list is no snapshot. It has each key that is present throughout the call, as far as there
 * is room, and none that is absent throughout.
 *
 * Context: As for conset_contains(). It never yields, so choose a @room that suits the context.
 * Return: The number of keys, or -EOPNOTSUPP without CONSET_FEATURE_NEXT.
 */
int conset_scan_range(struct conset *set, u64 from, u64 to, u64 *keys, unsigned int room)
{
	struct conset_scan scan = {
		.cursor = from,
		.end = to + 1,
		.keys = keys,
		.room = min_t(unsigned int, room, INT_MAX),
	};

	if (!set->kind.algo->next)
		return -EOPNOTSUPP;
	conset_scan_step(set, &scan);	/* an ascending scan never pauses */
	conset_order_loads();	/* calls-lookups.litmus */
	return scan.count;
}
EXPORT_SYMBOL_GPL(conset_scan_range);

/* Returns 0 or -EINTR. A list is scanned in order, so each key removed is at its head. */
int conset_clear(struct conset *set)
{
	u64 words[32];
	const unsigned int stride = conset_element_words(set->kind.algo);
	struct conset_scan scan = { .keys = words, .room = ARRAY_SIZE(words) / stride };
	struct conset_change any_value = { CONSET_IF_PRESENT };

	if (conset_type_of(set) == CONSET_TYPE_IP)
		return conset_clear_spans(set);
	while (!conset_run_scan(set, &scan)) {
		for (unsigned int i = 0; i < scan.count * stride; i += stride) {
			if (conset_is_map(set))
				conset_erase(set, words[i], &any_value);
			else
				conset_remove(set, words[i]);
			cond_resched();
		}
		if (!scan.more)
			return 0;
		if (signal_pending(current))
			break;
	}
	return -EINTR;
}
