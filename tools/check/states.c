// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "common/fatal.h"
#include "states.h"

static uint32_t *find_slot(const struct states *states, const uint32_t *vector)
{
	uint64_t hash = 0;

	for (size_t i = 0; i < states->width; i++)
		hash = (hash + vector[i]) * 0x9e3779b97f4a7c15;
	for (hash >>= 32;; hash++) {
		uint32_t *const slot = &states->table[hash & (states->table_size - 1)];

		if (!*slot ||
		    !memcmp(states_at(states, *slot - 1), vector, states->width * sizeof(*vector)))
			return slot;
	}
}

static void rebuild_table(struct states *states, size_t size)
{
	states->table = grow(states->table, &states->table_room, size, sizeof(uint32_t));
	states->table_size = size;
	memset(states->table, 0, size * sizeof(uint32_t));
	for (size_t i = 0; i < states->count; i++)
		*find_slot(states, states_at(states, i)) = i + 1;
}

void states_reset(struct states *states, size_t width)
{
	states->width = width;
	states->count = 0;
	rebuild_table(states, 16);
}

void states_add(struct states *states, const uint32_t *vector)
{
	uint32_t *const slot = find_slot(states, vector);
	const size_t used = states->count * states->width;

	if (*slot)
		return;
	states->words = grow(states->words, &states->words_room, used + states->width,
			     sizeof(*vector));
	memcpy(states->words + used, vector, states->width * sizeof(*vector));
	*slot = ++states->count;
	if (2 * states->count > states->table_size)
		rebuild_table(states, 2 * states->table_size);
}

void states_free(struct states *states)
{
	free(states->words);
	free(states->table);
}
