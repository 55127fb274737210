// SPDX-License-Identifier: GPL-2.0
/*
 * Each take_*() function advances row->rest past the text that it reads. Those, and the
 * parse_*() functions, return NULL or an error message.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/blank.h"
#include "common/lines.h"
#include "common/number.h"
#include "header.h"
#include "row.h"

#define EN_DASH "\u2013"
#define MINUS_SIGN "\u2212"

/* A title's number is a count, a year or a date such as 20240115. */
#define MAX_NUMBER_IN_TITLE 99999999

/* A NUL-terminated copy of part of a line. */
struct span {
	char text[LINE_MAX_BYTES + 1];
};

static const char *copy_span(struct span *span, const char *start, const char *end)
{
	*(char *)mempcpy(span->text, start, end - start) = '\0';
	return span->text;
}

/* Word processors turn " - " into an en dash. */
static size_t dash_len(const char *text)
{
	return *text == '-' ? 1 : prefix_len(text, EN_DASH);
}

/* Reads one key. A blank, a separator, a comment, a slash or a dash ends the key. */
static const char *take_key(struct row *row, uint64_t *key)
{
	const char *const start = row->rest;
	const char *end = start;
	struct span word;

	if (strspn(start + (dash_len(start) ?: prefix_len(start, MINUS_SIGN)), DIGITS) &&
	    !strspn(start, DIGITS))
		return NEGATIVE_CAUSE;
	/* Without its plus sign, "1,5e3" may be a key and a hash. */
	if (has_exponent(start) && (start[1] != ',' || start[strcspn(start, "eE") + 1] == '+'))
		return EXPONENT_CAUSE;
	while (!ends_word(end) && *end != '/' && !dash_len(end))
		end++;
	row->rest = end;
	row->is_address = memchr(start, '.', end - start);
	return parse_key(copy_span(&word, start, end), key);
}

/* Reads the "/24" of a block. Host bits are dropped, as ipset drops them. */
static const char *take_prefix(struct row *row)
{
	const char *const digits = row->rest + 1;
	uint64_t bits, hosts;
	struct span word;

	row->rest = digits + strspn(digits, DIGITS);
	if (!row->is_address)
		return "only an IPv4 address takes a /prefix";
	if (!ends_word(row->rest) || parse_u64(copy_span(&word, digits, row->rest), &bits) ||
	    bits > 32)
		return "a block's prefix length is a number from 0 to 32";
	hosts = (uint64_t)UINT32_MAX >> bits;
	row->range = (struct range){ row->range.first & ~hosts, row->range.first | hosts };
	return NULL;
}

static const char *take_range_end(struct row *row)
{
	const bool from_address = row->is_address;
	const char *cause;

	if (ends_word(row->rest))
		return "the range has no end";
	cause = take_key(row, &row->range.last);
	if (cause)
		return cause;
	if (!ends_word(row->rest))
		return "a range is two keys with one dash between them";
	if (row->is_address != from_address)
		return "a range's ends are both addresses or both numbers";
	return row->range.last < row->range.first ? "the range ends before it starts" : NULL;
}

/*
 * Reads a range's dash and end. After a blank, though, a dash may instead start a remark,
 * stand for an empty column or be a minus sign.
 */
static const char *take_range(struct row *row, const char *dash)
{
	const char *const after = dash + dash_len(dash), *const last = skip_blanks(after);
	const bool attached = dash == row->rest;
	const bool like_column = !attached &&
				 (last == after || memchr(row->rest, '\t', last - row->rest));
	struct row range = *row;
	const char *cause;

	if (!attached && !resembles_key(last))
		return NULL;
	range.rest = last;
	cause = take_range_end(&range);
	if (like_column && !(row->is_address && range.is_address)) {
		if (cause || (last == after && dash[-1] == '\t'))
			return NULL;
		return DASH_CAUSE;
	}
	*row = range;
	return cause;
}

/* Reads the key, block or range at @text. */
static const char *take_key_or_range(const char *text, struct row *row)
{
	const char *cause, *next;

	row->rest = text;
	cause = take_key(row, &row->range.first);
	if (cause)
		return cause;
	row->range.last = row->range.first;

	if (*row->rest == '/')
		return take_prefix(row);
	next = skip_blanks(row->rest);
	if (*next == '/' && row->is_address && strspn(skip_blanks(next + 1), DIGITS))
		return "a block has no blank before its /prefix";
	return dash_len(next) ? take_range(row, next) : NULL;
}

static bool is_digit_group(const char *text)
{
	const size_t len = strspn(text, DIGITS ".");

	/* A second dot would make it an address. */
	return strspn(text, DIGITS) == 3 && memchr(text, '.', len) == memrchr(text, '.', len);
}

/* If the number that ends at @end may go on, as in "1,000", returns the next group of digits. */
static const char *next_group(const char *line, const char *end)
{
	const char *const next = end + (hard_space_len(end) ?: 1), *start = end;

	if (*end != ',' && *end != ' ' && !hard_space_len(end))
		return NULL;
	while (start > line && strchr(DIGITS "abcdefABCDEFxX", start[-1]))
		start--;
	if (end - start > 3 || start + strspn(start, DIGITS) != end || *start == '0' ||
	    !is_digit_group(next) || isalpha((unsigned char)next[3]))
		return NULL;
	return next;
}

/* "7 100" is a key and a count, unlike "7 010", "7 100 200" and "7 100,x". */
static bool is_count(const char *group)
{
	return group[-1] == ' ' && *group != '0' && group[3] != ',' &&
	       !(group[3] == ' ' && is_digit_group(group + 4));
}

/*
 * If @text starts with four octets, separated by dots, commas, semicolons or blanks,
 * returns how many of the separators are dots. Otherwise returns -1.
 */
