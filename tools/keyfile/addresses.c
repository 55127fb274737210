// SPDX-License-Identifier: GPL-2.0
/*
 * This file decides what each row of an address file gives. The other files do the steps:
 *
 *   token.c   parses an address, block or range, and tells a damaged one from a word
 *   words.c   knows the words that bear on an address
 *   survey.c  splits the file into rows, and lists what each holds
 *   cells.c   finds the columns of --column
 *   doubts.c  refuses a file whose other columns seem to change its addresses
 */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "addresses.h"
#include "cells.h"
#include "common/blank.h"
#include "common/number.h"
#include "doubts.h"

/* Minified JSON is one line. */
#define MAX_LINE_BYTES (64 << 20)

/* Up to here, sorting a list once costs less than the memory that its repeats take. */
#define MIN_UNMERGED_ADDRESSES (1 << 20)

/* 0.255.255.255. A smaller number is a count or a port, not an address in decimal. */
#define LEAST_DECIMAL_ADDRESS 0xffffff

#define SEVERAL_CAUSE \
	"several addresses: give --all to take each, or --column N or N-M to choose"

enum pairing { PAIR_EITHER, PAIR_RANGE, PAIR_MASK };

struct reader {
	struct survey survey;	/* first, so that take_row() can find the reader */
	struct lines *lines;
	struct keyfile *file;
	struct doubts doubts;
	uint64_t rows, paired_rows, skipped_rows;
	unsigned long last_line;	/* with an address */
	enum pairing pairing;		/* how the rows with two addresses have read so far */
	struct address_list undecided;	/* pairs that end in 255.255.255.254 or .255 */
	struct place first_pair, first_skipped, first_life, first_hidden;
};

static void reject(struct reader *reader, unsigned long line, const char *text, const char *cause)
{
	lines_fail_at(reader->lines, line, skip_blanks(text), cause);
	skip_bad_line(reader->lines, reader->file);
}

static void add_range(struct reader *reader, struct address_range range)
{
	struct keyfile *const file = reader->file;
	struct address_list *const list = &file->addresses;

	file->addresses_read++;
	if (!file->with_addresses) {
		if (may_append(reader->lines, file->ranges.count, sizeof(struct range)))
			ranges_add(&file->ranges,
				   (struct range){ (uint32_t)range.first, (uint32_t)range.last });
	} else if (may_append(reader->lines, list->count, sizeof(range))) {
		address_list_add(list, range);
		if (list->count >= 2 * list->merged + MIN_UNMERGED_ADDRESSES)
			address_list_merge(list);
	}
}

/* Ranges this wide have a round end. Without one, these are rather a source and a destination. */
static bool is_implausible(struct address_range range)
{
	return (range.last - range.first) >> (range_is_ipv4(range) ? 24 : 96) &&
	       (uint8_t)range.first && (uint8_t)~range.last;
}

/* Narrows @pair, an address and a netmask or a wildcard such as 0.0.0.255, to their block. */
static bool apply_mask(struct address_range *pair)
{
	const bool wildcard = pair->last < pair->first && !((uint32_t)pair->last >> 24);
	struct address_range block = { pair->first, pair->first };

	if (pair->last == IPV4_FIRST || pair->last == pair->first ||
	    address_set_netmask(&block, wildcard ? pair->last ^ UINT32_MAX : pair->last))
		return false;
	*pair = block;
	return true;
}

/* Returns whether the two addresses are a range, or an address and a mask, as on earlier rows. */
static bool take_pair(struct reader *reader, const struct findings *row, struct address_range pair)
{
	enum pairing pairing = PAIR_RANGE;

	if (address_is_ipv4(pair.first) != address_is_ipv4(pair.last))
		return false;
	if ((pair.last | 1) == IPV4_LAST && pair.first <= pair.last)
		pairing = PAIR_EITHER;
	else if (apply_mask(&pair))
		pairing = PAIR_MASK;
	else if (pair.last < pair.first || (!reader->file->column && is_implausible(pair)))
		return false;
	if (pairing && reader->pairing && pairing != reader->pairing)
		return false;

	reader->pairing = pairing ?: reader->pairing;
	reader->paired_rows++;
	keep_first_place(&reader->first_pair, row->line, row->text);
	if (pairing)
		add_range(reader, pair);
	else if (may_append(reader->lines, reader->undecided.count, sizeof(pair)))
		address_list_add(&reader->undecided, pair);
	return true;
}

/* With no other pair to go by, "192.0.2.1 255.255.255.255" is a host, and "240.0.0.0 ..." not. */
static void take_undecided(struct reader *reader)
{
	for (size_t i = 0; i < reader->undecided.count && !lines_error(reader->lines); i++) {
		struct address_range pair = reader->undecided.at[i];

		if (reader->pairing ? reader->pairing == PAIR_MASK : pair.first & 0xffffff)
			apply_mask(&pair);
		add_range(reader, pair);
	}
}

