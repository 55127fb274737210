/* SPDX-License-Identifier: GPL-2.0 */
/* One line of a key file: a key, block or range, perhaps quoted, and then further columns. */
#ifndef CONSET_ROW_H
#define CONSET_ROW_H

#include "columns.h"
#include "ranges.h"

#define EMPTY_COLUMN_CAUSE "the first column is empty"
#define SPLIT_ADDRESS_CAUSE \
	"ambiguous: put only dots between an address's octets, or quote the first column"

struct row {
	bool empty;		/* no more than blanks, separators and a comment */
	bool keyless;		/* the first column is empty, and another is not */
	bool is_address;
	struct range range;
	const char *rest;	/* what follows the key or its cell */
	struct shape shape;

	/* Signs that the row is ambiguous. Only the rest of the file can decide. */
	const char *error_unless_columns;	/* the error, unless columns are proven */
	bool four_octets;		/* as in "10,0,0,1" */
	bool word_after_key;		/* as in "7 alice" */
	bool like_title;		/* as in "100 worst hosts" */
	unsigned int indent_tabs;
};

/* Parses a line of at most LINE_MAX_BYTES. Returns NULL, or an error message. */
const char *parse_row(const char *line, struct layout layout, struct row *row);

/* Parses a lone key, block or range, as on the command line. Returns NULL, or an error message. */
const char *parse_range(const char *text, struct range *range);

#endif
