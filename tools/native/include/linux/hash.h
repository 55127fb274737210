/* SPDX-License-Identifier: GPL-2.0 */
/* Multiplicative hashing. There is no hash_ptr(): addresses do not repeat in a replay. */
#ifndef NATIVE_LINUX_HASH_H
#define NATIVE_LINUX_HASH_H

#include <linux/types.h>

/* The kernel's multipliers, so that a key has the same hash on every host. */
#define GOLDEN_RATIO_32	0x61c88647U
#define GOLDEN_RATIO_64	0x61c8864680b583ebULL

/* Each returns the top @bits of the product, from 1 to 32. */
static inline u32 hash_32(u32 value, unsigned int bits)
{
	return value * GOLDEN_RATIO_32 >> (32 - bits);
}

static inline u32 hash_64(u64 value, unsigned int bits)
{
	return value * GOLDEN_RATIO_64 >> (64 - bits);
}

#define hash_long hash_64

#endif
