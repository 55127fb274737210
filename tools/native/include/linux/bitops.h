/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_BITOPS_H
#define NATIVE_LINUX_BITOPS_H

#include <linux/types.h>

#define BITS_PER_LONG	64
#define BIT(nr)		(1UL << (nr))
#define BIT_ULL(nr)	(1ULL << (nr))

/* The lowest and the highest bit of a word that is not zero. */
static inline unsigned long __ffs(unsigned long word)
{
	return __builtin_ctzl(word);
}

static inline unsigned long __fls(unsigned long word)
{
	return 8 * sizeof(word) - 1 - __builtin_clzl(word);
}

/* The lowest clear bit of a word that has one. */
#define ffz(word) __ffs(~(unsigned long)(word))

static inline unsigned int hweight32(u32 word)
{
	return __builtin_popcount(word);
}

#endif
