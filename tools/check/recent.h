/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Keeps the log of a set's calls short, if some have unknown results. Such updates do not cancel
 * out in pairs, as shrink_forget_before() needs. What stays is only enough to explain a violation.
 */
#ifndef CONSET_RECENT_H
#define CONSET_RECENT_H

#include "call.h"

/* Drops the calls that end before @time, except the last few on each key that may be present. */
void recent_forget_before(struct calls *log, uint64_t time);

/* After that: a time such that @log has every call on @key that ended then or later. */
uint64_t recent_known_from(const struct calls *log, uint64_t time, uint64_t key);

#endif
