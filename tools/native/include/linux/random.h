/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_RANDOM_H
#define NATIVE_LINUX_RANDOM_H

#include <linux/types.h>

/* Each host defines this, since the explorer's numbers must repeat in a replay. */
u64 get_random_u64(void);

static inline u32 get_random_u32(void)
{
	return get_random_u64() >> 32;
}

static inline u32 get_random_u32_below(u32 limit)
{
	return get_random_u64() % limit;
}

#endif
