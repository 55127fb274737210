// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a file of keys: refused with a message, or else disjoint ranges that fit. */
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
	assert(!ok || (keys == file->ranges.keys && keys <= file->capacity));
	free(file->ranges.at);
	return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct keyfile strict = { .capacity = KEYFILE_DEFAULT_CAPACITY, .notes = stdout };
	struct keyfile lenient = strict;
	const bool sound = scan(data, size, &strict);

	/* skip_bad must change nothing for a valid file, and must report an invalid one. */
	lenient.skip_bad = true;
	if (scan(data, size, &lenient))
		assert(sound ? !lenient.bad_lines && lenient.ranges.keys == strict.ranges.keys :
			       lenient.bad_lines);
	else
		assert(!sound);
	return 0;
}
