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
	"range (10-20). Comments, further columns and a header are skipped.\n"
	"For a map, a line starts with one key and its value, and a key's last line wins.\n\n"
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
static void fit_file_to_set(struct keyfile *file, const char *name)
{
	const struct named_set set = open_set(name, O_WRONLY);

	file->capacity = set.entry.capacity;
	file->with_values = is_map(&set);
	close(set.fd);
}

static void load_keys(const char *name, const struct keyfile *file, bool replace, bool reseed)
{
	const struct named_set set = open_set(name, O_WRONLY);
	const struct keys keys = { .ranges = file->ranges, .pairs = file->pairs };
	const uint64_t count = count_keys(&keys);

	if (is_map(&set) != file->with_values)
		die("'%s' was created again, with another type, while the file was read", name);
	if (replace) {
		bulk_replace(&set, &keys, reseed);
		fprintf(stderr, "conset: replaced the contents of '%s' with %" PRIu64 " key%s",
			name, count, plural(count));
	} else {
		const uint64_t added = bulk_add(&set, &keys), old = count - added;

		fprintf(stderr, "conset: added %" PRIu64 " key%s to '%s'", added, plural(added),
			name);
		if (old && is_map(&set))
			fprintf(stderr, ", and overwrote %" PRIu64 " value%s", old, plural(old));
		else if (old)
			fprintf(stderr, ", which had %" PRIu64 " already", old);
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

	fit_file_to_set(&file, operands[0]);
	read_file(operands[1], &file);
	load_keys(operands[0], &file, replace, reseed);
	free(file.ranges.at);
	free(file.pairs.at);
	return STATUS_YES;
}
