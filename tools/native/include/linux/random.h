/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_RANDOM_H
#define NATIVE_LINUX_RANDOM_H

#include <linux/types.h>

/* Each host defines this, since the explorer's numbers must repeat in a replay. */
u64 get_random_u64(void);

#endif
