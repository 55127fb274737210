// SPDX-License-Identifier: GPL-2.0
/* lookup and store */
#include <stdio.h>

#include "format.h"
#include "named.h"

static const char lookup_usage[] =
	"usage: conset lookup NAME KEY [--format F]\n\n"
	"Prints the key's value in a map. The exit status is 1 if the key is absent.\n\n"
	FORMAT_USAGE;

static const char store_usage[] =
	"usage: conset store NAME KEY VALUE [--if-absent | --if VALUE]\n\n"
	"Gives the key this value in a map. A VALUE is written as a key is: 42, 0x2a, 192.0.2.1.\n"
	"A condition is tested in the same atomic step. If it fails, the exit status is 1.\n\n"
	"  --if-absent  only if the map lacks the key\n"
	"  --if VALUE   only if the key has that value\n";

static const struct option store_options[] = {
	{ "if-absent", no_argument, NULL, 'a' },
	{ "if", required_argument, NULL, 'i' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

int cmd_lookup(int argc, char **argv)
{
	const enum format format = take_format_option(argc, argv, lookup_usage);
	char **const operands = take_operands(argc, argv, 2, 2, "a name and one key");
	const uint64_t key = argument_key(operands[1]);
	const struct named_set set = open_set(operands[0], O_RDONLY);
	char text[KEY_TEXT_SIZE];
	uint64_t value;
	int found;

	require_map(&set, "conset contains");
	found = conset_map_lookup(set.fd, key, &value);
	if (found < 0)
		die_on_set("read", set.entry.name, found);
	if (found)
		puts(format_key(text, value, format));
	return found ? STATUS_YES : STATUS_NO;
}

int cmd_store(int argc, char **argv)
{
	struct conset_call call = { .code = CONSET_OP_STORE };
	struct named_set set;
	char **operands;
	int option, ret;

	while ((option = next_option(argc, argv, store_options, store_usage)) != -1) {
		if (call.code != CONSET_OP_STORE)
			die("store takes one condition: --if-absent, or --if VALUE");
		call.code = option == 'a' ? CONSET_OP_INSERT : CONSET_OP_CMPXCHG;
		call.expected = option == 'a' ? 0 : argument_value(optarg);
	}
	operands = take_operands(argc, argv, 3, 3, "a name, a key and a value");
	call.key = argument_key(operands[1]);
	call.value = argument_value(operands[2]);

	/* A comparison tells about the value, so it needs read access. */
	set = open_set(operands[0], call.code == CONSET_OP_CMPXCHG ? O_RDWR : O_WRONLY);
	require_map(&set, "conset add");
	ret = conset_call(set.fd, &call, 0);
	if (ret < 0)
		die_on_set("store in", set.entry.name, ret);
	return ret & CONSET_CHANGED ? STATUS_YES : STATUS_NO;
}
