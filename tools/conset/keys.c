// SPDX-License-Identifier: GPL-2.0
/* add, remove and contains */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "bulk.h"
#include "keyfile/keyfile.h"
#include "keyfile/row.h"

#define KEY_USAGE \
	"A KEY is a number (42, 0x2a), an IPv4 address, a block (192.0.2.0/24) or a range (10-20).\n"
#define ADDRESS_USAGE \
	"In an ip set, it is an IPv4 or IPv6 address, a block, or a range (FIRST-LAST).\n"

static const char add_usage[] =
	"usage: conset add NAME KEY... [--ttl DURATION]\n\n"
	"Adds the keys. One that is there already is not an error.\n" KEY_USAGE ADDRESS_USAGE
	"\n  --ttl DURATION  in a set that expires keys, their life: 90, 90s, 10m, 12h, 7d or\n"
	"                  forever. A key that is present keeps the later deadline.\n";

static const char remove_usage[] =
	"usage: conset remove NAME KEY... [--if VALUE]\n\n"
	"Removes the keys. The exit status is 1 if any of them was not removed; in an ip set,\n"
	"if a KEY removed no address.\n" KEY_USAGE ADDRESS_USAGE
	"\n  --if VALUE   in a map, remove a key only if it has this value\n";

static const char contains_usage[] =
	"usage: conset contains NAME KEY... [--print]\n\n"
	"The exit status is 0 if the set has all of the keys, and 1 if not.\n"
	KEY_USAGE ADDRESS_USAGE
	"\n  --print   print each KEY that the set has all of, as it was given\n";

static const struct option add_options[] = {
	{ "ttl", required_argument, NULL, 't' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static const struct option remove_options[] = {
	{ "if", required_argument, NULL, 'i' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static const struct option contains_options[] = {
	{ "print", no_argument, NULL, 'p' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

/* Appends one item to a list of @keys, and merges nothing. Returns NULL or an error message. */
static const char *append_argument(const struct named_set *set, const char *text, struct keys *keys)
{
	struct ranges *const ranges = &keys->ranges;
	struct address_range addresses;
	struct range range;
	const char *cause;

	if (is_ip(set)) {
		cause = address_range_parse(text, &addresses);
		if (!cause)
			address_list_add(&keys->addresses, addresses);
		return cause;
	}
	cause = parse_range(text, &range) ?: check_range_size(range, set->entry.capacity);
	if (cause)
		return cause;
	ranges->at = grow(ranges->at, &ranges->room, ranges->count + 1, sizeof(range));
	ranges->at[ranges->count++] = range;
	ranges->keys += range.last - range.first + 1;
	return NULL;
}

/* Opens the set that the first operand names, and parses the other operands into @keys. */
static struct named_set take_set_and_keys(int argc, char **argv, int flags, struct keys *keys)
{
	char **operands = take_operands(argc, argv, 2, INT_MAX, "a name and at least one key");
	const struct named_set set = open_set(*operands, flags);

	while (*++operands) {
		const char *const cause = append_argument(&set, *operands, keys);

		if (cause)
			die("'%s': %s", QUOTED(*operands), cause);
	}
	return set;
}

static void free_keys(struct keys *keys)
{
	free(keys->ranges.at);
	free(keys->addresses.at);
}

/* Says whether @code succeeds on all of @keys, and frees them. */
static enum status run_on_all(const struct named_set *set, enum conset_op_code code,
			      struct keys *keys, bool *missed)
{
	const bool all = bulk_run(set, code, keys, missed) == count_keys(keys);

	free_keys(keys);
	return all ? STATUS_YES : STATUS_NO;
}

int cmd_add(int argc, char **argv)
{
	struct keys keys = { 0 };
	struct named_set set;
	uint64_t ttl_ns = 0;

	while (next_option(argc, argv, add_options, add_usage) != -1)
		ttl_ns = option_duration("ttl");
	set = take_set_and_keys(argc, argv, O_WRONLY, &keys);
	if (is_map(&set))
		die("'%s' is a map, so each key needs a value (use: conset store %s KEY VALUE)",
		    set.entry.name, set.entry.name);
	keys.ttl_ns = ttl_for(&set, ttl_ns);
	ranges_merge(&keys.ranges);
	address_list_merge(&keys.addresses);
	if (keys.ranges.keys > set.entry.capacity)
		die("these are more keys than the set's capacity of %llu", set.entry.capacity);
	bulk_add(&set, &keys);
	free_keys(&keys);
	return STATUS_YES;
}

int cmd_remove(int argc, char **argv)
{
	enum conset_op_code code;
	struct keys keys = { 0 };
	bool if_equal = false;
	struct named_set set;

	while (next_option(argc, argv, remove_options, remove_usage) != -1) {
		if (if_equal)
			die("remove takes one --if");
		if_equal = true;
		keys.expected = argument_value(optarg);
	}
	set = take_set_and_keys(argc, argv, if_equal ? O_RDWR : O_WRONLY, &keys);
	code = is_map(&set) ? CONSET_OP_ERASE : CONSET_OP_REMOVE;
	if (if_equal) {
		require_map(&set, "conset remove without --if");
		code = CONSET_OP_ERASE_IF_EQUAL;
	}
	/* Addresses stay apart: merged, one that is present would hide an absent neighbour. */
	ranges_merge(&keys.ranges);
	return run_on_all(&set, code, &keys, NULL);
}

int cmd_contains(int argc, char **argv)
{
	struct keys keys = { 0 };
	struct named_set set;
	enum status status;
	bool print = false;
	bool *missed;

	while (next_option(argc, argv, contains_options, contains_usage) != -1)
		print = true;
	set = take_set_and_keys(argc, argv, O_RDONLY, &keys);
	if (!print) {
		ranges_merge(&keys.ranges);
		return run_on_all(&set, lookup_code(&set), &keys, NULL);
	}

	missed = xcalloc(argc, sizeof(*missed));
	status = run_on_all(&set, lookup_code(&set), &keys, missed);
	for (int i = 0; optind + 1 + i < argc; i++)
		if (!missed[i])
			puts(argv[optind + 1 + i]);
	free(missed);
	return status;
}
