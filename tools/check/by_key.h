/* SPDX-License-Identifier: GPL-2.0 */
/* Checks each key of a set separately. For add, remove and contains, that is a complete check. */
#ifndef CONSET_BY_KEY_H
#define CONSET_BY_KEY_H

#include "call.h"
#include "reason.h"

struct by_key;

struct by_key *by_key_new(void);
void by_key_free(struct by_key *check);

/* @call must have a target key. Every call that ended before it started must be closed. */
void by_key_open(struct by_key *check, const struct call *call);

/* Closes the calls that end by @time. Returns false on a violation; the caller must then stop. */
bool by_key_close(struct by_key *check, uint64_t time);

/* After a violation: appends a few calls that reproduce it, the failing call first. */
void by_key_conflict(const struct by_key *check, struct calls *conflict);

/* After a violation, and only once: fills in what is known of the failing key's updates. */
void by_key_evidence(struct by_key *check, struct evidence *evidence);

/* Once every call is closed: returns the set's keys, unsorted, for the caller to free. */
uint64_t *by_key_contents(const struct by_key *check, size_t *count);

#endif
