// SPDX-License-Identifier: GPL-2.0
/* Going through all the keys of a set, a page at a time: to dump them, or to remove them. */
#include <linux/sched/signal.h>

#include "set.h"

/* Fills the page that starts at scan->cursor. Returns 0, or -EINTR if the caller is killed. */
int conset_run_scan(struct conset *set, struct conset_scan *scan)
{
	scan->count = 0;
	scan->more = false;
	scan->is_paused = false;
	for (;;) {
		rcu_read_lock();
		/* Pairs with a replace; replace-publish.litmus. */
		set->kind.algo->scan(rcu_dereference(set->contents)->root, scan);
		rcu_read_unlock();
		if (!scan->is_paused)
			return 0;
		if (fatal_signal_pending(current))
			return -EINTR;
		cond_resched();
	}
}

/* Returns 0 or -EINTR. A list is scanned in order, so each key removed is at its head. */
int conset_clear(struct conset *set)
{
	u64 keys[32];
	struct conset_scan scan = { .keys = keys, .room = ARRAY_SIZE(keys) };

	while (!conset_run_scan(set, &scan)) {
		for (unsigned int i = 0; i < scan.count; i++) {
			conset_remove(set, keys[i]);
			cond_resched();
		}
		if (!scan.more)
			return 0;
		if (signal_pending(current))
			break;
	}
	return -EINTR;
}
