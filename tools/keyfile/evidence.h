/* SPDX-License-Identifier: GPL-2.0 */
/* What a file's lines show about its columns, by which a row with two readings is judged. */
#ifndef CONSET_EVIDENCE_H
#define CONSET_EVIDENCE_H

#include "row.h"

/* Bit n stands for rows with n separators of that kind. */
struct shapes {
	uint64_t seen[SEPARATOR_KINDS];
};

/* Starts zeroed. */
struct evidence {
	struct layout header;
	struct shapes proven;		/* by lines that have one reading */
	struct shapes of_addresses;
	uint64_t numbers, addresses;	/* rows of each kind */
	uint64_t word_after_key;	/* rows of a key, a space and a word */
	bool bare_numbers;
	bool one_column;		/* some row is neither indented nor has columns */
	unsigned int tabs;		/* the most in a line that is not indented */
	bool tabs_in_header;
};

/* Each takes a whole line, with its leading blanks. */
void learn_header(struct evidence *evidence, const char *line);
void learn_comment(struct evidence *evidence, const char *line);
void learn_row(struct evidence *evidence, const struct row *row);

static inline bool is_ambiguous(const struct row *row)
{
	return row->error_unless_columns || row->four_octets || row->indent_tabs;
}

/* Whether the row's leading tab may end an empty first column. */
bool may_lack_key(const struct evidence *evidence, const struct row *row);

/* NULL, or why the row is refused. Before the file's end, NULL may mean that it is too early. */
const char *row_error(const struct evidence *evidence, const struct row *row, bool at_end);

#endif
