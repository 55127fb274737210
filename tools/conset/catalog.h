/* SPDX-License-Identifier: GPL-2.0 */
/* The algorithms that the loaded module has. */
#ifndef CONSET_CATALOG_H
#define CONSET_CATALOG_H

#include <conset.h>

#define CATALOG_MAX 64

struct catalog {
	struct conset_algo_info algos[CATALOG_MAX];
	unsigned int count;
};

/* Dies, saying what to do, if the device cannot be used. */
void catalog_load(struct catalog *catalog);

/* A NULL @name means the default algorithm. An unknown name dies, listing the known names. */
const struct conset_algo_info *catalog_find(const struct catalog *catalog, const char *name);

/* Names the algorithms that have all of @features, in a buffer that lasts until the next call. */
const char *catalog_names(const struct catalog *catalog, uint32_t features);

#endif
