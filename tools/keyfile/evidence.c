// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>

#include "evidence.h"

static uint64_t shape_bit(struct shape shape)
{
	return 1ULL << (shape.count < 63 ? shape.count : 63);
}

static void add_shape(struct shapes *shapes, struct shape shape)
{
	shapes->seen[shape.separator] |= shape_bit(shape);
}

static bool has_shape(const struct shapes *shapes, struct shape shape)
{
	return shapes->seen[shape.separator] & shape_bit(shape);
}

/* Records the most tab-separated columns seen so far. */
static void learn_tabs(struct evidence *evidence, struct shape shape)
{
	if (shape.separator == TAB && shape.count > evidence->tabs)
		evidence->tabs = shape.count;
}

/* "id,count" or "id, count" names columns, but "Keys, by size" and "Hosts, 2024" are prose. */
static void learn_column_names(struct evidence *evidence, const char *text)
{
	struct shape shape = { .separator = COMMA };

	for (; isalpha((unsigned char)*text); shape.count++) {
		text = skip_blanks(text + strcspn(text, ", \t"));
		if (!*text && shape.count)
			add_shape(&evidence->proven, shape);
		if (*text != ',')
			return;
		text = skip_blanks(text + 1);
	}
}

void learn_header(struct evidence *evidence, const char *line)
{
	const char *const text = skip_blanks(line);

	evidence->header = layout_of(text);
	learn_column_names(evidence, text);
	if (!indent_tabs(line)) {
		learn_tabs(evidence, shape_of(text + first_cell_len(text)));
		evidence->tabs_in_header = evidence->tabs;
	}
}

void learn_comment(struct evidence *evidence, const char *line)
{
	line = skip_blanks(line);
	/* Most comments are prose, so only the strict form "# id,count" names columns. */
	if (*line == '#' && !strstr(line, ", "))
		learn_column_names(evidence, skip_blanks(line + 1));
}

void learn_row(struct evidence *evidence, const struct row *row)
{
	const bool bare = row->shape.separator == NO_SEPARATOR;

	evidence->addresses += row->is_address;
	evidence->numbers += !row->is_address;
	evidence->word_after_key += row->word_after_key;
	evidence->bare_numbers |= bare && !row->is_address;
	if (!row->error_unless_columns)
		add_shape(&evidence->proven, row->shape);
	if (row->is_address)
		add_shape(&evidence->of_addresses, row->shape);
	if (!row->indent_tabs) {
		evidence->one_column |= bare;
		learn_tabs(evidence, row->shape);
	}
}

bool may_lack_key(const struct evidence *evidence, const struct row *row)
{
	const unsigned int later_tabs = row->shape.separator == TAB ? row->shape.count : 0;

	return row->indent_tabs && row->indent_tabs + later_tabs <= evidence->tabs;
}

const char *row_error(const struct evidence *evidence, const struct row *row, bool at_end)
{
	const bool fits_header = row->shape.separator == COMMA && evidence->header.commas &&
				 row->shape.count == evidence->header.commas;

	if (may_lack_key(evidence, row) &&
	    (evidence->tabs_in_header || (at_end && !evidence->one_column)))
		return EMPTY_COLUMN_CAUSE;
	if (row->four_octets && evidence->addresses &&
	    (row->error_unless_columns ||
	     (at_end && !has_shape(&evidence->of_addresses, row->shape))))
		return SPLIT_ADDRESS_CAUSE;
	if (!fits_header &&
	    (evidence->bare_numbers || (at_end && !has_shape(&evidence->proven, row->shape))))
		return row->error_unless_columns;
	return NULL;
}