static void count_row(struct reader *reader, const struct findings *row)
{
	reader->rows++;
	reader->last_line = row->line;
	if (row_means(row, MEANS_LIFE))
		keep_first_place(&reader->first_life, row->line, row->text);
}

static void skip_row(struct reader *reader, const struct findings *row)
{
	const struct survey *const survey = &reader->survey;

	if (row->damage) {
		reject(reader, row->damaged.number, row->damaged.text, row->damage);
	} else if (!row->words && row->numbers && !survey->depth && !survey->json) {
		reject(reader, row->line, row->text,
		       "not an address (for addresses in decimal, give --column N or N-M)");
	} else {
		doubts_learn(&reader->doubts, row, FORM_LONE);
		reader->skipped_rows++;
		keep_first_place(&reader->first_skipped, row->line, survey->json ? "{" : row->text);
		if (row->address_in_comment)
			keep_first_place(&reader->first_hidden, row->line, row->text);
	}
}

/* Returns why a row whose addresses all parsed is bad nonetheless, or NULL. */
static const char *row_error(const struct reader *reader, const struct findings *row)
{
	const struct address_list *const found = &row->addresses;

	for (size_t i = 0; !reader->file->with_addresses && i < found->count; i++)
		if (!range_is_ipv4(found->at[i]))
			return IPV6_KEY_CAUSE;
	if (found->count == 1 && row->form == FORM_LONE && !lines_terminated(reader->lines) &&
	    reader->rows && reader->paired_rows == reader->rows && !reader->survey.json)
		return "the last row lacks its second address (was the file cut short?)";
	return NULL;
}

static void take_addresses(struct reader *reader, const struct findings *row)
{
	const struct address_range *const found = row->addresses.at;
	const size_t count = row->addresses.count;
	const char *const cause = row_error(reader, row);
	enum token_form form = count == 1 ? row->form : FORM_BLOCK;

	if (row->damage && (row->damage_is_sure || reader->file->all)) {
		reject(reader, row->damaged.number, row->damaged.text, row->damage);
		return;
	}
	if (cause) {
		reject(reader, row->line, row->text, cause);
		return;
	}
	if (count == 1 || reader->file->all) {
		for (size_t i = 0; i < count && !lines_error(reader->lines); i++)
			add_range(reader, found[i]);
	} else if (count == 2 && row->like_pair &&
		   take_pair(reader, row,
			     (struct address_range){ found[0].first, found[1].first })) {
		form = FORM_RANGE;
	} else {
		/* Not skipped: the rows that did read as pairs may be no ranges either. */
		lines_fail_at(reader->lines, row->line, skip_blanks(row->text), SEVERAL_CAUSE);
		return;
	}
	doubts_learn(&reader->doubts, row, form);
	count_row(reader, row);
}

static bool parse_decimal(const char *text, __uint128_t *number)
{
	*number = 0;
	for (const char *c = text; *c; c++)
		if (*c < '0' || *c > '9' || __builtin_mul_overflow(*number, 10U, number) ||
		    __builtin_add_overflow(*number, (unsigned int)(*c - '0'), number))
			return false;
	return *text;
}

static bool has_letter(const char *text)
{
	while (*text && !isalpha((unsigned char)*text))
		text++;
	return *text;
}

/* Finds the one address of a cell. Leaves token->kind TOKEN_NUMBER for one in decimal. */
static const char *parse_cell(const char *line, unsigned int column, struct token *found)
{
	struct token token;
	struct cell cell;

	found->kind = TOKEN_END;
	if (!copy_cell(line, column, &cell))
		return "the row has too few columns";
	if (parse_decimal(cell.text, &found->range.first)) {
		found->kind = TOKEN_NUMBER;
		found->form = FORM_LONE;
		found->range.last = found->range.first;
		return NULL;
	}
	if (has_exponent(cell.text)) {
		found->kind = TOKEN_DAMAGED;
		return EXPONENT_CAUSE;
	}
	for (token.end = cell.text; *token.end;) {
		next_token(cell.text, token.end, &token);
		if (token.kind == TOKEN_ADDRESS && found->kind == TOKEN_ADDRESS)
			return "the column holds several addresses";
		if (token.kind >= TOKEN_PARTIAL && token.kind > found->kind)
			*found = token;
	}
	if (found->kind)
		return found->cause;
	if (isdigit((unsigned char)*cell.text) && !has_letter(cell.text)) {
		found->kind = TOKEN_DAMAGED;
		return "neither an address nor a whole number with its digits together";
	}
	return "the column holds no address";
}

