// SPDX-License-Identifier: GPL-2.0
#include "cells.h"
#include "common/blank.h"

static bool ends_row(const char *line, const char *at)
{
	return !*at || ((*at == '#' || *at == ';') && at > line &&
			(at[-1] == ' ' || (at[-1] == '\t' && *at == '#')));
}

static char separator_of(const char *line)
{
	static const char separators[] = "\t,;|";
	unsigned int counts[sizeof(separators)] = { 0 }, most = 0;
	char separator = ' ';
	bool quoted = false;

	for (const char *at = line; *at && (quoted || !ends_row(line, at)); at++) {
		const char *const found = quoted ? NULL : strchr(separators, *at);

		quoted ^= *at == '"';
		/* A separator that no cell follows, as in "deny 192.0.2.1;", divides nothing. */
		if (!found || ends_row(line, at + 1 + strspn(at + 1, " ")))
			continue;
		if (*at == '\t')
			return '\t';
		if (++counts[found - separators] > most) {
			most++;
			separator = *at;
		}
	}
	return separator;
}

static const char *end_of_cell(const char *line, const char *at, char separator)
{
	bool quoted = false;

	for (; *at && (quoted || (*at != separator && !ends_row(line, at))); at++)
		quoted ^= *at == '"';
	return at;
}

bool copy_cell(const char *line, unsigned int column, struct cell *cell)
{
	const char separator = separator_of(line);
	const char *start = line, *end;

	cell->text[0] = '\0';
	for (;; start = end + 1) {
		if (separator == ' ')
			start = skip_blanks(start);
		end = end_of_cell(line, start, separator);
		if (!--column)
			break;
		if (*end != separator)
			return false;
	}
	while (start < end && blank_len(start))
		start += blank_len(start);
	while (end > start && (end[-1] == ' ' || (separator == ' ' && strchr(",;\t", end[-1]))))
		end--;
	start += *start == '=' && start[1] == '"';
	if (end - start >= 2 && *start == '"' && end[-1] == '"') {
		start++;
		end--;
	}
	if (end > start)
		*(char *)mempcpy(cell->text, start, end - start) = '\0';
	return separator != ' ' || cell->text[0];
}
