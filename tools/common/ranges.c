// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "fatal.h"
#include "ranges.h"

/* A sort has a fixed cost, which this many ranges hide. */
#define MIN_UNMERGED 256

/* One stable pass of a radix sort. */
static void sort_by_byte(const struct range *from, struct range *to, size_t count, int shift)
{
	size_t starts[256 + 1] = { 0 };

	for (size_t i = 0; i < count; i++)
		starts[(uint8_t)(from[i].first >> shift) + 1]++;
	for (int byte = 1; byte < 256; byte++)
		starts[byte] += starts[byte - 1];
	for (size_t i = 0; i < count; i++)
		to[starts[(uint8_t)(from[i].first >> shift)]++] = from[i];
}

/* In linear time, which qsort() does not give. */
static void sort(struct ranges *ranges)
{
	struct range *spare = xreallocarray(NULL, ranges->room, sizeof(*spare));
	uint64_t varying = 0;

	for (size_t i = 1; i < ranges->count; i++)
		varying |= ranges->at[i].first ^ ranges->at[0].first;
	for (int shift = 0; shift < 64; shift += 8) {
		struct range *const sorted = spare;

		if (!(uint8_t)(varying >> shift))
			continue;
		sort_by_byte(ranges->at, sorted, ranges->count, shift);
		spare = ranges->at;
		ranges->at = sorted;
	}
	free(spare);
}

void ranges_merge(struct ranges *ranges)
{
	struct range *kept;

	if (ranges->merged == ranges->count)
		return;
	sort(ranges);
	kept = ranges->at;
	for (size_t i = 1; i < ranges->count; i++) {
		const struct range next = ranges->at[i];

		if (next.first > kept->last && next.first - kept->last > 1)
			*++kept = next;
		else if (next.last > kept->last)
			kept->last = next.last;
	}
	ranges->count = kept + 1 - ranges->at;
	ranges->merged = ranges->count;

	ranges->keys = 0;
	for (size_t i = 0; i < ranges->count; i++)
		ranges->keys += ranges->at[i].last - ranges->at[i].first + 1;
	if (!ranges->keys)
		ranges->keys = UINT64_MAX;
}

void ranges_add(struct ranges *ranges, struct range range)
{
	ranges->at = grow(ranges->at, &ranges->room, ranges->count + 1, sizeof(range));
	ranges->at[ranges->count++] = range;
	if (ranges->count >= 2 * ranges->merged + MIN_UNMERGED)
		ranges_merge(ranges);
}
