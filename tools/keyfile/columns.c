// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>

#include "columns.h"

/* After the first column, # and ; start a comment only after a blank: "C#" and "a;b" are text. */
static bool starts_comment(const char *text)
{
	return (*text == '#' || *text == ';') && (text[-1] == ' ' || text[-1] == '\t');
}

struct layout layout_of(const char *line)
{
	struct layout layout = { 0 };
	bool quoted = false, after_digit = false;

	for (; *line; after_digit = isdigit((unsigned char)*line), line++) {
		const bool in_number = after_digit && isdigit((unsigned char)line[1]);

		quoted ^= *line == '"';
		layout.commas += !quoted && *line == ',' && line[1] != ' ' && !in_number;
		layout.semicolons |= !quoted && *line == ';' && line[1] != ' ';
	}
	layout.semicolons &= !layout.commas;
	return layout;
}

unsigned int indent_tabs(const char *line)
{
	unsigned int tabs = 0;

	for (size_t len; (len = blank_len(line)); line += len)
		tabs += *line == '\t';
	return tabs;
}

struct shape shape_of(const char *rest)
{
	const char *next = skip_blanks(rest);
	struct shape shape = { NO_SEPARATOR };
	bool quoted = false;

	if (is_comment(next))
		return shape;
	shape.separator = *next == ',' ? COMMA : indent_tabs(rest) ? TAB : SPACE;

	for (; *next && (quoted || !starts_comment(next)); next = skip_blanks(rest)) {
		if (!quoted && shape.separator == COMMA)
			shape.count += *next == ',' && next[1] != ' ';
		else if (!quoted)
			shape.count += shape.separator == TAB ? indent_tabs(rest) : next != rest;
		quoted ^= *next == '"';
		rest = next + 1;
	}
	return shape;
}

bool word_follows(const char *text)
{
	const char *word = skip_blanks(text);

	if (word == text || indent_tabs(text))
		return false;
	word += strspn(word, "-( ");
	return isalpha((unsigned char)*word) || *word & 0x80;
}

const char *skip_quoted(const char *text)
{
	/* A doubled quote is an escaped quote. */
	while ((text = strchr(text, '"')) && text[1] == '"')
		text += 2;
	return text ? text + 1 : NULL;
}

size_t first_cell_len(const char *line)
{
	const char *const start = *line == '"' ? skip_quoted(line + 1) ?: line : line;
	const char *const end = start + strcspn(start, ",;\t#");

	/* After a space, a semicolon starts a comment. */
	return *end == ';' && end > line && end[-1] == ' ' ? strlen(line) : (size_t)(end - line);
}

enum quote_state quotes_after(const char *rest, struct layout layout)
{
	const char separator = *rest;
	bool comment = separator == ';' && !layout.semicolons;

	if (separator != ',' && separator != ';' && separator != '\t')
		return QUOTES_CLOSED;
	while (rest && *rest) {
		const bool new_cell = *rest++ == separator;

		comment |= (new_cell && *rest == '#') ||
			   (*rest != separator && starts_comment(rest));
		if (new_cell && *rest == '"')
			rest = skip_quoted(rest + 1);
	}
	if (rest)
		return QUOTES_CLOSED;
	return comment ? OPEN_IN_COMMENT : OPEN_IN_CELL;
}
