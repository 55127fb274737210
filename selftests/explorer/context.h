/* SPDX-License-Identifier: GPL-2.0 */
/* Tracks each thread's locks, interrupt state and RCU read sections. See also hooks.h. */
#ifndef EXPLORER_CONTEXT_H
#define EXPLORER_CONTEXT_H

#include <hooks.h>

/* The part of locking that spinlocks and sleeping locks share. */
u16 context_holder_bit(enum explorer_lock_mode mode);
void context_acquire(u16 *holders, enum explorer_lock_mode mode, const struct explorer_site *site);
void context_release(u16 *holders, enum explorer_lock_mode mode, const struct explorer_site *site);

/*
 * Fails a thread that takes more than @max_steps with interrupts or softirqs off, unless that is
 * 0. With @needs_irqs_off, also fails one that takes a spinlock with interrupts on.
 */
void context_set_rules(unsigned int max_steps, bool needs_irqs_off);

/* Lets this one lock, which only tasks take, be taken with softirqs on. It may be NULL. */
void context_set_task_lock(const struct explorer_lock *lock);

/* A bit for each thread that is in an RCU read section. */
u16 context_readers(void);

/* Counts the RCU read sections that the current thread has ended. */
unsigned int context_nr_read_sections(void);

/* Fails unless the current thread holds nothing. */
void context_assert_clear(void);

#endif
