/* SPDX-License-Identifier: GPL-2.0 */
/* A process has no softirqs. */
#ifndef NATIVE_LINUX_BOTTOM_HALF_H
#define NATIVE_LINUX_BOTTOM_HALF_H

#define local_bh_disable()	((void)0)
#define local_bh_enable()	((void)0)

#endif
