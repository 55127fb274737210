// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bulk.h"
#include "common/number.h"
#include "keyfile/keyfile.h"
#include "progress.h"

static const char usage[] =
	"usage: conset load NAME FILE... [OPTION]...\n\n"
	"Adds the keys of the files, once it has read and checked them all. A file may be\n"
	"gzipped, and - is standard input. Comments and headers are skipped.\n"
	"For a set, a line starts with a number (42, 0x2a), an IPv4 address, a block\n"
	"(192.0.2.0/24) or a range (10-20).\n"
	"For a map, a line starts with one key and its value, and a key's last line wins.\n"
	"For an ip set, a line has an IPv4 or IPv6 address, block or range anywhere in it.\n\n"
	"  --replace       make them the set's only keys, in one atomic step\n"
	"  --reseed        with --replace, also give a hash set new secrets\n"
	"  --except FILE   leave out the keys of this file; may be repeated\n"
	"  --column N|N-M  the key's column, from 1, or those of a first and a last key\n"
	"  --all           take every address on a line\n"
	"  --min N         refuse fewer entries (default: 1 to replace an ip set, otherwise 0)\n"
	"  --ttl DURATION  in a set that expires keys, their life, such as 90, 10m or forever\n"
	"  --skip-bad      report bad lines and load the rest\n";

static const struct option options[] = {
	{ "replace", no_argument, NULL, 'r' },
	{ "reseed", no_argument, NULL, 'e' },
	{ "except", required_argument, NULL, 'x' },
	{ "column", required_argument, NULL, 'c' },
	{ "all", no_argument, NULL, 'a' },
	{ "min", required_argument, NULL, 'm' },
	{ "ttl", required_argument, NULL, 't' },
	{ "skip-bad", no_argument, NULL, 's' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

struct request {
	const char *name;
	char **paths, **except_paths;	/* each ends with NULL */
	bool replace, reseed, min_given;
	uint64_t min;
	uint64_t ttl_ns;
};

/* Returns 0 unless *text starts with a column's number, which it then skips. */
static unsigned int take_column(const char **text)
{
	const unsigned long column = strtoul(*text, NULL, 10);
	const size_t len = strspn(*text, DIGITS);

	*text += len;
	return len && column <= LINE_MAX_BYTES ? column : 0;
}

static void option_columns(struct keyfile *file)
{
	const char *rest = optarg;
	unsigned int last;

	file->column = take_column(&rest);
	last = file->column;
	if (*rest == '-') {
		rest++;
		last = take_column(&rest);
	}
	if (*rest || !file->column || last < file->column)
		die("--column takes N, or N-M with M above N, from 1 to %d, not '%s'",
		    LINE_MAX_BYTES, QUOTED(optarg));
	file->last_column = last == file->column ? 0 : last;
}

static int count_stdin(char **paths)
{
	int count = 0;

	for (; *paths; paths++)
		count += !strcmp(*paths, "-");
	return count;
}

/* The options that say how to read the files go to @file. */
static struct request parse_request(int argc, char **argv, struct keyfile *file)
{
	struct request request = { .except_paths = xcalloc(argc, sizeof(char *)) };
	char **operands, **except_path = request.except_paths;
	int option;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		if (option == 'x')
			*except_path++ = optarg;
		else if (option == 'c')
			option_columns(file);
		else if (option == 'm')
			request.min = option_u64("min", 0, UINT64_MAX);
		else if (option == 't')
			request.ttl_ns = option_duration("ttl");
		request.min_given |= option == 'm';
		request.replace |= option == 'r';
		request.reseed |= option == 'e';
		file->all |= option == 'a';
		file->skip_bad |= option == 's';
	}
	operands = take_operands(argc, argv, 2, INT_MAX,
				 "a name and a file or several, or - for standard input");
	request.name = operands[0];
	request.paths = operands + 1;

	if (request.reseed && !request.replace)
		die("--reseed needs --replace, since new secrets come with new contents");
	if (file->all && file->column)
		die("give --all or --column, not both");
	if (count_stdin(request.paths) + count_stdin(request.except_paths) > 1)
		die("standard input can be read only once, so give - once");
	return request;
}

/* Called before the slow reading of the files, so a wrong name or a lack of access fails early. */
static void fit_file_to_set(struct keyfile *file, const struct request *request)
{
	const struct named_set set = open_set(request->name, O_WRONLY);

	if (is_map(&set) && (file->all || file->last_column))
		die("'%s' is a map, whose lines have one key and its value, so it takes no %s",
		    request->name, file->all ? "--all" : "--column N-M");
	ttl_for(&set, request->ttl_ns);
	file->capacity = set.entry.capacity;
	file->with_values = is_map(&set);
	file->with_addresses = is_ip(&set);
	close(set.fd);
}

static void show_line(uint64_t line)
{
	progress_show("line %" PRIu64, line);
}

/* An error message ends with @remark. */
static void read_files(char **paths, struct keyfile *file, const char *remark)
{
	file->notes = stderr;
	file->progress = show_line;
	for (; *paths; paths++) {
		struct lines *const lines = open_input(*paths);
		const bool ok = keyfile_scan(lines, file);

		progress_erase();
		if (!ok)
			die("%s%s", lines_error(lines), remark);
		lines_close(lines);
	}
}

/* A failed download is often an empty or a short file, and must not wipe a blocklist. */
static void require_entries(const struct request *request, const struct keyfile *file)
{
	const uint64_t entries = keyfile_entries(file);
	const char *const after = *request->except_paths ? " after --except" : "";

	if (entries < request->min)
		die("'%s' is unchanged: the load has %" PRIu64 " entr%s%s, and --min asks for %"
		    PRIu64, request->name, entries, entries == 1 ? "y" : "ies", after,
		    request->min);
	if (!entries && !request->min_given && request->replace && file->with_addresses)
		die("'%s' is unchanged: the load is empty%s (to empty the set, give --min 0)",
		    request->name, after);
}

static void load_keys(const struct request *request, const struct keyfile *file)
{
	const char *const name = request->name;
	const struct named_set set = open_set(name, O_WRONLY);
	const struct keys keys = {
		.ranges = file->ranges,
		.pairs = file->pairs,
		.addresses = file->addresses,
		.ttl_ns = ttl_for(&set, request->ttl_ns),
	};
	const uint64_t count = count_keys(&keys);

	if (is_map(&set) != file->with_values || is_ip(&set) != file->with_addresses)
		die("'%s' was created again, with another type, while the file was read", name);
	if (request->replace) {
		bulk_replace(&set, &keys, request->reseed);
		fprintf(stderr, "conset: replaced the contents of '%s' with %" PRIu64 " %s%s",
			name, count, unit_of(&set), plural(count));
	} else {
		const uint64_t added = bulk_add(&set, &keys), old = count - added;

		fprintf(stderr, "conset: added %" PRIu64 " %s%s to '%s'", added, unit_of(&set),
			plural(added), name);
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
	struct keyfile file = { 0 }, except = { .capacity = UINT64_MAX };
	const struct request request = parse_request(argc, argv, &file);

	fit_file_to_set(&file, &request);
	/* An allowlist has a layout of its own, and a line skipped there would block someone. */
	except.with_addresses = file.with_addresses;
	read_files(request.except_paths, &except,
		   " (in a file of --except, to which no other option applies)");
	file.except = *request.except_paths ? &except : NULL;
	read_files(request.paths, &file, "");
	require_entries(&request, &file);
	keyfile_free(&except);

	load_keys(&request, &file);
	keyfile_free(&file);
	free(request.except_paths);
	return STATUS_YES;
}
