/* SPDX-License-Identifier: GPL-2.0 */
/* Checks each key of a set separately, like by_key.h, where updates may have unknown results. */
#ifndef CONSET_BY_FLIPS_H
#define CONSET_BY_FLIPS_H

#include "search.h"

struct by_flips;

struct by_flips *by_flips_new(struct budget budget);
void by_flips_free(struct by_flips *check);

/* These are like their namesakes in search.h, but take no ordered call. */
enum search_status by_flips_open(struct by_flips *check, const struct call *call);
enum search_status by_flips_close(struct by_flips *check, uint64_t time);
const struct call *by_flips_stopped_at(const struct by_flips *check);

/* Returns unsorted keys, among which is every key that may be present. The caller frees them. */
uint64_t *by_flips_contents(const struct by_flips *check, size_t *count);

#endif
