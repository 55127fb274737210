// SPDX-License-Identifier: GPL-2.0
#include "list.h"

static bool read_field(const struct part *part, enum field_kind kind, u64 *value)
{
	for (const struct field *field = part->layout->fields; field->name; field++) {
		if (field->kind == kind) {
			*value = view_read(part->start + field->offset, field->size);
			return true;
		}
	}
	return false;
}

void describe_list_part(struct part *part)
{
	u64 key, is_aux;

	if (read_field(part, FIELD_IS_AUX, &is_aux) && is_aux == 1)	/* not junk */
		text_add(&part->name, "aux");
	else if (read_field(part, FIELD_KEY, &key))
		view_number(&part->name, key);
	else
		text_add(&part->name, "head");
}

void draw_list_part(struct text *out, const struct part *part)
{
	u64 link;

	/* A marked link still points into its node, unless it is a marked NULL. */
	if (read_field(part, FIELD_LINK, &link) && link > 1) {
		text_add(out, " -> ");
		view_draw(out, (void *)link);
	}
}
