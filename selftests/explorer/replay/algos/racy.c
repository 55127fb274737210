// SPDX-License-Identifier: GPL-2.0
#define racy_algo unused_racy_algo

#include "../../racy.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../view.h"

static void describe_set(struct part *part)
{
	text_add(&part->name, "set");
}

static void draw_set(struct text *out, const struct part *part)
{
	const u64 *present = part->start;

	text_add(out, ":");
	for (unsigned int key = 0; key < NR_KEYS; key++)
		if (present[key])
			text_add(out, " %u", key);
}

static const struct layout set_layout = {
	.size = NR_KEYS * sizeof(u64),
	.fields = FIELDS({ "present", FIELD_NUMBER, 0, sizeof(u64), NR_KEYS * sizeof(u64) }),
	.describe = describe_set,
	.draw = draw_set,
};

DESCRIBER(racy, { "racy" }, &set_layout);
