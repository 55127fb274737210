// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

#include "bulk.h"
#include "keyfile/keyfile.h"
#include "common/number.h"
#include "progress.h"

static const char usage[] =
	"usage: conset load NAME FILE|- [OPTION]...\n\n"
	"Adds the keys of a file, or of standard input, once it has read and checked them all.\n"
	"A line starts with a number (42, 0x2a), an IPv4 address, a block (192.0.2.0/24) or a\n"
	"range (10-20). Comments, further columns and a header are skipped.\n\n"
	"  --replace    make them the set's only keys, in one atomic step\n"
	"  --reseed     with --replace, also give a hash set new secrets\n"
	"  --skip-bad   report bad lines and load the rest\n";

static const struct option options[] = {
	{ "replace", no_argument, NULL, 'r' },
	{ "reseed", no_argument, NULL, 'e' },
	{ "skip-bad", no_argument, NULL, 's' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static void show_line(uint64_t line)
{
	progress_show("line %" PRIu64, line);
}

static void read_file(const char *path, struct keyfile *file)
{
	struct lines *const lines = open_input(path);
	const bool ok = keyfile_scan(lines, file);

	progress_erase();
	if (!ok)
		die("%s", lines_error(lines));
	lines_close(lines);
}

/* Called before the slow reading of the file, so a wrong name or a lack of access fails early. */
static uint64_t capacity_of(const char *name)
{
	const struct named_set set = open_set(name, O_WRONLY);

	close(set.fd);
	return set.entry.capacity;
}

static void load_keys(const char *name, const struct keyfile *file, bool replace, bool reseed)
{
	const struct named_set set = open_set(name, O_WRONLY);
	const uint64_t count = file->ranges.keys;

	if (replace) {
		bulk_replace(&set, &file->ranges, reseed);
		fprintf(stderr, "conset: replaced the contents of '%s' with %" PRIu64 " key%s",
			name, count, plural(count));
	} else {
		const uint64_t added = bulk_add(&set, &file->ranges);

		fprintf(stderr, "conset: added %" PRIu64 " key%s to '%s'", added, plural(added),
			name);
		if (added < count)
			fprintf(stderr, ", which had %" PRIu64 " already", count - added);
	}
	if (file->bad_lines)
		fprintf(stderr, "; skipped %" PRIu64 " bad line%s", file->bad_lines,
			plural(file->bad_lines));
	fputc('\n', stderr);
}

int cmd_load(int argc, char **argv)
{
	struct keyfile file = { .notes = stderr, .progress = show_line };
	bool replace = false, reseed = false;
	char **operands;
	int option;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		replace |= option == 'r';
		reseed |= option == 'e';
		file.skip_bad |= option == 's';
	}
	operands = take_operands(argc, argv, 2, 2, "a name and a file, or - for standard input");
	if (reseed && !replace)
		die("--reseed needs --replace, since new secrets come with new contents");

	file.capacity = capacity_of(operands[0]);
	read_file(operands[1], &file);
	load_keys(operands[0], &file, replace, reseed);
	free(file.ranges.at);
	return STATUS_YES;
}
