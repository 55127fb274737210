// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "call.h"

#define DIGIT_BITS 9
#define DIGIT_VALUES (1U << DIGIT_BITS)

bool calls_are_ordered(const struct calls *calls)
{
	for (size_t i = 0; i < calls->count; i++)
		if (call_is_ordered(&calls->at[i]))
			return true;
	return false;
}

static void sort_by_digit(const struct rank *from, struct rank *to, size_t count,
			  unsigned int shift)
{
	size_t place[DIGIT_VALUES + 1] = { 0 };

	for (size_t i = 0; i < count; i++)
		place[(from[i].by >> shift) % DIGIT_VALUES + 1]++;
	for (size_t digit = 1; digit < DIGIT_VALUES; digit++)
		place[digit] += place[digit - 1];
	for (size_t i = 0; i < count; i++)
		to[place[(from[i].by >> shift) % DIGIT_VALUES]++] = from[i];
}

struct rank *calls_rank(const struct calls *calls, size_t *count,
			bool (*rank_of)(const struct call *call, uint64_t *by))
{
	struct rank *ranks = xreallocarray(NULL, calls->count, sizeof(*ranks));
	struct rank *spare = xreallocarray(NULL, calls->count, sizeof(*spare));
	uint64_t differing_bits = 0, by;

	*count = 0;
	for (size_t i = 0; i < calls->count; i++) {
		if (!rank_of(&calls->at[i], &by))
			continue;
		ranks[(*count)++] = (struct rank){ by, i };
		differing_bits |= by ^ ranks[0].by;
	}
	for (unsigned int shift = 0; shift < 64; shift += DIGIT_BITS) {
		struct rank *const old = ranks;

		if ((differing_bits >> shift) % DIGIT_VALUES == 0)
			continue;
		sort_by_digit(old, spare, *count, shift);
		ranks = spare;
		spare = old;
	}
	free(spare);
	return ranks;
}

static bool start_of(const struct call *call, uint64_t *start)
{
	*start = call->start;
	return true;
}

/* Calls are large, so this sorts their ranks, and then moves each call once. */
void calls_sort(struct calls *calls)
{
	size_t count = 1;
	struct rank *ranks;

	while (count < calls->count && calls->at[count - 1].start <= calls->at[count].start)
		count++;
	if (count >= calls->count)
		return;

	ranks = calls_rank(calls, &count, start_of);
	for (size_t first = 0; first < count; first++) {
		const struct call displaced = calls->at[first];

		for (size_t to = first, from; ranks[to].index != to; to = from) {
			from = ranks[to].index;
			calls->at[to] = from == first ? displaced : calls->at[from];
			ranks[to].index = to;
		}
	}
	free(ranks);
}
