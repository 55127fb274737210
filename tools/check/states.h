/* SPDX-License-Identifier: GPL-2.0 */
/* A set of search states, in insertion order. A state is a vector of @width lane positions. */
#ifndef CONSET_STATES_H
#define CONSET_STATES_H

#include <stddef.h>
#include <stdint.h>

struct states {
	uint32_t *words;
	size_t words_room;
	size_t width;
	size_t count;
	uint32_t *table;	/* open addressing; a vector's index plus 1, or 0 if empty */
	size_t table_room;
	size_t table_size;
};

void states_reset(struct states *states, size_t width);
void states_add(struct states *states, const uint32_t *vector);
void states_free(struct states *states);

/* Valid until the next states_add(). */
static inline const uint32_t *states_at(const struct states *states, size_t i)
{
	return states->words + i * states->width;
}

static inline size_t states_bytes(const struct states *states)
{
	return (states->count * states->width + states->table_size) * sizeof(uint32_t);
}

#endif
