/* SPDX-License-Identifier: GPL-2.0 */
/* Splits an address file into rows, and lists what each row holds. Judges no row. */
#ifndef CONSET_SURVEY_H
#define CONSET_SURVEY_H

#include "report.h"
#include "token.h"
#include "words.h"

#define NO_NUMBER UINT64_MAX

/* A line, less its comment. In JSON: an object's own members, or one element of an array. */
struct findings {
	unsigned long line;		/* of the first address, or else of the first word */
	const char *text;		/* for messages */
	struct address_list addresses;	/* as written, but without repeats of the first */
	enum token_form form;		/* of the first address */
	bool leads;			/* nothing but punctuation precedes the first address */
	bool like_pair;			/* the first two addresses are lone and side by side */
	bool address_in_comment;	/* a comment that follows other text has the only address */

	unsigned int words, numbers;
	unsigned int meanings;		/* a bit for each enum meaning */
	uint64_t next_number;		/* the number just after the addresses, or NO_NUMBER */
	__uint128_t small_numbers;	/* bit n is set if the number n is on the row */

	const char *damage;		/* why a word is no address, or NULL */
	bool damage_is_sure;		/* it is an error even beside a sound address */
	struct place damaged;
};

static inline bool row_means(const struct findings *row, enum meaning meaning)
{
	return row->meanings & 1U << meaning;
}

/* Starts zeroed, but for the first three fields. The owner frees row.addresses.at. */
struct survey {
	struct lines *lines;
	bool by_line;			/* a row is a line, even in JSON */
	void (*take_row)(struct survey *survey, const struct findings *row);

	struct findings row;
	struct place first_address;	/* of a JSON row, which may outlast its line */
	bool started, json, quoted, in_comment, seen_address;
	uint64_t depth, arrays;		/* open brackets; bit n: the nth from inside is a "[" */
	unsigned long open_line;	/* of the outermost open bracket or comment */
	unsigned long last_line;

	enum token_kind previous;	/* the row's last token other than a mark */
	unsigned int gap;		/* such tokens since the row's last address */
	bool negated, after_damage;
	bool in_table;			/* a comma, bar or tab has followed the row's address */
	enum meaning label_meaning;	/* of the last word */
	enum meaning heading;		/* of the last word of the last row without an address */
	uint64_t label, address_label;	/* hashes of the last word, and of the last address's */
};

/* Calls take_row() for each row that ends on @line. Fails survey->lines on HTML. */
void survey_line(struct survey *survey, const char *line);

/* Fails survey->lines if the file ends inside brackets, quotes or a comment. */
void survey_end(struct survey *survey);

#endif
