/* SPDX-License-Identifier: GPL-2.0 */
/* Drops calls from a history, in ways that keep a linearizable history linearizable. */
#ifndef CONSET_SHRINK_H
#define CONSET_SHRINK_H

#include "call.h"

/* Drops the calls before @time, except the updates that are needed to rebuild the contents. */
void shrink_forget_before(struct calls *calls, uint64_t time);

/*
 * Shrinks a history that fails at @time to a few calls that still fail at @time. The judge is
 * by_value_close() if @by_value, and otherwise the search.
 */
void shrink_violation(struct calls *calls, uint64_t time, bool by_value);

#endif
