// SPDX-License-Identifier: GPL-2.0
/* add, remove and contains */
#include <limits.h>
#include <stdlib.h>

#include "bulk.h"
#include "keyfile/keyfile.h"
#include "keyfile/row.h"

#define KEY_USAGE \
	"A KEY is a number (42, 0x2a), an IPv4 address, a block (192.0.2.0/24) or a range (10-20).\n"

static const char add_usage[] =
	"usage: conset add NAME KEY...\n\n"
	"Adds the keys. One that is there already is not an error.\n" KEY_USAGE;

static const char remove_usage[] =
	"usage: conset remove NAME KEY... [--if VALUE]\n\n"
	"Removes the keys. The exit status is 1 if any of them was not removed.\n" KEY_USAGE
	"\n  --if VALUE   in a map, remove a key only if it has this value\n";

static const char contains_usage[] =
	"usage: conset contains NAME KEY...\n\n"
	"Prints nothing. The exit status is 0 if the set has all of the keys, and 1 if not.\n"
	KEY_USAGE;

static const struct option remove_options[] = {
	{ "if", required_argument, NULL, 'i' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static struct range parse_argument(const char *text, uint64_t capacity)
{
	struct range range;
	const char *const cause = parse_range(text, &range) ?: check_range_size(range, capacity);

	if (cause)
		die("'%s': %s", QUOTED(text), cause);
	return range;
}

/* Opens the set that the first operand names, and parses the other operands into @keys. */
static struct named_set take_set_and_keys(int argc, char **argv, int flags, struct keys *keys)
{
	char **operands = take_operands(argc, argv, 2, INT_MAX, "a name and at least one key");
	const struct named_set set = open_set(*operands, flags);

	while (*++operands)
		ranges_add(&keys->ranges, parse_argument(*operands, set.entry.capacity));
	ranges_merge(&keys->ranges);
	return set;
}

/* Says whether @code succeeds on all of @keys, and frees them. */
static enum status run_on_all(const struct named_set *set, enum conset_op_code code,
			      struct keys *keys)
{
	const bool all = bulk_run(set, code, keys) == count_keys(keys);

	free(keys->ranges.at);
	return all ? STATUS_YES : STATUS_NO;
}

int cmd_add(int argc, char **argv)
{
	struct keys keys = { 0 };
	struct named_set set;

	take_no_options(argc, argv, add_usage);
	set = take_set_and_keys(argc, argv, O_WRONLY, &keys);
	if (is_map(&set))
		die("'%s' is a map, so each key needs a value (use: conset store %s KEY VALUE)",
		    set.entry.name, set.entry.name);
	if (count_keys(&keys) > set.entry.capacity)
		die("these are more keys than the set's capacity of %llu", set.entry.capacity);
	bulk_add(&set, &keys);
	free(keys.ranges.at);
	return STATUS_YES;
}

int cmd_remove(int argc, char **argv)
{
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
	if (!if_equal)
		return run_on_all(&set, is_map(&set) ? CONSET_OP_ERASE : CONSET_OP_REMOVE, &keys);
	require_map(&set, "conset remove without --if");
	return run_on_all(&set, CONSET_OP_ERASE_IF_EQUAL, &keys);
}

int cmd_contains(int argc, char **argv)
{
	struct keys keys = { 0 };
	struct named_set set;

	take_no_options(argc, argv, contains_usage);
	set = take_set_and_keys(argc, argv, O_RDONLY, &keys);
	return run_on_all(&set, is_map(&set) ? CONSET_OP_LOOKUP : CONSET_OP_CONTAINS, &keys);
}
