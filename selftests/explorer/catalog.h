/* SPDX-License-Identifier: GPL-2.0 */
/* The fixed scenarios. load_test() says to which algorithms an entry applies. */
#ifndef EXPLORER_CATALOG_H
#define EXPLORER_CATALOG_H

#include <stddef.h>

struct race {
	const char *algo;
	const char *name;
	const char *scenario;
	const char *ending;	/* as in struct scenario */
	unsigned int max_preemptions;	/* if not 0; with more it would take too long */
};

/* A set that the first thread, or the upkeep, is about to resize or restructure. */
struct transition {
	const char *algo;
	const char *name;
	const char *scenario;
	const char *keys;	/* the keys that the other threads use meanwhile */
};

/* Each array ends with an entry that has no name. */
extern const struct race races[];
extern const struct transition transitions[];

#endif
