/* SPDX-License-Identifier: GPL-2.0 */
/* Checks what a history says of each key alone. For point calls that is all there is. */
#ifndef CONSET_BY_KEY_H
#define CONSET_BY_KEY_H

#include "call.h"

struct by_key;

struct by_key *by_key_new(void);
void by_key_free(struct by_key *check);

/* Takes a call that has a target. Every call that ended before it must have been closed. */
void by_key_open(struct by_key *check, const struct call *call);

/* Closes the calls that end by @time. Returns false on a violation, and must not go on. */
bool by_key_close(struct by_key *check, uint64_t time);

/* After a violation: appends calls that are one by themselves, the failing call first. */
void by_key_conflict(const struct by_key *check, struct calls *conflict);

/* With every call closed: the keys in the set, in no order, for the caller to free. */
uint64_t *by_key_contents(const struct by_key *check, size_t *count);

#endif
