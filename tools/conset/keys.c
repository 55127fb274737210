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
	"usage: conset remove NAME KEY...\n\n"
	"Removes the keys. The exit status is 1 if any of them was not there.\n" KEY_USAGE;

static const char contains_usage[] =
	"usage: conset contains NAME KEY...\n\n"
	"Prints nothing. The exit status is 0 if the set has all of the keys, and 1 if not.\n"
	KEY_USAGE;

static struct range parse_argument(const char *text, uint64_t capacity)
{
	struct range range;
	const char *const cause = parse_range(text, &range) ?: check_range_size(range, capacity);

	if (cause)
		die("'%s': %s", QUOTED(text), cause);
	return range;
}

static int run_on_keys(int argc, char **argv, const char *usage, enum conset_op_code code)
{
	struct ranges keys = { 0 };
	struct named_set set;
	char **operands;
	bool all = true;

	take_no_options(argc, argv, usage);
	operands = take_operands(argc, argv, 2, INT_MAX, "a name and at least one key");
	set = open_set(*operands, code == CONSET_OP_CONTAINS ? O_RDONLY : O_WRONLY);
	while (*++operands)
		ranges_add(&keys, parse_argument(*operands, set.entry.capacity));
	ranges_merge(&keys);

	if (code != CONSET_OP_ADD)
		all = bulk_run(&set, code, &keys) == keys.keys;
	else if (keys.keys <= set.entry.capacity)
		bulk_add(&set, &keys);
	else
		die("these are more keys than the set's capacity of %llu", set.entry.capacity);
	free(keys.at);
	return all ? STATUS_YES : STATUS_NO;
}

int cmd_add(int argc, char **argv)
{
	return run_on_keys(argc, argv, add_usage, CONSET_OP_ADD);
}

int cmd_remove(int argc, char **argv)
{
	return run_on_keys(argc, argv, remove_usage, CONSET_OP_REMOVE);
}

int cmd_contains(int argc, char **argv)
{
	return run_on_keys(argc, argv, contains_usage, CONSET_OP_CONTAINS);
}
