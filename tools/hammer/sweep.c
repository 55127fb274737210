// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/fatal.h"
#include "common/number.h"
#include "common/quote.h"
#include "sweep.h"

#define DOUBLING "sweep"

void sweep_add(struct sweep *sweep, unsigned int count)
{
	for (unsigned int i = 0; i < sweep->nr_counts; i++)
		if (sweep->counts[i] == count)
			return;
	sweep->least = sweep->nr_counts ? MIN(sweep->least, count) : count;
	sweep->most = MAX(sweep->most, count);
	sweep->counts[sweep->nr_counts++] = count;
}

static void add_doubling(struct sweep *sweep, unsigned int last)
{
	for (unsigned int count = 1; count < last; count *= 2)
		sweep_add(sweep, count);
	sweep_add(sweep, last);
}

static unsigned int parse_count(const char *text)
{
	uint64_t count;

	if (parse_u64(text, &count) || count < 1 || count > MAX_THREADS)
		die("--threads takes a whole number from 1 to %d, not '%s' (%s)", MAX_THREADS,
		    QUOTED(text), "or several, as in 1,2,4 or 1-8 or " DOUBLING);
	return count;
}

/* Takes "N" or "FIRST-LAST". */
static void add_range(struct sweep *sweep, char *text)
{
	char *const dash = strchr(text, '-');
	unsigned int first, last;

	if (!dash || dash == text || !dash[1]) {
		sweep_add(sweep, parse_count(text));
		return;
	}
	*dash = '\0';
	first = parse_count(text);
	last = parse_count(dash + 1);
	if (first > last)
		die("--threads %u-%u runs backwards (write %u-%u)", first, last, last, first);
	for (unsigned int count = first; count <= last; count++)
		sweep_add(sweep, count);
}

void sweep_parse(struct sweep *sweep, const char *text, unsigned int cpus)
{
	const size_t size = strlen(text) + 1;
	char *const copy = memcpy(xcalloc(size, 1), text, size);

	*sweep = (struct sweep){ .is_wanted = strpbrk(text, ",-") || !strcmp(text, DOUBLING) };
	for (char *rest = copy; rest;) {
		char *const item = strsep(&rest, ",");

		if (!*item && *text)
			die("--threads '%s' has a comma too many", QUOTED(text));
		if (!strcmp(item, DOUBLING))
			add_doubling(sweep, MIN(cpus, MAX_THREADS));
		else
			add_range(sweep, item);
	}
	free(copy);
}
