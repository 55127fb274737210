/* SPDX-License-Identifier: GPL-2.0 */
/* Splits a line into addresses, numbers, words and punctuation. */
#ifndef CONSET_TOKEN_H
#define CONSET_TOKEN_H

#include "common/address.h"

enum token_kind {
	TOKEN_END,
	TOKEN_MARK,	/* one byte of punctuation, or of a character outside ASCII */
	TOKEN_WORD,	/* also a date, a time or a host name */
	TOKEN_NUMBER,
	TOKEN_PARTIAL,	/* "192.0.2", "2001:db8": the start of an address, or perhaps a version */
	TOKEN_DAMAGED,	/* "192.0.2.256", "192.0.2.x", "2001:db8::g" */
	TOKEN_BROKEN,	/* a sound address with a bad prefix length or a bad end of its range */
	TOKEN_ADDRESS,	/* an address, block or range, with its port if it has one */
};

enum token_form { FORM_LONE, FORM_BLOCK, FORM_RANGE };

struct token {
	enum token_kind kind;
	const char *start, *end;
	struct address_range range;
	enum token_form form;
	uint64_t number;	/* a number's value, capped; or a partial address's parts */
	const char *cause;	/* why it is no address, for the three kinds that resemble one */
};

/* Reads the token at or after @text, which points into @line. */
void next_token(const char *line, const char *text, struct token *token);

/* Whether an address, block or range stands anywhere in @text. */
bool has_address(const char *text);

#endif
