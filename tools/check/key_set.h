/* SPDX-License-Identifier: GPL-2.0 */
/* A sequential ordered set; NULL is the empty set. libc's tsearch() cannot find a successor. */
#ifndef CONSET_KEY_SET_H
#define CONSET_KEY_SET_H

#include <stdbool.h>
#include <stdint.h>

struct key_set;

/* Adds the key if it is absent, and removes it if not. */
void key_set_flip(struct key_set **set, uint64_t key);
bool key_set_next(const struct key_set *set, uint64_t from, uint64_t *key);
void key_set_free(struct key_set *set);

static inline bool key_set_has(const struct key_set *set, uint64_t key)
{
	uint64_t next;

	return key_set_next(set, key, &next) && next == key;
}

#endif
