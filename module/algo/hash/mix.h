/* SPDX-License-Identifier: GPL-2.0 */
/* The hash set's keyed hash function. */
#ifndef CONSET_HASH_MIX_H
#define CONSET_HASH_MIX_H

#include <linux/types.h>

#define HASH_NR_MULTIPLIERS 3

/*
 * With odd multipliers it is one to one, so that hashes order the keys for a dump.
 * It gives 0 for 0, so that the first cursor comes first. The top bits of a product
 * with a random odd number are a universal hash (Dietzfelbinger), but only on
 * average: with a round fewer, one set in twenty would pile up keys of a large stride.
 */
static inline u64 hash_mix(const u64 *multipliers, u64 key)
{
	key *= multipliers[0];
	key = (key ^ key >> 29) * multipliers[1];
	return (key ^ key >> 29) * multipliers[2];
}

#endif /* CONSET_HASH_MIX_H */
