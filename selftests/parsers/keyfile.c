// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a set's or a map's file: refused with a message, or else distinct keys that fit. */
#include "keyfile/keyfile.h"
#include "input.h"

static bool scan(const uint8_t *data, size_t size, struct keyfile *file)
{
	struct lines *lines = lines_of(data, size);
	const bool ok = keyfile_scan(lines, file);
	uint64_t keys = 0;

	close_lines(lines, ok);
	for (size_t i = 0; ok && i < file->ranges.count; i++) {
		const struct range *const range = &file->ranges.at[i];

		assert(range->first <= range->last && (!i || range[-1].last < range->first));
		keys += range->last - range->first + 1;
	}
	for (size_t i = 1; ok && i < file->pairs.count; i++)
		assert(file->pairs.at[i - 1].key < file->pairs.at[i].key);
	assert(!ok || (keys == file->ranges.keys && keys + file->pairs.count <= file->capacity));
	assert(file->with_values ? !file->ranges.count : !file->pairs.count);
	keyfile_free(file);
	return ok;
}

static void scan_both_ways(const uint8_t *data, size_t size, bool with_values)
{
	struct keyfile strict = {
		.capacity = KEYFILE_DEFAULT_CAPACITY,
		.with_values = with_values,
		/* The size picks the options, so that an input is still a plain file. */
		.column = size % 4 == 3 ? 1 + size / 4 % 2 : 0,
		.last_column = size % 16 == 3 && !with_values ? 2 : 0,
		.notes = stdout,
	};
	struct keyfile lenient = strict;
	const bool sound = scan(data, size, &strict);

	/* skip_bad must change nothing for a valid file, and must report an invalid one. */
	lenient.skip_bad = true;
	if (!scan(data, size, &lenient))
		assert(!sound);
	else if (!sound)
		assert(lenient.bad_lines);
	else
		assert(!lenient.bad_lines && lenient.ranges.keys == strict.ranges.keys &&
		       lenient.pairs.count == strict.pairs.count);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	scan_both_ways(data, size, false);
	scan_both_ways(data, size, true);
	return 0;
}
