/* SPDX-License-Identifier: GPL-2.0 */
/* A set, and the calls on it that only the device needs. */
#ifndef CONSET_SET_H
#define CONSET_SET_H

#include <linux/conset.h>
#include <linux/workqueue.h>

#include "algo/algo.h"
#include "heap.h"
#include "quota.h"

/* Calls on keys only read this, apart from their slow paths. */
struct conset {
	const struct conset_algo *algo;
	void *root;
	struct conset_heap heap;
	struct work_struct destroy_work;
	struct conset_quota quota;
};

int conset_sets_init(void);
void conset_sets_exit(void);

struct conset *conset_create_gfp(const struct conset_params *params, gfp_t gfp);
void conset_get_info(struct conset *set, struct conset_info *info);
int conset_clear(struct conset *set);
void conset_scan(struct conset *set, struct conset_page *page);

#endif /* CONSET_SET_H */
