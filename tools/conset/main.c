// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli.h"
#include "version.h"

static const struct command {
	const char *name;
	int (*run)(int argc, char **argv);
	const char *summary;
} commands[] = {
	{ "hammer", cmd_hammer, "run many threads against a set, time them and check the results" },
	{ "check", cmd_check, "decide whether a recorded history is linearizable" },
	{ "algos", cmd_algos, "list the algorithms" },
	{ "create", cmd_create, "create a named set, map or set of IP addresses" },
	{ "raise", cmd_raise, "raise its capacity" },
	{ "destroy", cmd_destroy, "destroy one" },
	{ "list", cmd_list, "list the named sets" },
	{ "info", cmd_info, "describe one" },
	{ "add", cmd_add, "add keys" },
	{ "remove", cmd_remove, "remove keys" },
	{ "contains", cmd_contains, "test for keys" },
	{ "lookup", cmd_lookup, "print a key's value in a map" },
	{ "store", cmd_store, "give a key a value, or do so on a condition" },
	{ "prev", cmd_prev, "print the largest key up to a given one" },
	{ "next", cmd_next, "print the smallest key, or the first from a given one" },
	{ "pop", cmd_pop, "remove and print that key, or wait for one" },
	{ "clear", cmd_clear, "remove all keys" },
	{ "load", cmd_load, "add the keys of files, or replace the set's with them" },
	{ "dump", cmd_dump, "print all keys" },
	{ "save", cmd_save, "print whole sets, with their parameters" },
	{ "restore", cmd_restore, "bring back the sets of a save" },
};

static void print_usage(FILE *out)
{
	fputs("usage: conset COMMAND [ARGUMENT]...\n"
	      "       conset --help | --version\n\n"
	      "Linearizable concurrent sets and maps, kept in the kernel.\n\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(out, "  %-9s %s\n", commands[i].name, commands[i].summary);
	fputs("\nExamples:\n"
	      "  conset create bad --type ip && conset load bad blocklist.txt\n"
	      "  conset contains bad 192.0.2.1 && echo blocked\n"
	      "  conset create bans --type ip --ttl 10m && conset add bans 2001:db8::/48\n"
	      "  conset create hits --type map && conset store hits 192.0.2.1 17\n"
	      "  conset hammer --algo lazy,lockfree --threads 16 --range 16 --updates 80 --check\n"
	      "  conset load --help\n\n"
	      "Exit status: 0 done or yes, 1 no (an absent key, a failed condition, a violation),\n"
	      "2 an error, 3 undecided.\n", out);
}

static int dispatch(int argc, char **argv)
{
	const char *const name = argv[0];

	if (!strcmp(name, "--help") || !strcmp(name, "-h") || !strcmp(name, "help")) {
		print_usage(stdout);
		return STATUS_YES;
	}
	if (!strcmp(name, "--version")) {
		puts("conset " CONSET_VERSION);
		return STATUS_YES;
	}
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i].name))
			return commands[i].run(argc, argv);

	fprintf(stderr, "conset: unknown command '%s'; the commands are:", QUOTED(name));
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(stderr, " %s", commands[i].name);
	fputc('\n', stderr);
	return STATUS_ERROR;
}

int main(int argc, char **argv)
{
	int status;

	if (argc < 2) {
		print_usage(stderr);
		return STATUS_ERROR;
	}
	status = dispatch(argc - 1, argv + 1);
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the output: %s", strerror(errno));
	return status;
}
