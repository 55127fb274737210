/* SPDX-License-Identifier: GPL-2.0 */
/* Takes back half-done work if the command dies, or a signal ends it. */
#ifndef CONSET_UNDO_H
#define CONSET_UNDO_H

#include <stdbool.h>

/* @undo may run in a signal handler, so it must only make system calls. */
void undo_on_failure(void (*undo)(void));

/* Makes those signals wait, or lets them in again. Hold them from a step until it is recorded. */
void undo_hold_signals(bool hold);

/* Cancels @undo, and holds the signals, so that the command finishes its work. */
void undo_no_more(void);

#endif
