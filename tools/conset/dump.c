// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/number.h"
#include "format.h"
#include "named.h"

static const char usage[] =
	"usage: conset dump NAME [--format F]\n\n"
	"Prints the keys in ascending order, one a line, in a form that conset load reads.\n\n"
	FORMAT_USAGE;

static const struct option options[] = {
	{ "format", required_argument, NULL, 'f' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

int cmd_dump(int argc, char **argv)
{
	enum format format = FORMAT_DEC;
	char text[KEY_TEXT_SIZE];
	const char *name, *cause;
	struct named_set set;
	uint64_t *keys;
	size_t count;
	int err;

	while (next_option(argc, argv, options, usage) != -1)
		format = option_format();
	name = *take_operands(argc, argv, 1, 1, "one name");

	set = open_set(name, O_RDONLY);
	cause = memory_check(set.entry.size * sizeof(*keys));
	if (cause)
		die("cannot dump '%s': %s", name, cause);

	/* All at once, so that a slow reader does not stretch the time that the dump covers. */
	err = conset_dump(set.fd, &keys, &count);
	if (err)
		die_on_set("dump", name, err);
	sort_keys(keys, count);

	for (size_t i = 0; i < count; i++)
		if (puts(format_key(text, keys[i], format)) == EOF)
			die("cannot write the output: %s", strerror(errno));
	free(keys);
	return STATUS_YES;
}
