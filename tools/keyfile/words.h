/* SPDX-License-Identifier: GPL-2.0 */
/* The few words that bear on the meaning of an address near them. */
#ifndef CONSET_WORDS_H
#define CONSET_WORDS_H

#include <stddef.h>

enum meaning {
	MEANS_NOTHING,
	MEANS_EXCEPTION,	/* the row's address is not part of the list */
	MEANS_NOT,		/* the same, but only just before the address */
	MEANS_OPPOSITE,		/* the row does not do what rows without the word do */
	MEANS_COMMAND,		/* the same, but only as a command before the address */
	MEANS_LAST,		/* labels the last address of a range */
	MEANS_TO,		/* the same, but only after a first address */
	MEANS_MASK,		/* labels a netmask or a prefix length */
	MEANS_LIFE,		/* labels, or is, a time to live */
	MEANS_FAILURE,		/* is typical of a server's error message */
	MEANS_HTML,		/* names an HTML tag */
};

/* Ignores case, dots, dashes and underscores. */
enum meaning meaning_of(const char *word, size_t len);

#endif
