/* SPDX-License-Identifier: GPL-2.0 */
/* The explorer as the host of one set: what module/core is in the kernel. */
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
	RESULT_REFUSED,		/* an add that got no memory, or no place */
};

/* Makes an empty set, in an empty heap. */
void host_create(const struct scenario *scenario);

/* Destroys the set as it is, and once more after removing the keys, which must be all. */
void host_destroy(const struct dump *contents);

/* Saves the set, so that each execution can start from it. */
void host_save(void);

/* Returns to that. From now on allocations may fail, and upkeep runs as a thread. */
void host_restore(void);

/* A scheduling point, which must come before each host_call() and host_scan(). */
void host_begin(enum op op);

enum result host_call(struct action action, u64 *found);
void host_scan(u64 room, struct dump *dump);

/* Runs the upkeep for as long as it is due. */
void host_upkeep(void);

#endif
