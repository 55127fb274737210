/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Some rows are ambiguous: "7,100" is a number with grouped digits, or a key and a count.
 * The evidence is what the file's other lines show about its columns, and decides such
 * rows.
 */
#ifndef CONSET_EVIDENCE_H
#define CONSET_EVIDENCE_H

#include "row.h"

/* A set of shapes. Bit n of seen[kind] stands for rows with n separators of that kind. */
struct shapes {
	uint64_t seen[SEPARATOR_KINDS];
};

/* Starts zeroed. */
struct evidence {
	struct layout header;
	struct shapes proven;		/* shapes of the lines that are not ambiguous */
	struct shapes of_addresses;	/* shapes of the rows whose key is an address */
	uint64_t numbers, addresses;	/* rows of each kind */
	uint64_t word_after_key;	/* rows of a key, a space and a word */
	bool bare_numbers;		/* some row is a number with no further column */
	bool one_column;		/* some row is neither indented nor has columns */
	unsigned int tabs;		/* the most tab separators in an unindented line */
	bool tabs_in_header;
};

/* These add one line to the evidence. @line includes its leading blanks. */
void learn_header(struct evidence *evidence, const char *line);
void learn_comment(struct evidence *evidence, const char *line);
void learn_row(struct evidence *evidence, const struct row *row);

static inline bool is_ambiguous(const struct row *row)
{
	return row->error_unless_columns || row->four_octets || row->indent_tabs;
}

/* Whether the row's leading tab may end an empty first column. */
bool may_lack_key(const struct evidence *evidence, const struct row *row);

/*
 * Returns why the evidence rejects @row, or NULL. Unless @at_end, NULL is not final: a
 * later line may still show that the row is wrong.
 */
const char *row_error(const struct evidence *evidence, const struct row *row, bool at_end);

#endif
