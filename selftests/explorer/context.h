/* SPDX-License-Identifier: GPL-2.0 */
/* What each thread holds: locks, softirqs and RCU. The rest of this is in hooks.h. */
#ifndef EXPLORER_CONTEXT_H
#define EXPLORER_CONTEXT_H

/* Fails unless the current thread holds nothing. */
void context_assert_clear(void);

#endif
