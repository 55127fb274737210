/* SPDX-License-Identifier: GPL-2.0 */
/* The explorer as the host of one set: the counterpart of module/host/ in the kernel. */
#ifndef EXPLORER_HOST_H
#define EXPLORER_HOST_H

#include "scenario.h"

#define MAX_KEYS 128

struct dump {
	unsigned int count;
	u64 keys[MAX_KEYS];
};

enum result {
	RESULT_FALSE,
	RESULT_TRUE,
	RESULT_UNKNOWN,		/* a lookup whose batch has yet to return */
	RESULT_REFUSED,		/* an add that failed for lack of memory or room */
};

/* Makes an empty set, in an empty heap. */
void host_create(const struct scenario *scenario);

/*
 * Checks that destroying the set leaks nothing: first as it is, then again after removing
 * @contents, which must list every key.
 */
void host_destroy(const struct dump *contents);

/* Saves the set, so that each execution can start from it. */
void host_save(void);

/* Restores the saved set. From now on allocations may fail, and upkeep runs as a thread. */
void host_restore(void);

/* A scheduling point, which must come before each host_call() and host_scan(). */
void host_begin(enum op op);

enum result host_call(struct action action, u64 *found);
u32 host_call_many(enum op op, const u64 *keys, unsigned int count);
void host_scan(u64 room, struct dump *dump);

/* Runs the upkeep for as long as it is due. */
void host_upkeep(void);

#endif
