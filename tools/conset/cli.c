// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "common/duration.h"
#include "common/number.h"
#include "keyfile/row.h"

#define MAX_SECONDS (365 * 24 * 3600)

/* getopt_long() does not say which word held a bad short option. */
static const char *find_word(char **argv, const char *start)
{
	for (; *argv; argv++)
		if (!strncmp(*argv, start, strlen(start)))
			return *argv;
	return start;
}

int next_option(int argc, char **argv, const struct option *options, const char *usage)
{
	const int option = getopt_long(argc, argv, ":h", options, NULL);
	const char letter[] = { '-', (char)optopt, '\0' };
	const char *const word = argv[optind - 1];

	if (option == 'h') {
		fputs(usage, stdout);
		exit(STATUS_YES);
	}
	if (option == ':')
		die("%s needs a value (see: conset %s --help)", QUOTED(word), argv[0]);
	if (option == '?' && optopt >= '0' && optopt <= '9')
		die("'%s': %s", QUOTED(find_word(argv, letter)), NEGATIVE_CAUSE);
	if (option == '?')
		die("unknown option '%s' (see: conset %s --help)",
		    QUOTED(optopt && word[1] != '-' ? letter : word), argv[0]);
	return option;
}

void take_no_options(int argc, char **argv, const char *usage)
{
	static const struct option options[] = {
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};

	next_option(argc, argv, options, usage);
}

bool take_json_option(int argc, char **argv, const char *usage)
{
	static const struct option options[] = {
		{ "json", no_argument, NULL, 'j' },
		{ "help", no_argument, NULL, 'h' },
		{ 0 },
	};
	bool json = false;

	while (next_option(argc, argv, options, usage) != -1)
		json = true;
	return json;
}

char **take_operands(int argc, char **argv, int min, int max, const char *what)
{
	if (argc - optind < min || argc - optind > max)
		die("%s takes %s (see: conset %s --help)", argv[0], what, argv[0]);
	return argv + optind;
}

uint64_t option_u64(const char *name, uint64_t min, uint64_t max)
{
	uint64_t value;

	if (parse_u64(optarg, &value) || value < min || value > max)
		die("--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
		    name, min, max, QUOTED(optarg));
	return value;
}

/* Returns whether the option's argument is a number from 0 to @max. */
static bool parse_real(double max, double *value)
{
	char *end;

	*value = strtod(optarg, &end);
	return end != optarg && !*end && *value >= 0 && *value <= max;
}

double option_real(const char *name, double max)
{
	double value;

	if (!parse_real(max, &value))
		die("--%s takes a number from 0 to %g, not '%s'", name, max, QUOTED(optarg));
	return value;
}

static double parse_seconds(const char *name, bool may_be_zero)
{
	double seconds;

	if (!parse_real(MAX_SECONDS, &seconds) || (!seconds && !may_be_zero))
		die("--%s takes a number of seconds, %s %d, not '%s'", name,
		    may_be_zero ? "from 0 to" : "above 0 and up to", MAX_SECONDS, QUOTED(optarg));
	return seconds;
}

double option_seconds(const char *name)
{
	return parse_seconds(name, false);
}

double option_seconds_or_zero(const char *name)
{
	return parse_seconds(name, true);
}

uint64_t option_duration(const char *name)
{
	uint64_t ns;
	const char *const cause = parse_duration(optarg, &ns);

	if (cause)
		die("--%s '%s': %s", name, QUOTED(optarg), cause);
	return ns;
}

size_t option_choice(const char *kind, const char *const *choices, size_t count)
{
	char known[128] = "";
	size_t len = 0;

	for (size_t i = 0; i < count; i++) {
		if (!strcmp(optarg, choices[i]))
			return i;
		len += snprintf(known + len, sizeof(known) - len, " %s", choices[i]);
	}
	die("unknown %s '%s'; the %ss are:%s", kind, QUOTED(optarg), kind, known);
}

uint64_t argument_key(const char *text)
{
	struct range range;
	const char *const cause = parse_range(text, &range);

	if (cause && strchr(text, ':') != strrchr(text, ':'))
		die("'%s': only a set of --type ip holds IPv6, and it has no order and no values",
		    QUOTED(text));
	if (cause || range.first != range.last)
		die("'%s': %s", QUOTED(text), cause ?: "give one key, not a block or range");
	return range.first;
}

uint64_t argument_value(const char *text)
{
	uint64_t value;
	const char *const cause = parse_key(text, &value);

	if (cause)
		die("'%s': bad value: %s", QUOTED(text), cause);
	return value;
}

enum status status_of(enum verdict verdict)
{
	if (verdict == VERDICT_UNDECIDED)
		return STATUS_UNDECIDED;
	return verdict == VERDICT_VIOLATION ? STATUS_NO : STATUS_YES;
}
