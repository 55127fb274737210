/* SPDX-License-Identifier: GPL-2.0 */
/* As much of CSV as it takes to tell where a key and its row end. */
#ifndef CONSET_COLUMNS_H
#define CONSET_COLUMNS_H

#include "common/blank.h"

/* What a header shows about the rows below it. Zeroed, it says nothing. */
struct layout {
	unsigned int commas;	/* outside quotes, and not as in the prose "Top 1,000, by size" */
	bool semicolons;	/* and no such comma */
};

struct layout layout_of(const char *line);

/* What follows a row's first cell. A semicolon may start a comment, so it shows nothing. */
struct shape {
	enum { NO_SEPARATOR, COMMA, TAB, SPACE, SEPARATOR_KINDS } separator;
	unsigned int count;	/* outside quotes and comments */
};

struct shape shape_of(const char *rest);

/* The tabs among the blanks that @line starts with. */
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

/* Takes text inside double quotes. Returns what follows the closing one, or NULL. */
const char *skip_quoted(const char *text);

/* Up to the first separator or comment outside quotes. */
size_t first_cell_len(const char *line);

enum quote_state { QUOTES_CLOSED, OPEN_IN_CELL, OPEN_IN_COMMENT };

/* Takes what follows a cell. Says whether a later one's quotes stay open past the line. */
enum quote_state quotes_after(const char *rest, struct layout layout);

#endif
