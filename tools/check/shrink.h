/* SPDX-License-Identifier: GPL-2.0 */
/* Drops calls from a history in ways that do not make a right history wrong. */
#ifndef CONSET_SHRINK_H
#define CONSET_SHRINK_H

#include "call.h"

/* Keeps, of what happened before @time, only enough updates to rebuild the set. */
void shrink_forget_before(struct calls *calls, uint64_t time);

/* Cuts a history, in which the search fails at @time, down to a few calls on which it does. */
void shrink_violation(struct calls *calls, uint64_t time);

#endif
