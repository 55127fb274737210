// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli.h"
#include "common/number.h"

#define CACHE_LINE 64
#define MAX_SECONDS (365 * 24 * 3600)

void die(const char *format, ...)
{
	va_list args;

	fflush(stdout);
	fputs("conset: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	exit(STATUS_ERROR);
}

void *xcalloc(size_t count, size_t size)
{
	size_t bytes;
	void *block;

	if (__builtin_mul_overflow(count, size, &bytes) ||
	    posix_memalign(&block, CACHE_LINE, bytes))
		die("out of memory");
	return memset(block, 0, bytes);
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
	if (option == '?')
		die("unknown option '%s' (see: conset %s --help)",
		    QUOTED(optopt && strncmp(word, "--", 2) ? letter : word), argv[0]);
	return option;
}

uint64_t option_u64(const char *name, uint64_t min, uint64_t max)
{
	uint64_t value;

	if (parse_u64(optarg, &value) || value < min || value > max)
		die("--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'",
		    name, min, max, QUOTED(optarg));
	return value;
}

double option_seconds(const char *name)
{
	char *end;
	const double seconds = strtod(optarg, &end);

	if (*end || !(seconds > 0 && seconds <= MAX_SECONDS))
		die("--%s takes a number of seconds, above 0 and up to %d, not '%s'",
		    name, MAX_SECONDS, QUOTED(optarg));
	return seconds;
}
