// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/address.h"
#include "common/clock.h"
#include "common/sort.h"
#include "contents.h"
#include "format.h"

static const char usage[] =
	"usage: conset dump NAME [--format F] [--time-left]\n\n"
	"Prints the keys in ascending order, one a line, in a form that conset load reads.\n"
	"A map's lines are KEY VALUE. An ip set's addresses are merged, and IPv4 comes first.\n\n"
	FORMAT_USAGE
	"               for an ip set: cidr (the default), the fewest blocks; or range, FIRST-LAST\n"
	"  --time-left  follow each key with its seconds to live, such as 598s, or with forever\n";

static const struct option options[] = {
	{ "format", required_argument, NULL, 'f' },
	{ "time-left", no_argument, NULL, 't' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

struct style {
	enum format format;
	bool timed;
};

/* The seconds to print, rounded up so that a live key never shows 0; or 0 to print none. */
static uint64_t seconds_left(struct style style, uint64_t ttl_ns)
{
	if (!style.timed)
		return 0;
	return ttl_ns == CONSET_FOREVER ? CONSET_FOREVER : (ttl_ns - !!ttl_ns) / NS_PER_SECOND + 1;
}

static void print_line(const char *text, uint64_t seconds)
{
	int ret;

	if (!seconds)
		ret = puts(text);
	else if (seconds == CONSET_FOREVER)
		ret = printf("%s forever\n", text);
	else
		ret = printf("%s %" PRIu64 "s\n", text, seconds);
	if (ret < 0)
		die("cannot write the output: %s", strerror(errno));
}

static void print_keys(const struct named_set *set, const struct contents *contents,
		       struct style style)
{
	char text[ROW_TEXT_SIZE];

	sort_records(contents->words, contents->count, contents->width);
	for (size_t i = 0; i < contents->count; i++) {
		const uint64_t *const key = contents->words + i * contents->width;

		print_line(format_row(text, *key, is_map(set) ? key + 1 : NULL, style.format),
			   style.timed ? seconds_left(style, key[1]) : 0);
	}
}

static void print_range(struct address_range range, enum format format, uint64_t seconds)
{
	char text[ADDRESS_TEXT_SIZE];
	struct address_range block;

	if (format == FORMAT_RANGE) {
		print_line(address_range_format(range, text), seconds);
		return;
	}
	while (address_next_block(&range, &block))
		print_line(address_block_format(block, text), seconds);
}

/* The kernel keeps ranges that touch apart if their deadlines differ, which may not show. */
static void print_ranges(const struct contents *contents, struct style style)
{
	const struct conset_timed_range *item = contents->ranges;
	const struct conset_timed_range *const end = item + contents->count;

	while (item < end) {
		const uint64_t seconds = seconds_left(style, item->ttl_ns);
		struct address_range range = address_range_from(&item->range);

		for (item++; item < end && seconds_left(style, item->ttl_ns) == seconds; item++) {
			const struct address_range next = address_range_from(&item->range);

			if (next.first - 1 != range.last ||
			    range_is_ipv4(next) != range_is_ipv4(range))
				break;
			range.last = next.last;
		}
		print_range(range, style.format, seconds);
	}
}

static void check_style(const struct named_set *set, struct style style)
{
	if (is_ip(set) && !is_for_ranges(style.format))
		die("'%s' is an ip set, whose formats are: cidr range", set->entry.name);
	if (!is_ip(set) && is_for_ranges(style.format))
		die("'%s' is not an ip set, so its formats are: dec hex ipv4", set->entry.name);
	if (style.timed && !expires_keys(set))
		die("'%s' does not expire keys; --time-left needs a set created with --ttl",
		    set->entry.name);
}

int cmd_dump(int argc, char **argv)
{
	struct style style = { FORMAT_DEC, false };
	bool format_given = false;
	struct contents contents;
	struct named_set set;
	int option;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		if (option == 'f')
			style.format = option_any_format();
		format_given |= option == 'f';
		style.timed |= option == 't';
	}
	set = open_set(*take_operands(argc, argv, 1, 1, "one name"), O_RDONLY);
	if (is_ip(&set) && !format_given)
		style.format = FORMAT_CIDR;
	check_style(&set, style);

	/* All at once, so that a slow reader does not stretch the time that the dump covers. */
	contents = read_contents(&set, style.timed);
	if (contents.mixed)
		fprintf(stderr, "conset: '%s' kept being replaced, so this may mix its versions\n",
			set.entry.name);
	if (is_ip(&set))
		print_ranges(&contents, style);
	else
		print_keys(&set, &contents, style);
	free(contents.items);
	return STATUS_YES;
}
