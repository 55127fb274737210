/* SPDX-License-Identifier: GPL-2.0 */
/* The explorer as the host of one set: the counterpart of module/host/ in the kernel. */
#ifndef EXPLORER_HOST_H
#define EXPLORER_HOST_H

#include "scenario.h"

#define MAX_KEYS 128

struct dump {
	unsigned int count;
	u64 keys[MAX_KEYS];
	u64 values[MAX_KEYS];	/* 0 in a set */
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

/* Its result and @element are as record_result() takes them. */
int host_call(struct action action, u64 *element);
u32 host_call_many(enum op op, const u64 *keys, unsigned int count, u64 *values);
void host_scan(struct action action, struct dump *dump);

/* Runs the upkeep for as long as it is due. */
void host_upkeep(void);

#endif