/* Numbers of up to 32 bits are IPv4 addresses, unless their range goes on beyond them. */
static const char *join_cells(const struct token *first, const struct token *last,
			      struct address_range *range)
{
	*range = (struct address_range){ first->range.first, last->range.last };
	if (first != last && (first->form || last->form || first->kind != last->kind))
		return "the two columns are not a first and a last address";
	if (first->kind != TOKEN_NUMBER)
		return NULL;
	if (range->last < range->first)
		return "the range ends before it starts";
	if (range->last < LEAST_DECIMAL_ADDRESS)
		return "the column holds a number too small to be an address";
	if (range->last <= UINT32_MAX) {
		range->first |= IPV4_FIRST;
		range->last |= IPV4_FIRST;
	}
	return NULL;
}

static void take_columns(struct reader *reader, const struct findings *row)
{
	const struct keyfile *const file = reader->file;
	struct address_range range;
	struct token first, last = { TOKEN_END };
	const char *const first_cause = parse_cell(row->text, file->column, &first);
	const char *const last_cause = file->last_column ?
				       parse_cell(row->text, file->last_column, &last) : NULL;
	const char *cause = first_cause ?: last_cause;

	if (!first.kind && !last.kind && !row->addresses.count) {
		skip_row(reader, row);
		return;
	}
	cause = cause ?: join_cells(&first, file->last_column ? &last : &first, &range);
	if (!cause && (!file->last_column || first.kind == TOKEN_NUMBER))
		add_range(reader, range);
	else if (!cause && !take_pair(reader, row, range))
		cause = "the columns are not a first and a last address, or not like other rows";
	if (cause)
		reject(reader, row->line, row->text, cause);
	else
		count_row(reader, row);
}

static void take_row(struct survey *survey, const struct findings *row)
{
	struct reader *const reader = (struct reader *)survey;

	/* Not skipped: a wider block on another row would then take the address in. */
	if (row->addresses.count && row_means(row, MEANS_EXCEPTION))
		lines_fail_at(reader->lines, row->line, skip_blanks(row->text),
			      "the row is an exception: move its address to a file for --except");
	else if (reader->file->column)
		take_columns(reader, row);
	else if (row->addresses.count)
		take_addresses(reader, row);
	else
		skip_row(reader, row);
}

static void note(const struct reader *reader, const struct place *place, const char *remark)
{
	if (place->number)
		report_note(reader->lines, reader->file, place->number, skip_blanks(place->text),
			    remark);
}

static void print_notes(const struct reader *reader)
{
	char remark[96];

	snprintf(remark, sizeof(remark), "skipped %" PRIu64 " row%s with no address, from here on",
		 reader->skipped_rows, plural(reader->skipped_rows));
	if (!reader->survey.json)
		note(reader, &reader->first_skipped, remark);
	note(reader, &reader->first_hidden, "the address is in a comment, so it is skipped");
	note(reader, &reader->first_life, "the file's timeouts are dropped (see --ttl)");
	if (reader->pairing == PAIR_RANGE && !reader->file->column)
		note(reader, &reader->first_pair,
		     "read as a first and a last address (otherwise give --all or --column)");
}

static void finish(struct reader *reader, bool has_bad_lines)
{
	const struct place *const skipped = &reader->first_skipped;

	take_undecided(reader);
	if (!lines_error(reader->lines))
		doubts_judge(&reader->doubts, reader->lines);
	if (lines_error(reader->lines))
		return;
	/* A server's error message, saved by a failed download, must not load as an empty list. */
	if (!reader->rows && skipped->number)
		lines_fail_at(reader->lines, skipped->number, skip_blanks(skipped->text),
			      "the file has text and no address (a failed download? for addresses in decimal, give --column N or N-M)");
	else if (!reader->rows && has_bad_lines)
		lines_fail_at(reader->lines, 1, NULL, "the file has bad lines and no address");
	else
		print_notes(reader);
}

unsigned long scan_addresses(struct lines *lines, struct keyfile *file)
{
	const uint64_t earlier_bad_lines = file->bad_lines;
	struct reader reader = {
		.survey = { .lines = lines, .by_line = file->column, .take_row = take_row },
		.lines = lines,
		.file = file,
	};

	if (!file->column)
		lines_set_limit(lines, MAX_LINE_BYTES);
	for (;;) {
		const char *const line = lines_next(lines);

		if (line)
			survey_line(&reader.survey, line);
		else if (!lines_too_long(lines) || !skip_bad_line(lines, file))
			break;
		if (file->progress && lines_number(lines) % PROGRESS_LINES == 0)
			file->progress(lines_number(lines));
	}
	survey_end(&reader.survey);
	if (!lines_error(lines))
		finish(&reader, file->bad_lines > earlier_bad_lines);
	free(reader.survey.row.addresses.at);
	free(reader.undecided.at);
	return reader.last_line;
}
