// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/sort.h"
#include "format.h"
#include "named.h"

static const char usage[] =
	"usage: conset dump NAME [--format F]\n\n"
	"Prints the keys in ascending order, one a line, in a form that conset load reads.\n"
	"A map's lines are KEY VALUE.\n\n"
	FORMAT_USAGE;

/* Gets a record for each key: the key and, in a map, its value. The caller frees the array. */
static int dump_records(const struct named_set *set, uint64_t **records, size_t *count)
{
	struct conset_pair *pairs = NULL;
	int err;

	if (!is_map(set))
		return conset_dump(set->fd, records, count);
	err = conset_map_dump(set->fd, &pairs, count);
	*records = (uint64_t *)pairs;
	return err;
}

int cmd_dump(int argc, char **argv)
{
	const enum format format = take_format_option(argc, argv, usage);
	const char *const name = *take_operands(argc, argv, 1, 1, "one name");
	const struct named_set set = open_set(name, O_RDONLY);
	const size_t width = is_map(&set) ? 2 : 1;
	const char *const cause = memory_check(set.entry.size * width * sizeof(uint64_t));
	char text[ROW_TEXT_SIZE];
	uint64_t *records;
	size_t count;
	int err;

	if (cause)
		die("cannot dump '%s': %s", name, cause);

	/* All at once, so that a slow reader does not stretch the time that the dump covers. */
	err = dump_records(&set, &records, &count);
	if (err)
		die_on_set("dump", name, err);
	sort_records(records, count, width);

	for (size_t i = 0; i < count; i++) {
		const uint64_t *const key = records + i * width;

		if (puts(format_row(text, *key, is_map(&set) ? key + 1 : NULL, format)) == EOF)
			die("cannot write the output: %s", strerror(errno));
	}
	free(records);
	return STATUS_YES;
}
