/* SPDX-License-Identifier: GPL-2.0 */
/* The scenarios that are written out. An entry without an algorithm is for all. */
#ifndef EXPLORER_CATALOG_H
#define EXPLORER_CATALOG_H

#include <stddef.h>

struct race {
	const char *algo;
	const char *name;
	const char *scenario;
};

/* A set that the first thread, or the upkeep, is about to reshape. */
struct transition {
	const char *algo;
	const char *name;
	const char *scenario;
	const char *keys;	/* that other threads may call on meanwhile */
};

/* Each ends with an entry that has no name. */
extern const struct race races[];
extern const struct transition transitions[];

#endif
