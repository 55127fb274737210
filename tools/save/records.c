// SPDX-License-Identifier: GPL-2.0
/* What the records of a saved set mean. */
#include <sys/param.h>

#include "common/address.h"
#include "common/fatal.h"
#include "save.h"

const char *saved_type_name(uint32_t type)
{
	static const char *const names[] = {
		[CONSET_TYPE_SET] = "set",
		[CONSET_TYPE_MAP] = "map",
		[CONSET_TYPE_IP] = "ip",
	};

	return type < ARRAY_SIZE(names) ? names[type] : NULL;
}

size_t saved_width(const struct saved_set *set)
{
	if (set->entry.type == CONSET_TYPE_IP)
		return sizeof(struct conset_timed_range) / sizeof(uint64_t);
	return set->entry.type == CONSET_TYPE_MAP || set->entry.ttl_ns ? 2 : 1;
}

static struct address_range range_at(const struct saved_set *set, size_t index)
{
	return address_range_from((const struct conset_range *)saved_record(set, index));
}

bool saved_in_order(const struct saved_set *set, size_t index)
{
	struct address_range before, range;

	if (!index)
		return true;
	if (set->entry.type != CONSET_TYPE_IP)
		return *saved_record(set, index - 1) < *saved_record(set, index);

	before = range_at(set, index - 1);
	range = range_at(set, index);
	if (range_is_ipv4(before) != range_is_ipv4(range))
		return range_is_ipv4(before);
	return before.last < range.first;
}

uint64_t saved_deadline(uint64_t left, uint64_t now)
{
	if (left == CONSET_FOREVER)
		return left;
	return now + MIN(left, CONSET_FOREVER - 1 - now);
}

uint64_t saved_time_left(const struct saved_set *set, size_t index, uint64_t now)
{
	const uint64_t deadline = set->entry.ttl_ns ? *saved_data(set, index) : CONSET_FOREVER;

	if (deadline == CONSET_FOREVER)
		return deadline;
	/* Or a machine that boots in 1970 would turn ten minutes into decades. */
	now = MAX(now, set->time);
	return deadline > now ? MIN(deadline - now, CONSET_TTL_MAX) : 0;
}
