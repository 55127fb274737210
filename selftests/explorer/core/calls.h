/* SPDX-License-Identifier: GPL-2.0 */
/* Makes a scenario's calls on real sets, and records them. */
#ifndef EXPLORER_CORE_CALLS_H
#define EXPLORER_CORE_CALLS_H

#include "record.h"
#include "scheduler.h"

#define MAX_CALLS 60

/* What the judge needs, beyond the record, to tell whether an ENOSPC was justified. */
struct quota_note {
	unsigned int last_try;		/* when the call last asked the pool for a ticket, or 0 */
	unsigned int asleep;		/* the threads that slept in the allocator throughout */
};

/* By the call's place in record_entries(). */
extern struct quota_note quota_notes[MAX_CALLS];

struct conset_quota;

/* The linker sends the module's calls of conset_quota_take_slow() to the second of these. */
bool __real_conset_quota_take_slow(struct conset_quota *quota);
bool __wrap_conset_quota_take_slow(struct conset_quota *quota);

struct keys {
	u64 bits;		/* one for each key */
	u16 values[64];		/* 0 in a set, and for an absent key */
};

struct contents {
	struct keys set, source;
};

void sets_create(const struct scenario *scenario);
void sets_call(struct action action);
u32 sets_call_many(enum op op, const u64 *keys, unsigned int count, u64 *values);

struct contents sets_contents(void);

/* Checks what the sets, which hold @contents, report of themselves, and destroys them. */
void sets_destroy(const struct contents *contents);

#endif
