// SPDX-License-Identifier: GPL-2.0
/*
 * A value is written as a key is. Its cell must hold nothing else, or "1,5" and "12 kB" would
 * load as 1 and 12. So only the separator that stands before a value may stand after it.
 */
#include <ctype.h>
#include <stdio.h>

#include "value.h"

#define NO_VALUE_CAUSE "the key has no value (a map takes a key and a value a row)"

/* What lies between two cells. */
struct gap {
	char separator;		/* ',', ';', '\t' or ' '; NUL if no cell follows */
	const char *cell;
};

static struct gap gap_after(const char *end)
{
	const char *const next = skip_blanks(end), *filled = next;

	while (*filled == ',' || *filled == ';' || prefix_len(filled, "\"\""))
		filled = skip_blanks(filled + (*filled == '"' ? 2 : 1));
	if (!*filled || *filled == '#')
		return (struct gap){ .cell = filled };
	if (*next == ',' || *next == ';')
		return (struct gap){ *next, skip_blanks(next + 1) };
	return (struct gap){ indent_tabs(end) ? '\t' : ' ', next };
}

static bool starts_number(const char *cell)
{
	return isdigit((unsigned char)cell[strspn(cell, "=\"'")]);
}

static const char *bad_value(const char *cause)
{
	static char message[160];

	/* The advice for a key, to end its column with a tab, would not help here. */
	if (!strcmp(cause, GROUPING_CAUSE))
		cause = "ambiguous: write a whole number, with its digits together";
	snprintf(message, sizeof(message), "bad value: %s", cause);
	return message;
}

/* Judges what follows @value, the cell that @separator divides from the key of @row. */
static const char *check_value_ends(struct row *row, char separator, const struct row *value)
{
	const struct gap after = gap_after(value->rest);
	const bool third_number = after.separator && starts_number(after.cell);
	const bool space_then_tab = separator == ' ' && after.separator == '\t';

	if (after.separator && after.separator != separator) {
		if (third_number && row->digit_group_follows)
			return GROUPING_CAUSE;
		if (after.separator != ';' && !space_then_tab)
			return bad_value(third_number ? GROUPING_CAUSE : "text follows the number");
	}

	/* "7,100" is a key and a value, since the key 7100 would have none. */
	if (!third_number || after.separator != separator)
		row->error_unless_columns = NULL;
	else if (row->digit_group_follows || value->digit_group_follows)
		row->error_unless_columns = GROUPING_CAUSE;
	else if (!row->error_unless_columns)
		row->error_unless_columns = value->error_unless_columns;
	return NULL;
}

const char *parse_value(struct row *row)
{
	const struct gap before = gap_after(row->rest);
	const char *cause;
	struct row value;

	if (row->range.first != row->range.last)
		return "a map takes one key a row, not a block or range";
	if (row->more_in_quotes)
		return "the key's quotes hold more than the key";
	if (!before.separator)
		return NO_VALUE_CAUSE;
	if (before.separator == '\t' && indent_tabs(row->rest) > 1)
		return "the second column is empty (put one tab between the key and its value)";

	cause = parse_row(before.cell, (struct layout){ 0 }, &value);
	if (value.empty || value.keyless)
		return NO_VALUE_CAUSE;
	if (cause)
		return bad_value(cause);
	if (value.range.first != value.range.last || value.more_in_quotes)
		return bad_value("text follows the number");
	row->value = value.range.first;
	return check_value_ends(row, before.separator, &value);
}
