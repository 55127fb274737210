/* SPDX-License-Identifier: GPL-2.0 */
/* One line of a key file: a key, block or range, perhaps quoted, and then further columns. */
#ifndef CONSET_ROW_H
#define CONSET_ROW_H

#include "columns.h"
#include "ranges.h"

#define EMPTY_COLUMN_CAUSE "the first column is empty"
#define GROUPING_CAUSE \
	"ambiguous: write a number's digits together, or end its column with a tab or \", \""
#define DASH_CAUSE "ambiguous: write a range as a-b, or end a column with a comma"
#define SPLIT_ADDRESS_CAUSE \
	"ambiguous: put only dots between an address's octets, or quote the first column"

struct row {
	bool empty;		/* no more than blanks, separators and a comment */
	bool keyless;		/* the first column is empty, and another is not */
	bool is_address;
	struct range range;
	uint64_t value;		/* from parse_value() */
	const char *rest;	/* what follows the key or its cell */
	bool more_in_quotes;	/* the key's quoted cell goes on after the key */
	struct shape shape;

	/* Signs that the row is ambiguous. Only the rest of the file can decide. */
	const char *error_unless_columns;	/* the error, unless columns are proven */
	bool digit_group_follows;	/* as in "7,100" and "7 100" */
	bool four_octets;		/* as in "10,0,0,1" */
	bool word_after_key;		/* as in "7 alice" */
	bool like_title;		/* as in "100 worst hosts" */
	bool like_key;			/* with --column: a row that failed to parse is no header */
	unsigned int indent_tabs;
};

/* Parses a line of at most LINE_MAX_BYTES. Returns NULL, or an error message. */
const char *parse_row(const char *line, struct layout layout, struct row *row);

/* Parses a lone key, block or range, as on the command line. Returns NULL, or an error message. */
const char *parse_range(const char *text, struct range *range);

#endif
