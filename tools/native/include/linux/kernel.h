/* SPDX-License-Identifier: GPL-2.0 */
/* What nearly every kernel header includes, and the algorithms therefore take for granted. */
#ifndef NATIVE_LINUX_KERNEL_H
#define NATIVE_LINUX_KERNEL_H

#include <assert.h>
#include <stdio.h>

#include <linux/bitops.h>
#include <linux/cache.h>
#include <linux/container_of.h>
#include <linux/minmax.h>
#include <linux/types.h>

#endif
