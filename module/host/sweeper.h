/* SPDX-License-Identifier: GPL-2.0 */
/* The clock of expiry, and the worker that frees what has expired. */
#ifndef CONSET_SWEEPER_H
#define CONSET_SWEEPER_H

#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/timekeeping.h>
#include <linux/workqueue.h>

struct conset_contents;
struct mem_cgroup;

struct conset_sweeper {
	struct delayed_work work;
	struct mutex sweeping;		/* held for each sweep */
	struct mem_cgroup *payer;	/* the creator's; pays for merges and smaller tables */
	bool is_stopping;

	spinlock_t lock;		/* guards stores to the rest, and the work's timer */
	u64 earliest;			/* no deadline is earlier, unless is_sweeping */
	u64 rest_until;
	u64 short_rest_until;		/* for a set that is full */
	bool is_sweeping;
};

/* It is safe in an NMI, and runs during a suspend. */
static inline u64 conset_now(void)
{
	return ktime_get_boot_fast_ns();
}

int conset_sweepers_init(void);
void conset_sweepers_exit(void);
void conset_sweeper_init(struct conset_contents *contents);
void conset_sweeper_stop(struct conset_sweeper *sweeper);
void conset_sweep_by(struct conset_sweeper *sweeper, u64 deadline);
int conset_sweep_now(struct conset_contents *contents, gfp_t gfp);

#endif /* CONSET_SWEEPER_H */
