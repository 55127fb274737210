/* SPDX-License-Identifier: GPL-2.0 */
/* A sequential ordered set or map; NULL is empty. libc's tsearch() cannot find a successor. */
#ifndef CONSET_KEY_SET_H
#define CONSET_KEY_SET_H

#include "call.h"

struct key_set;

/*
 * The exclusive or of a key's contents before and after an update. A change is its own
 * inverse, and changes commute. The set can be read once they add up to a real state.
 */
struct change {
	uint64_t key;
	struct content difference;
};

static inline struct change change_between(uint64_t key, struct content a, struct content b)
{
	return (struct change){ key, { a.present != b.present, a.value ^ b.value } };
}

void key_set_apply(struct key_set **set, struct change change);

/* Finds the nearest key from @from on, upwards or else downwards, and returns its content. */
struct content key_set_seek(const struct key_set *set, uint64_t from, bool upwards, uint64_t *key);
struct content key_set_get(const struct key_set *set, uint64_t key);
void key_set_free(struct key_set *set);

#endif
