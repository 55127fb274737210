// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "common/memory.h"
#include "contents.h"

#define MAX_ATTEMPTS 16

static uint64_t generation_of(const struct named_set *set)
{
	struct conset_info info;
	const int err = conset_get_info(set->fd, &info);

	if (err)
		die_on_set("dump", set->entry.name, err);
	return info.generation;
}

static int dump_once(const struct named_set *set, struct contents *contents)
{
	if (is_ip(set))
		return conset_ip_dump(set->fd, &contents->ranges, &contents->count);
	if (is_map(set))
		return conset_map_dump(set->fd, &contents->pairs, &contents->count);
	if (contents->width == 2)
		return conset_dump_timed(set->fd, &contents->pairs, &contents->count);
	return conset_dump(set->fd, &contents->words, &contents->count);
}

struct contents read_contents(const struct named_set *set, bool timed)
{
	struct contents contents = { .width = is_map(set) || (timed && expires_keys(set)) ? 2 : 1 };
	const size_t size = is_ip(set) ? sizeof(*contents.ranges) :
					 contents.width * sizeof(*contents.words);
	const char *const cause = memory_check(set->entry.size * size);
	int attempts = 0;

	if (cause)
		die("cannot dump '%s': %s", set->entry.name, cause);
	do {
		const uint64_t generation = generation_of(set);
		int err;

		free(contents.items);
		err = dump_once(set, &contents);
		if (err)
			die_on_set("dump", set->entry.name, err);
		contents.mixed = generation_of(set) != generation;
	} while (contents.mixed && ++attempts < MAX_ATTEMPTS);
	return contents;
}
