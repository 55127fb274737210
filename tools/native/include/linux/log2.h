/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_LOG2_H
#define NATIVE_LINUX_LOG2_H

#include <linux/bitops.h>

static inline int ilog2(unsigned long number)
{
	return (int)__fls(number);
}

static inline unsigned long roundup_pow_of_two(unsigned long number)
{
	return number > 1 ? 2UL << __fls(number - 1) : 1;
}

#endif
