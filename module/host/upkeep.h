/* SPDX-License-Identifier: GPL-2.0 */
/* Running an algorithm's upkeep, and choosing the cgroup that pays for its memory. */
#ifndef CONSET_UPKEEP_H
#define CONSET_UPKEEP_H

#include <linux/mutex.h>
#include <linux/workqueue.h>

struct conset_contents;
struct mem_cgroup;

struct conset_upkeep {
	struct delayed_work work;
	struct mutex lock;		/* held for each step */
	struct mem_cgroup *payer;	/* pays for the pending step; NULL for the root cgroup */
	const void *failed_payer;	/* the payer of the last step that found no memory */
	int retry_delay;		/* 0 unless the last step found no memory */
	bool is_backing_off;		/* the pending step is a delayed retry for failed_payer */
	bool wants_help;		/* the last step needed reclaim, and left that to an add */
	bool is_stopping;
	/* Valid only during a step. If set, an array must fit in this cgroup's free memory. */
	struct mem_cgroup *no_reclaim_in;
};

void conset_upkeep_init(struct conset_upkeep *upkeep);
void conset_upkeep_stop(struct conset_upkeep *upkeep);
bool conset_upkeep_help(struct conset_contents *contents, gfp_t gfp);

#endif /* CONSET_UPKEEP_H */
