/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A bulk add announces many adds in advance. "hash" then grows once, at the start,
 * instead of moving its keys at each doubling. It is only a hint.
 */
#ifndef CONSET_BULK_H
#define CONSET_BULK_H

#include "set.h"

/* Zero it first: conset_bulk_advance() and conset_bulk_end() then work without a begin. */
struct conset_bulk {
	struct conset_contents *contents;
	gfp_t gfp;
	u32 nr_left;
};

void conset_bulk_begin(struct conset_bulk *bulk, struct conset *set, u32 nr_keys, gfp_t gfp);
void conset_bulk_advance(struct conset_bulk *bulk, u32 nr_keys);
void conset_bulk_end(struct conset_bulk *bulk);

#endif /* CONSET_BULK_H */
