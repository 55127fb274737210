/* SPDX-License-Identifier: GPL-2.0 */
/* Just enough CSV parsing to tell where a key and its row end. */
#ifndef CONSET_COLUMNS_H
#define CONSET_COLUMNS_H

#include "common/blank.h"

/* The separators in a header line. All zero if there is no header. */
struct layout {
	unsigned int commas;	/* outside quotes, and not in prose like "Top 1,000, by size" */
	bool semicolons;	/* the header has semicolons, and no comma that counts */
};

struct layout layout_of(const char *line);

/*
 * The kind and number of separators after a row's first cell. A semicolon may start a
 * comment, so it does not count as a separator.
 */
struct shape {
	enum { NO_SEPARATOR, COMMA, TAB, SPACE, SEPARATOR_KINDS } separator;
	unsigned int count;	/* separators outside quotes and comments */
};

struct shape shape_of(const char *rest);

/* Counts the tabs in the leading blanks of @line. */
unsigned int indent_tabs(const char *line);

/* Whether @text is a space and then a word, as after the number in "100 worst hosts". */
bool word_follows(const char *text);

static inline bool is_comment(const char *text)
{
	return !*text || *text == '#' || *text == ';';
}

static inline bool ends_word(const char *text)
{
	return is_comment(text) || *text == ',' || blank_len(text);
}

/* @text starts inside double quotes. Returns what follows the closing quote, or NULL. */
const char *skip_quoted(const char *text);

/* The length up to the first separator or comment outside quotes. */
size_t first_cell_len(const char *line);

enum quote_state { QUOTES_CLOSED, OPEN_IN_CELL, OPEN_IN_COMMENT };

/* @rest follows a cell. Says whether a later cell's quote is still open at the line's end. */
enum quote_state quotes_after(const char *rest, struct layout layout);

#endif
