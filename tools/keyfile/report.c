// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

#include "common/memory.h"
#include "common/quote.h"
#include "report.h"

#define MAX_BAD_LINES_SHOWN 10

#define BLOCKS_ADVICE " (a set of --type ip stores IPv4 blocks whole)"

void set_place(struct place *place, unsigned long number, const char *text)
{
	place->number = number;
	*(char *)mempcpy(place->text, text, strnlen(text, sizeof(place->text) - 1)) = '\0';
}

void report_note(const struct lines *lines, const struct keyfile *file, unsigned long number,
		 const char *text, const char *remark)
{
	if (file->notes)
		fprintf(file->notes, "conset: %s:%lu: '%s': %s\n", lines_name(lines), number,
			QUOTED(text), remark);
}

bool skip_bad_line(struct lines *lines, struct keyfile *file)
{
	if (!file->skip_bad)
		return false;
	if (file->bad_lines++ < MAX_BAD_LINES_SHOWN && file->notes)
		fprintf(file->notes, "conset: skipped %s\n", lines_error(lines));
	lines_resume(lines);
	return true;
}

void report_bad_lines(const struct keyfile *file, uint64_t earlier)
{
	const uint64_t reported = MAX(earlier, MAX_BAD_LINES_SHOWN);

	if (file->bad_lines > reported && file->notes)
		fprintf(file->notes, "conset: skipped %" PRIu64 " more bad lines\n",
			file->bad_lines - reported);
}

bool may_append(struct lines *lines, size_t count, size_t size)
{
	const char *const cause = memory_check_append(count, size);

	return !cause || lines_fail(lines, NULL, cause);
}

const char *check_range_size(struct range range, uint64_t capacity)
{
	static char cause[128];

	if (range.last - range.first < capacity)
		return NULL;
	snprintf(cause, sizeof(cause), "more keys than the set's capacity of %" PRIu64 "%s",
		 capacity, range.last <= UINT32_MAX ? BLOCKS_ADVICE : "");
	return cause;
}

static bool holds_ipv4_blocks(const struct ranges *ranges)
{
	return ranges->keys > 2 * ranges->merged &&
	       ranges->at[ranges->merged - 1].last <= UINT32_MAX;
}

bool check_capacity(struct lines *lines, const struct keyfile *file, unsigned long number)
{
	char cause[192];

	if (file->ranges.keys + file->pairs.merged + file->addresses.merged <= file->capacity)
		return true;
	snprintf(cause, sizeof(cause),
		 "by this line the file has more %s than the set's capacity of %" PRIu64 "%s",
		 file->with_addresses ? "ranges" : "keys", file->capacity,
		 holds_ipv4_blocks(&file->ranges) ? BLOCKS_ADVICE : "");
	return lines_fail_at(lines, number, NULL, cause);
}