static int dots_between_octets(const char *text)
{
	int dots = 0;

	for (int i = 0;; i++) {
		const size_t len = strspn(text, DIGITS);

		if (!len || len > 3 || strtoul(text, NULL, 10) > 255)
			return -1;
		text += len;
		if (i == 3)
			return ends_word(text) || *text == '/' || *text == '-' ? dots : -1;
		text = skip_blanks(text);
		dots += *text == '.';
		text = skip_blanks(text + (*text && strchr(".,;", *text)));
	}
}

/*
 * A number followed by a separator may be only the start of the intended key, as in "1,000"
 * or "10,0.0.1". Rejects the certain cases, and marks the ambiguous ones in @row.
 */
static const char *check_number_ends(const char *text, struct layout layout, struct row *row)
{
	const char *const end = row->rest, *const group = next_group(text, end);
	const int dots = dots_between_octets(text);

	if (*end == ',' && layout.semicolons && strspn(end + 1, DIGITS))
		return GROUPING_CAUSE;
	if (dots == 3)
		return SPLIT_ADDRESS_CAUSE;
	/* A no-break space never separates columns, and no count is written "000". */
	if (group && (hard_space_len(end) || prefix_len(group, "000")))
		return GROUPING_CAUSE;

	row->digit_group_follows = group;
	row->four_octets = dots >= 0;
	if (dots == 2 && (*end == ',' || *end == ' '))
		row->error_unless_columns = SPLIT_ADDRESS_CAUSE;
	else if (has_exponent(text))
		row->error_unless_columns = EXPONENT_CAUSE;
	else if (group && !is_count(group))
		row->error_unless_columns = GROUPING_CAUSE;
	return NULL;
}

/* Parses a key, block or range that has no quotes around it. */
static const char *parse_bare(const char *text, struct layout layout, struct row *row)
{
	const char *const cause = take_key_or_range(text, row), *next;

	if (cause)
		return cause;
	for (next = row->rest; invisible_len(next);)
		next += invisible_len(next);
	if (!ends_word(next))
		return "an invisible character splits the key";
	row->word_after_key = word_follows(row->rest);
	row->like_title = row->word_after_key && !row->is_address && *text != '0' &&
			  row->range.last <= MAX_NUMBER_IN_TITLE;
	return row->is_address || !*row->rest ? NULL : check_number_ends(text, layout, row);
}

/* Parses a line whose first cell is empty: an error if a later cell is not. */
static const char *parse_empty(const char *text, struct row *row)
{
	for (text = skip_blanks(text); *text && strchr(",\"'", *text);)
		text = skip_blanks(text + 1);
	row->empty = is_comment(text);
	row->keyless = !row->empty;
	row->rest = text;
	return row->empty ? NULL : EMPTY_COLUMN_CAUSE;
}

/*
 * Parses a cell up to its closing quote, @mark. The cell may be a whole line, even a
 * comment, that a spreadsheet took for one cell.
 */
static const char *parse_quoted(const char *inside, const char *mark, struct row *row)
{
	const char *const close = strstr(inside, mark), *cause, *rest, *next;
	struct span cell;

	inside = skip_blanks(inside);
	if (*inside == '#' || *inside == ';')
		return parse_empty(inside, row);
	if (!close)
		return "the quote is not closed";
	rest = close + strlen(mark);
	if (inside == close)
		return parse_empty(rest, row);

	cause = parse_bare(copy_span(&cell, inside, close), (struct layout){ 0 }, row);
	next = row->rest;
	row->rest = rest;
	row->more_in_quotes = *skip_blanks(next);
	if (cause)
		return cause;
	if (!row->is_address && (*next == ',' || *next == ' ') && strspn(next + 1, DIGITS))
		return GROUPING_CAUSE;
	if (!ends_word(rest))
		return "text follows the closing quote";
	next = skip_blanks(rest);
	if (dash_len(next) && *rest != '\t' && resembles_key(skip_blanks(next + dash_len(next))))
		return "a range goes inside one pair of quotes";
	return NULL;
}

static const char *parse_cell(const char *line, struct layout layout, struct row *row)
{
	static const char *const quotes[][2] = {
		{ "\"", "\"" }, { "'", "'" }, { "\u201c", "\u201d" },
		{ "=\"", "\"" },	/* keeps a spreadsheet from rounding */
		{ NULL },
	};

	if (*line >= '0' && *line <= '9')
		return parse_bare(line, layout, row);
	if (is_comment(line) || *line == ',')
		return parse_empty(line, row);
	for (size_t i = 0; quotes[i][0]; i++)
		if (prefix_len(line, quotes[i][0]))
			return parse_quoted(line + strlen(quotes[i][0]), quotes[i][1], row);
	return parse_bare(line, layout, row);
}

const char *parse_row(const char *line, struct layout layout, struct row *row)
{
	const char *cause;

	*row = (struct row){ .rest = skip_blanks(line), .indent_tabs = indent_tabs(line) };
	cause = parse_cell(row->rest, layout, row);
	if (!cause && !row->empty)
		row->shape = shape_of(row->rest);
	return cause;
}

const char *parse_range(const char *text, struct range *range)
{
	struct row row = { 0 };
	const char *cause, *group;

	if (strlen(text) > LINE_MAX_BYTES)
		return "too long for a key";
	cause = take_key_or_range(skip_blanks(text), &row);
	*range = row.range;
	if (cause || !*skip_blanks(row.rest))
		return cause;
	group = row.is_address ? NULL : next_group(text, row.rest);
	if (group && !is_count(group))
		return "ambiguous: write a number's digits together, and each key as one argument";
	return "text follows the key (give each key as one argument)";
}
