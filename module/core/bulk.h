/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A load: many adds that are known in advance. "hash" then grows once, at the
 * start, rather than move its keys at each doubling. It is only a hint.
 */
#ifndef CONSET_LOAD_H
#define CONSET_LOAD_H

#include "set.h"

/* Zeroed, it is a load that has not begun, on which the last two calls do nothing. */
struct conset_load {
	struct conset_contents *contents;
	gfp_t gfp;
	u32 nr_left;
};

void conset_load_begin(struct conset_load *load, struct conset *set, u32 nr_keys, gfp_t gfp);
void conset_load_advance(struct conset_load *load, u32 nr_keys);
void conset_load_end(struct conset_load *load);

#endif /* CONSET_LOAD_H */
