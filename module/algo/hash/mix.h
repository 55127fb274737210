/* SPDX-License-Identifier: GPL-2.0 */
/* The hash set's keyed hash function. */
#ifndef CONSET_HASH_MIX_H
#define CONSET_HASH_MIX_H

#include <linux/types.h>

#define HASH_NR_MULTIPLIERS 3

/*
 * With odd multipliers this is one to one, so the hashes give a dump its order. It maps 0
 * to 0, so a dump that starts from cursor 0 starts at the beginning.
 *
 * The top bits of a product with a random odd number are a universal hash (Dietzfelbinger),
 * but that holds only on average over the multipliers. With two rounds instead of three,
 * one set in twenty would pile up keys that lie a large stride apart.
 */
static inline u64 hash_mix(const u64 *multipliers, u64 key)
{
	key *= multipliers[0];
	key = (key ^ key >> 29) * multipliers[1];
	return (key ^ key >> 29) * multipliers[2];
}

#endif /* CONSET_HASH_MIX_H */
