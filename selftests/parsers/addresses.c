// SPDX-License-Identifier: GPL-2.0
/* Any bytes as an ip set's file: refused with a message, or else ranges whose dump loads back. */
#include <string.h>

#include "keyfile/keyfile.h"
#include "input.h"

static bool scan(const void *data, size_t size, struct keyfile *file)
{
	struct lines *const lines = lines_of(data, size);
	const bool ok = keyfile_scan(lines, file);

	close_lines(lines, ok);
	return ok;
}

static bool same_ranges(const struct address_list *a, const struct address_list *b)
{
	return a->count == b->count &&
	       (!a->count || !memcmp(a->at, b->at, a->count * sizeof(*a->at)));
}

static void check_dump(const struct address_list *list)
{
	struct keyfile again = { .capacity = list->count, .with_addresses = true };
	char *text, range[ADDRESS_TEXT_SIZE];
	size_t len;
	FILE *const out = open_memstream(&text, &len);

	for (size_t i = 0; i < list->count; i++)
		fprintf(out, "%s\n", address_range_format(list->at[i], range));
	fclose(out);
	if (!scan(text, len, &again) || !same_ranges(list, &again.addresses))
		abort();
	keyfile_free(&again);
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* The size picks the options, so that an input is still a plain file. */
	struct keyfile strict = {
		.capacity = KEYFILE_DEFAULT_CAPACITY,
		.with_addresses = size % 8 != 1,
		.all = size % 4 == 1,
		.column = size % 4 == 3,
		.last_column = size % 8 == 3 ? 2 : 0,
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
		assert(!lenient.bad_lines && same_ranges(&strict.addresses, &lenient.addresses));
	if (sound && strict.addresses.count)
		check_dump(&strict.addresses);
	keyfile_free(&strict);
	keyfile_free(&lenient);
	return 0;
}
