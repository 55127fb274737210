// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "common/memory.h"
#include "contents.h"

struct reading {
	const struct named_set *set;
	struct contents contents;
	size_t room;
};

struct cursor {
	uint64_t key;
	struct conset_range_cursor range;
};

static uint64_t generation_of(const struct named_set *set)
{
	struct conset_info info;
	const int err = conset_get_info(set->fd, &info);

	if (err)
		die_on_set("dump", set->entry.name, err);
	return info.generation;
}

static size_t item_size(const struct reading *reading)
{
	return reading->contents.width * sizeof(*reading->contents.words);
}

/* Makes room for @more items, and for a page after them. */
static void make_room(struct reading *reading, size_t more)
{
	struct contents *const contents = &reading->contents;
	const char *const cause = memory_check(more * item_size(reading));

	if (cause)
		die("cannot dump '%s': %s", reading->set->entry.name, cause);
	reading->room = contents->count + more + CONSET_DUMP_MAX;
	contents->items = xreallocarray(contents->items, reading->room, item_size(reading));
}

/* Appends a page, and returns whether another may follow. */
static bool read_page(struct reading *reading, struct cursor *cursor)
{
	struct contents *const contents = &reading->contents;
	const int fd = reading->set->fd;
	size_t count;
	void *page;
	int more;

	if (reading->room - contents->count < CONSET_DUMP_MAX)
		make_room(reading, contents->count / 2);
	page = contents->words + contents->count * contents->width;
	if (is_ip(reading->set))
		more = conset_ip_dump_page(fd, &cursor->range, page, CONSET_DUMP_MAX, &count);
	else if (contents->width == 2)
		more = conset_map_dump_page(fd, &cursor->key, page, CONSET_DUMP_MAX, &count);
	else
		more = conset_dump_page(fd, &cursor->key, page, CONSET_DUMP_MAX, &count);
	if (more < 0)
		die_on_set("dump", reading->set->entry.name, more);
	contents->count += count;
	return more;
}

/* Stopping as soon as a replace is seen leaves the next attempt all the time until the next. */
static void read_once(struct reading *reading, bool may_stop)
{
	const uint64_t generation = generation_of(reading->set);
	struct contents *const contents = &reading->contents;
	struct cursor cursor = { 0 };
	bool more;

	contents->count = 0;
	do {
		more = read_page(reading, &cursor);
		contents->mixed = generation_of(reading->set) != generation;
	} while (more && !(contents->mixed && may_stop));
}

static size_t width_of(const struct named_set *set, bool timed)
{
	if (is_ip(set))
		return sizeof(struct conset_timed_range) / sizeof(uint64_t);
	return is_map(set) || (timed && expires_keys(set)) ? 2 : 1;
}

struct contents read_contents(const struct named_set *set, bool timed)
{
	struct reading reading = { .set = set, .contents.width = width_of(set, timed) };
	int attempts_left = CONTENTS_ATTEMPTS;

	make_room(&reading, set->entry.size);
	do {
		attempts_left--;
		read_once(&reading, attempts_left);
	} while (reading.contents.mixed && attempts_left);
	return reading.contents;
}
