// SPDX-License-Identifier: GPL-2.0
#include "common/fatal.h"
#include "common/sort.h"
#include "pairs.h"

void pairs_merge(struct pairs *pairs)
{
	struct pair *kept = pairs->at;

	if (pairs->merged == pairs->count)
		return;
	sort_records((uint64_t *)pairs->at, pairs->count, sizeof(struct pair) / sizeof(uint64_t));
	for (size_t i = 1; i < pairs->count; i++) {
		const struct pair next = pairs->at[i];

		if (next.key != kept->key)
			*++kept = next;
		else if (next.line > kept->line)
			*kept = next;
	}
	pairs->count = kept + 1 - pairs->at;
	pairs->merged = pairs->count;
}

void pairs_add(struct pairs *pairs, struct pair pair)
{
	pairs->at = grow(pairs->at, &pairs->room, pairs->count + 1, sizeof(pair));
	pairs->at[pairs->count++] = pair;
	if (merge_is_due(pairs->count, pairs->merged))
		pairs_merge(pairs);
}

void pairs_subtract(struct pairs *pairs, const struct ranges *except)
{
	size_t kept = 0, next = 0;

	for (size_t i = 0; i < pairs->count; i++) {
		while (next < except->count && except->at[next].last < pairs->at[i].key)
			next++;
		if (next == except->count || except->at[next].first > pairs->at[i].key)
			pairs->at[kept++] = pairs->at[i];
	}
	pairs->count = kept;
	pairs->merged = kept;
}
