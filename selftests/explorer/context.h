/* SPDX-License-Identifier: GPL-2.0 */
/* Tracks each thread's locks, softirq state and RCU read sections. See also hooks.h. */
#ifndef EXPLORER_CONTEXT_H
#define EXPLORER_CONTEXT_H

/* Fails unless the current thread holds nothing. */
void context_assert_clear(void);

#endif
