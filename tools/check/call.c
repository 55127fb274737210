// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "call.h"

#define DIGIT_BITS 9
#define DIGIT_VALUES (1U << DIGIT_BITS)

static void sort_by_digit(const struct call *from, struct call *to, size_t count,
			  unsigned int shift)
{
	size_t place[DIGIT_VALUES + 1] = { 0 };

	for (size_t i = 0; i < count; i++)
		place[(from[i].start >> shift) % DIGIT_VALUES + 1]++;
	for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
		place[digit] += place[digit - 1];
	for (size_t i = 0; i < count; i++)
		to[place[(from[i].start >> shift) % DIGIT_VALUES]++] = from[i];
}

void calls_sort(struct calls *calls)
{
	uint64_t differing_bits = 0;
	struct call *spare;
	bool sorted = true;

	for (size_t i = 1; i < calls->count; i++) {
		differing_bits |= calls->at[i - 1].start ^ calls->at[i].start;
		sorted &= calls->at[i - 1].start <= calls->at[i].start;
	}
	if (sorted)
		return;

	spare = xreallocarray(NULL, calls->count, sizeof(*spare));
	for (unsigned int shift = 0; shift < 64; shift += DIGIT_BITS) {
		struct call *const old = calls->at;

		if ((differing_bits >> shift) % DIGIT_VALUES == 0)
			continue;
		sort_by_digit(old, spare, calls->count, shift);
		calls->at = spare;
		spare = old;
	}
	calls->room = calls->count;
	free(spare);
}
