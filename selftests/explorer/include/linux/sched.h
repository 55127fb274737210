/* SPDX-License-Identifier: GPL-2.0 */
#ifndef EXPLORER_LINUX_SCHED_H
#define EXPLORER_LINUX_SCHED_H

#include <hooks.h>

/* Not a scheduling point, because the next shared access is one anyway. */
#define cond_resched() explorer_might_sleep(__func__)

#endif
