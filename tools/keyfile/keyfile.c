// SPDX-License-Identifier: GPL-2.0
/* Chooses a file's reader, and then merges, subtracts and counts what it found. */
#include <stdlib.h>

#include "addresses.h"
#include "common/fatal.h"
#include "common/memory.h"
#include "keys.h"
#include "report.h"

static void merge(struct keyfile *file)
{
	ranges_merge(&file->ranges);
	pairs_merge(&file->pairs);
	address_list_merge(&file->addresses);
	if (!file->except)
		return;
	ranges_subtract(&file->ranges, &file->except->ranges);
	pairs_subtract(&file->pairs, &file->except->ranges);
	address_list_subtract(&file->addresses, &file->except->addresses);
}

bool keyfile_scan(struct lines *lines, struct keyfile *file)
{
	const uint64_t earlier_bad_lines = file->bad_lines;
	const unsigned long last_line = file->with_addresses || file->all ?
		scan_addresses(lines, file) : scan_keys(lines, file);

	report_bad_lines(file, earlier_bad_lines);
	if (lines_error(lines)) {
		lines_blame_gzip(lines);
		return false;
	}
	file->lines_read += lines_number(lines);
	merge(file);
	return check_capacity(lines, file, last_line);
}

uint64_t keyfile_entries(const struct keyfile *file)
{
	if (file->with_addresses)
		return file->addresses.count ? file->addresses_read : 0;
	return file->ranges.keys + file->pairs.count;
}

void keyfile_free(struct keyfile *file)
{
	free(file->ranges.at);
	free(file->pairs.at);
	free(file->addresses.at);
}

bool keyfile_read(struct lines *lines, struct key_list *list)
{
	struct keyfile file = { .capacity = KEYFILE_DEFAULT_CAPACITY, .notes = stderr };
	bool ok = keyfile_scan(lines, &file);
	const char *const cause = ok ? memory_check(file.ranges.keys * sizeof(*list->keys)) : NULL;

	if (cause) {
		lines_fail_at(lines, lines_number(lines), NULL, cause);
		ok = false;
	}
	*list = (struct key_list){ 0 };
	if (ok)
		list->keys = xreallocarray(NULL, file.ranges.keys, sizeof(*list->keys));
	for (size_t i = 0; ok && i < file.ranges.count; i++) {
		const struct range range = file.ranges.at[i];

		for (uint64_t offset = 0; offset <= range.last - range.first; offset++)
			list->keys[list->count++] = range.first + offset;
	}
	free(file.ranges.at);
	return ok;
}
