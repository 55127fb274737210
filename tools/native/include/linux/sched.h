/* SPDX-License-Identifier: GPL-2.0 */
#ifndef NATIVE_LINUX_SCHED_H
#define NATIVE_LINUX_SCHED_H

#include <linux/rcupdate.h>

#define cond_resched() urcu_qsbr_quiescent_state()

#endif
