/* SPDX-License-Identifier: GPL-2.0 */
/* Drops calls from a history, in ways that keep a linearizable history linearizable. */
#ifndef CONSET_SHRINK_H
#define CONSET_SHRINK_H

#include "call.h"

/* Drops the calls before @time, except the updates that are needed to rebuild the contents. */
void shrink_forget_before(struct calls *calls, uint64_t time);

/* The check that a history fails. */
enum judge { JUDGE_SEARCH, JUDGE_BY_VALUE, JUDGE_BY_FLIPS };

/*
 * Shrinks a history that fails at @time to a few calls that still fail at @time. For
 * JUDGE_BY_FLIPS the calls are on one key, and those that stay fail whatever preceded them.
 */
void shrink_violation(struct calls *calls, uint64_t time, enum judge judge);

#endif
