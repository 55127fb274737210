// SPDX-License-Identifier: GPL-2.0
#include "common/fatal.h"
#include "common/sort.h"
#include "ranges.h"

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
	if (merge_is_due(ranges->count, ranges->merged))
		ranges_merge(ranges);
}
