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
};

static void print_usage(FILE *out)
{
	fputs("usage: conset COMMAND [OPTION]...\n"
	      "       conset --help | --version\n\n"
	      "Linearizable concurrent sets, kept in the kernel.\n\n", out);
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		fprintf(out, "  %-8s %s\n", commands[i].name, commands[i].summary);
	fputs("\nExamples:\n"
	      "  conset hammer --check\n"
	      "  conset hammer --algo lazy,lockfree --threads 16 --range 16 --updates 80 --check\n"
	      "  conset hammer --help\n\n"
	      "Exit status: 0 done or yes, 1 no (a violation), 2 an error, 3 undecided.\n", out);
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
