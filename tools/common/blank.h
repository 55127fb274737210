/* SPDX-License-Identifier: GPL-2.0 */
/* Blank and invisible characters. Each *_len() gives the bytes matched at @text, or 0. */
#ifndef CONSET_BLANK_H
#define CONSET_BLANK_H

#include <stdbool.h>
#include <stddef.h>
#include <string.h>

static inline size_t prefix_len(const char *text, const char *prefix)
{
	return *text == *prefix && !strncmp(text, prefix, strlen(prefix)) ? strlen(prefix) : 0;
}

/* A no-break space, in UTF-8 or Latin-1, or another space that groups a number's digits. */
size_t hard_space_len(const char *text);

/* A byte-order mark, or another character of no width. */
size_t invisible_len(const char *text);

/* A hard space, an invisible character, or an ordinary space or tab. */
size_t blank_len(const char *text);

/* All the blanks that @text starts with. */
size_t blanks_len(const char *text);

static inline const char *skip_blanks(const char *text)
{
	return text + blanks_len(text);
}

#endif
