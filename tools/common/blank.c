// SPDX-License-Identifier: GPL-2.0
#include "blank.h"

static size_t match_len(const char *text, const char *const *choices)
{
	for (; *text & 0x80 && *choices; choices++)
		if (prefix_len(text, *choices))
			return strlen(*choices);
	return 0;
}

size_t hard_space_len(const char *text)
{
	static const char *const spaces[] = {
		"\u00a0", "\xa0", "\u2007", "\u2009", "\u202f", NULL
	};

	return match_len(text, spaces);
}

size_t invisible_len(const char *text)
{
	static const char *const marks[] = {
		"\ufeff", "\u200b", "\u200e", "\u200f", "\u2060",
		"\u00ef\u00bb\u00bf",	/* a byte-order mark misread as Latin-1 and saved again */
		NULL
	};

	/* DOS ends a file with Ctrl-Z. */
	return *text == '\x1a' ? 1 : match_len(text, marks);
}

size_t blank_len(const char *text)
{
	static const char *const wide[] = { "\u2002", "\u2003", "\u3000", NULL };

	if (!(*text & 0x80))
		return *text == ' ' || *text == '\t' || *text == '\f' || *text == '\x1a';
	return hard_space_len(text) ?: invisible_len(text) ?: match_len(text, wide);
}

size_t blanks_len(const char *text)
{
	size_t total = 0, len;

	while ((len = blank_len(text + total)))
		total += len;
	return total;
}
