// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "common/fatal.h"
#include "common/sort.h"
#include "ranges.h"

static void count_keys(struct ranges *ranges)
{
	ranges->merged = ranges->count;
	ranges->keys = 0;
	for (size_t i = 0; i < ranges->count; i++)
		ranges->keys += ranges->at[i].last - ranges->at[i].first + 1;
	if (ranges->count && !ranges->keys)
		ranges->keys = UINT64_MAX;
}

static void append(struct ranges *ranges, struct range range)
{
	ranges->at = grow(ranges->at, &ranges->room, ranges->count + 1, sizeof(range));
	ranges->at[ranges->count++] = range;
}

void ranges_merge(struct ranges *ranges)
{
	struct range *kept;

	if (ranges->merged == ranges->count)
		return;
	sort_records((uint64_t *)ranges->at, ranges->count,
		     sizeof(struct range) / sizeof(uint64_t));
	kept = ranges->at;
	for (size_t i = 1; i < ranges->count; i++) {
		const struct range next = ranges->at[i];

		if (next.first > kept->last && next.first - kept->last > 1)
			*++kept = next;
		else if (next.last > kept->last)
			kept->last = next.last;
	}
	ranges->count = kept + 1 - ranges->at;
	count_keys(ranges);
}

void ranges_add(struct ranges *ranges, struct range range)
{
	append(ranges, range);
	if (merge_is_due(ranges->count, ranges->merged))
		ranges_merge(ranges);
}

void ranges_subtract(struct ranges *ranges, const struct ranges *except)
{
	struct ranges left = { 0 };
	size_t next = 0;

	for (size_t i = 0; i < ranges->count; i++) {
		struct range rest = ranges->at[i];
		bool used_up = false;

		for (; next < except->count && except->at[next].first <= rest.last; next++) {
			const struct range hole = except->at[next];

			if (hole.first > rest.first)
				append(&left, (struct range){ rest.first, hole.first - 1 });
			used_up = hole.last >= rest.last;
			if (used_up)
				break;
			if (hole.last >= rest.first)
				rest.first = hole.last + 1;
		}
		if (!used_up)
			append(&left, rest);
	}
	free(ranges->at);
	*ranges = left;
	count_keys(ranges);
}
