// SPDX-License-Identifier: GPL-2.0
/*
 * Reads a file of keys in one pass. This file decides what each line is: a row of keys,
 * a header or title, or an error. The other files do the steps:
 *
 *   common/number.c  parses one key
 *   row.c            parses one line: a key, block or range, perhaps quoted
 *   value.c          parses the value after a map's key
 *   columns.c        finds the separators and quotes after the first cell
 *   cells.c          finds the columns of --column
 *   header.c         tells a header from a damaged key
 *   evidence.c       judges an ambiguous row, such as "7,100", by the other lines
 *   ranges.c         merges a set's keys
 *   pairs.c          merges a map's keys
 *
 * A line that cannot be judged yet is deferred until more of the file has been read.
 *
 * A new spelling of a key goes in parse_key(), and a new form of block or range in
 * take_key_or_range().
 */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "cells.h"
#include "common/fatal.h"
#include "common/number.h"
#include "evidence.h"
#include "header.h"
#include "keys.h"
#include "report.h"
#include "token.h"
#include "value.h"

#define MAX_HEADER_LINES 32
#define MAX_NUMBERED_TITLES 2
#define MAX_DEFERRED_LINES 100000

/* Blocks of more keys than this are worth a note that an ip set would store them whole. */
#define MANY_KEYS 65536

#define JSON_CAUSE "JSON, not a key a line (to take its addresses, give --all or use --type ip)"
#define WORD_FOR_VALUE_CAUSE "bad value: not a number (if the line is a title, put a # before it)"

/* A line that a later message may name. */
struct saved_line {
	unsigned long number;
	char text[LINE_MAX_BYTES + 1];
};

/* A line that cannot be judged until more of the file has been read. */
struct deferred_line {
	unsigned long number;
	char text[64];		/* as much as a message shows */
	struct row row;
	const char *cause;	/* for a line that is no row: the error, unless it is a title */
	bool maybe_title;
};

struct scan {
	struct lines *lines;
	struct keyfile *file;
	struct evidence evidence;
	struct deferred_line *deferred;
	size_t nr_deferred, deferred_room;
	unsigned int header_lines;
	unsigned int numbered_titles;	/* deferred lines such as "100 worst hosts" */
	struct saved_line title;	/* the header's first line */
	struct saved_line header;	/* the header's last line */
	struct saved_line numbered_title;	/* the first of the numbered titles */
	struct saved_line first_number;	/* the first number that has further columns */
	struct shape last_shape;
	struct place status;		/* a row such as "429 Too Many Requests" */
	struct place two_addresses;	/* the first row whose second column is an address too */
	struct place json;		/* a line above the keys that opens a JSON value */
	struct place first_block;
	uint64_t rows_added, block_keys;
	unsigned long last_key_line;
	bool noted_quote, noted_indent;
};

/* The rows read so far, not counting the deferred lines that may be titles. */
static uint64_t nr_rows(const struct scan *scan)
{
	return scan->evidence.numbers + scan->evidence.addresses;
}

static void save_line(struct scan *scan, struct saved_line *place, const char *line)
{
	place->number = lines_number(scan->lines);
	snprintf(place->text, sizeof(place->text), "%s", line);
}

static void note(struct scan *scan, unsigned long number, const char *text, const char *remark)
{
	report_note(scan->lines, scan->file, number, text, remark);
}

static void reject_line(struct scan *scan, unsigned long number, const char *text,
			const char *cause)
{
	lines_fail_at(scan->lines, number, text, cause);
	skip_bad_line(scan->lines, scan->file);
}

static void add_keys(struct scan *scan, unsigned long number, const struct row *row)
{
	struct keyfile *const file = scan->file;

	if (file->with_values) {
		if (!may_append(scan->lines, file->pairs.count, sizeof(struct pair)))
			return;
		pairs_add(&file->pairs,
			  (struct pair){ row->range.first, row->value, file->lines_read + number });
	} else {
		if (!may_append(scan->lines, file->ranges.count, sizeof(struct range)))
			return;
		ranges_add(&file->ranges, row->range);
	}
	if (number > scan->last_key_line)
		scan->last_key_line = number;
	scan->rows_added++;
	/* Only merged keys are counted, so an excess may be noticed some lines late. */
	if (!file->except)
		check_capacity(scan->lines, file, scan->last_key_line);
}

static void defer_line(struct scan *scan, const char *text, const struct row *row,
		       const char *cause)
{
	struct deferred_line *deferred;

	if (!may_append(scan->lines, scan->nr_deferred, sizeof(*deferred)))
		return;
	scan->deferred = grow(scan->deferred, &scan->deferred_room, scan->nr_deferred + 1,
			      sizeof(*scan->deferred));
	deferred = &scan->deferred[scan->nr_deferred++];
	*deferred = (struct deferred_line){
		.number = lines_number(scan->lines),
		.row = *row,
		.cause = cause,
		.maybe_title = !nr_rows(scan),
	};
	deferred->row.rest = NULL;
	memcpy(deferred->text, text, strnlen(text, sizeof(deferred->text) - 1));
}

static bool header_follows_numbered_title(const struct scan *scan)
{
	return scan->numbered_titles && scan->header.number > scan->numbered_title.number;
}

/* Returns whether @line, which failed to parse with @cause, is skipped as a header or title. */
static bool take_header(struct scan *scan, const char *line, const struct row *row,
			const char *cause)
{
	const char *const text = skip_blanks(line);

	/* Concatenated files repeat their header. */
	if (nr_rows(scan))
		return !strcmp(text, scan->header.text) || !strcmp(text, scan->title.text);
	if ((scan->file->column ? row->like_key : resembles_key(row->keyless ? row->rest : text)) ||
	    scan->header_lines + scan->nr_deferred >= MAX_HEADER_LINES)
		return false;

	if (row->keyless || scan->numbered_titles)
		defer_line(scan, text, row, cause);
	else if (!scan->header_lines++)
		save_line(scan, &scan->title, text);
	if (!row->keyless) {
		save_line(scan, &scan->header, text);
		learn_header(&scan->evidence, line);
	}
	return true;
}

/* Returns whether @row is set aside as a possible title, such as "100 worst hosts". */
static bool take_numbered_title(struct scan *scan, const char *text, const struct row *row)
{
	if (!row->like_title)
		return false;
	/* A repeat of the first numbered title adds nothing, whether that is a key or not. */
	if (!strcmp(text, scan->numbered_title.text))
		return true;
	if (nr_rows(scan) || scan->numbered_titles == MAX_NUMBERED_TITLES ||
	    header_follows_numbered_title(scan))
		return false;
	if (!scan->numbered_titles++)
		save_line(scan, &scan->numbered_title, text);
	defer_line(scan, text, row, scan->file->with_values ? WORD_FOR_VALUE_CAUSE : NULL);
	return true;
}

/* Remembers the rows that the end of the scan has something to say about. */
static void watch_row(struct scan *scan, const char *text, const struct row *row)
{
	const unsigned long number = lines_number(scan->lines);
	struct token next = { .end = row->rest };

	if (!row->is_address || scan->file->with_values)
		return;
	if (row->range.first != row->range.last) {
		keep_first_place(&scan->first_block, number, text);
		scan->block_keys += row->range.last - row->range.first + 1;
	}
	if (scan->two_addresses.number || scan->file->column)
		return;
	do
		next_token(text, next.end, &next);
	while (next.kind == TOKEN_MARK && *next.start != '#' &&
	       (*next.start != ';' || next.start[-1] != ' '));
	if (next.kind == TOKEN_ADDRESS)
		set_place(&scan->two_addresses, number, text);
}

static void take_row(struct scan *scan, const char *text, struct row *row)
{
	const unsigned long number = lines_number(scan->lines);
	const char *cause = NULL;

	scan->last_shape = row->shape;
	watch_row(scan, text, row);
	if (take_numbered_title(scan, text, row))
		return;
	if (scan->file->with_values)
		cause = parse_value(row);
	else if (!scan->first_number.number && !row->is_address && *skip_blanks(row->rest))
		save_line(scan, &scan->first_number, text);
	learn_row(&scan->evidence, row);

	cause = cause ?: row_error(&scan->evidence, row, false);
	if (cause)
		reject_line(scan, number, text, cause);
	else if (is_ambiguous(row))
		defer_line(scan, text, row, NULL);
	else
		add_keys(scan, number, row);
}

/* Warns once: only the file's author knows whether an open quote was meant to span lines. */
static void note_quote(struct scan *scan, const char *line, const char *remark)
{
	if (!scan->noted_quote)
		note(scan, lines_number(scan->lines), line, remark);
	scan->noted_quote = true;
}

/* Reads up to the quote that closes a cell, and returns what follows it, or NULL. */
static const char *close_cell(struct scan *scan)
{
	const unsigned long start = lines_number(scan->lines);
	const char *line, *rest = NULL;

	while (!rest && (line = lines_next(scan->lines))) {
		if (isdigit((unsigned char)*skip_blanks(line)))
			note_quote(scan, line, "skipped as part of a quoted cell above");
		rest = skip_quoted(line);
	}
	if (rest && ends_word(rest))
		return rest;
	if (!lines_error(scan->lines))
		lines_fail_at(scan->lines, start, NULL, "a column's quote is not closed");
	return NULL;
}

/* Skips the further lines of a quoted cell. They hold no keys, even if they start with one. */
static void skip_open_cells(struct scan *scan, const char *text, bool is_header)
{
	const char *rest = text + first_cell_len(text);

	if (is_header && *text == '"' && !skip_quoted(text + 1))
		rest = close_cell(scan);
	else if (quotes_after(rest, scan->evidence.header) == OPEN_IN_COMMENT)
		note_quote(scan, text, "the open quote is in a comment, so the next line is a row");
	while (rest && quotes_after(rest, scan->evidence.header) == OPEN_IN_CELL)
		rest = close_cell(scan);
}

/* The chosen columns of a line, written as a row that starts with them. */
struct chosen {
	char text[LINE_MAX_BYTES + 1];
};

/* Returns NULL, or an error message. A map's value is the column after its key. */
static const char *choose_columns(const struct keyfile *file, const char *line,
				  struct chosen *chosen)
{
	const unsigned int other = file->with_values ? file->column + 1 : file->last_column;
	const char *const joint = file->with_values ? "\"\t\"" : other ? "-" : "";
	struct cell first, second;

	second.text[0] = '\0';
	if (!copy_cell(line, file->column, &first) || (other && !copy_cell(line, other, &second)))
		return "the row has too few columns";
	if (is_comment(first.text))
		return "the key's column is empty";
	if (snprintf(chosen->text, sizeof(chosen->text), "\"%s%s%s\"", first.text, joint,
		     second.text) > LINE_MAX_BYTES)
		return "too long for a key";
	return NULL;
}

/* Whether some column is an address or a number, or may be, past a quote that spans lines. */
static bool has_data(const char *line)
{
	struct token token = { .end = line };
	bool quoted = false;

	do {
		next_token(line, token.end, &token);
		quoted ^= *token.start == '"';
		if (token.kind == TOKEN_ADDRESS ||
		    (token.kind == TOKEN_NUMBER && token.start > line &&
		     strchr(",;|\t\"", token.start[-1]) && *token.end != ' '))
			return true;
	} while (token.kind != TOKEN_END);
	return quoted;
}

/* parse_row(), for the columns that were chosen, if any. @row then points into @chosen. */
static const char *parse_line(struct scan *scan, const char *line, struct chosen *chosen,
			      struct row *row)
{
	const char *cause = parse_row(line, scan->evidence.header, row);

	if (!cause && row->like_title && row->range.first >= 300 && row->range.last < 600)
		keep_first_place(&scan->status, lines_number(scan->lines), skip_blanks(line));
	if (!scan->file->column || row->empty)
		return cause;
	cause = choose_columns(scan->file, line, chosen);
	if (cause) {
		*row = (struct row){ .like_key = resembles_key(skip_blanks(line)) };
	} else {
		cause = parse_row(chosen->text, (struct layout){ 0 }, row);
		row->like_key = resembles_key(chosen->text);
		row->like_title = false;
		row->keyless = false;
	}
	row->like_key |= cause && has_data(line);
	return cause;
}

/* No key starts with a brace, or with a bracket and a quote. */
static bool is_json(const char *text)
{
	return (*text == '{' || *text == '[') && strchr("\"{[", *skip_blanks(text + 1));
}

static void take_line(struct scan *scan, const char *line)
{
	const char *const text = skip_blanks(line);
	struct chosen chosen;
	struct row row;
	const char *cause = parse_line(scan, line, &chosen, &row);

	if (cause && !nr_rows(scan) && is_json(text))
		keep_first_place(&scan->json, lines_number(scan->lines), text);
	if (row.empty) {
		if (!nr_rows(scan))
			learn_comment(&scan->evidence, line);
		return;
	}
	/* A map has no ranges, so "5 -7" is a key and a negative value. */
	if (cause && scan->file->with_values && !strcmp(cause, DASH_CAUSE))
		cause = NULL;
	if (cause && take_header(scan, line, &row, cause)) {
		skip_open_cells(scan, text, true);
		return;
	}
	if (!cause && !scan->file->with_values && !scan->file->except)
		cause = check_range_size(row.range, scan->file->capacity);
	if (cause)
		reject_line(scan, lines_number(scan->lines), text, cause);
	else
		take_row(scan, text, &row);
	if (!lines_error(scan->lines))
		skip_open_cells(scan, text, false);
}

/* A title differs from the rows below it: above "8 bob", the line "7 alice" is a row. */
static bool is_title(const struct scan *scan, const struct deferred_line *deferred)
{
	const struct evidence *const below = &scan->evidence;

	if (deferred->row.keyless)
		return scan->header.number > deferred->number;
	if (header_follows_numbered_title(scan))
		return nr_rows(scan) && (!below->word_after_key || !below->numbers);
	return !below->numbers && below->word_after_key < below->addresses;
}

/* Whether a line that is read as a key still looks enough like a title to deserve a note. */
static bool may_be_title(const struct scan *scan, const struct row *row)
{
	const bool like_year = row->range.first >= 1970 && row->range.first < 2100;

	return like_year || nr_rows(scan) + scan->numbered_titles == 1 ||
	       scan->evidence.addresses || scan->evidence.word_after_key < nr_rows(scan) ||
	       row->shape.count != scan->last_shape.count;
}

static void resolve_line(struct scan *scan, const struct deferred_line *deferred)
{
	const char *const cause = deferred->cause ?:
				  row_error(&scan->evidence, &deferred->row, true);

	if (deferred->maybe_title && is_title(scan, deferred)) {
		note(scan, deferred->number, deferred->text, "skipped as a title or header");
		return;
	}
	if (cause) {
		reject_line(scan, deferred->number, deferred->text, cause);
		return;
	}
	if (deferred->maybe_title && may_be_title(scan, &deferred->row))
		note(scan, deferred->number, deferred->text,
		     "read as a key; if it is a title, put a # before it");
	if (!scan->noted_indent && may_lack_key(&scan->evidence, &deferred->row)) {
		note(scan, deferred->number, deferred->text,
		     "read as an indented key, not as a column after an empty one");
		scan->noted_indent = true;
	}
	add_keys(scan, deferred->number, &deferred->row);
}

static void resolve_deferred(struct scan *scan)
{
	for (size_t i = 0; i < scan->nr_deferred && !lines_error(scan->lines); i++)
		resolve_line(scan, &scan->deferred[i]);
	scan->nr_deferred = 0;
}

/* Whether the deferred lines are too many, or the first of them is already sure to be an error. */
static bool must_resolve_now(const struct scan *scan)
{
	const struct deferred_line *const first = scan->deferred;

	if (scan->nr_deferred == MAX_DEFERRED_LINES)
		return true;
	if (!scan->nr_deferred || !nr_rows(scan) || scan->file->skip_bad)
		return false;
	if (first->row.keyless)
		return !is_title(scan, first);
	return !first->cause && row_error(&scan->evidence, &first->row, false);
}

static void note_header(struct scan *scan)
{
	char remark[64] = "skipped as a header";

	if (scan->header_lines > 1)
		snprintf(remark, sizeof(remark), "skipped as a header of %u lines",
			 scan->header_lines);
	if (scan->header_lines)
		note(scan, scan->title.number, scan->title.text, remark);
}

/*
 * Warns of "1,192.0.2.1", and of "192,0.2" among addresses: both parse, but the first
 * column is seldom the key that was meant.
 */
static void note_first_number(struct scan *scan)
{
	const struct saved_line *const line = &scan->first_number;
	struct row first, second;
	const char *next;

	if (!line->number || parse_row(line->text, scan->evidence.header, &first))
		return;
	next = skip_blanks(first.rest + (*first.rest == ',' || *first.rest == ';'));
	if (!parse_row(next, scan->evidence.header, &second) && second.is_address)
		note(scan, line->number, line->text,
		     "the key is the first column, not the address (see --column)");
	else if (scan->evidence.numbers < scan->evidence.addresses && first.range.last <= 255 &&
		 first.shape.separator && !is_ambiguous(&first))
		note(scan, line->number, line->text, "read as a number, though among addresses");
}

static void note_addresses(struct scan *scan)
{
	char remark[128];

	if (scan->two_addresses.number)
		note(scan, scan->two_addresses.number, scan->two_addresses.text,
		     "only the first address is read (for a range, give --column 1-2; for each, --all)");
	snprintf(remark, sizeof(remark),
		 "the blocks expand to %" PRIu64 " keys; a set of --type ip stores them whole",
		 scan->block_keys);
	/* The keys of --except are not stored, and have no capacity. */
	if (scan->block_keys >= MANY_KEYS && scan->file->capacity != UINT64_MAX)
		note(scan, scan->first_block.number, scan->first_block.text, remark);
}

static void finish_scan(struct scan *scan, bool has_bad_lines)
{
	if (lines_error(scan->lines))
		return;

	/* A server's error page, saved by a failed download, must not load as a list. */
	if (!scan->last_key_line && scan->header_lines) {
		lines_fail_at(scan->lines, scan->title.number, scan->title.text,
			      "not a key, and no keys follow it");
	} else if (!scan->last_key_line && has_bad_lines) {
		lines_fail_at(scan->lines, 1, NULL, "the file has bad lines and no keys");
	} else if (scan->rows_added == 1 && scan->last_key_line == scan->status.number) {
		lines_fail_at(scan->lines, scan->status.number, scan->status.text,
			      "a server's error message, not a list (if it is a key, put a # before the words)");
	} else {
		note_header(scan);
		note_first_number(scan);
		note_addresses(scan);
	}
}

unsigned long scan_keys(struct lines *lines, struct keyfile *file)
{
	const uint64_t earlier_bad_lines = file->bad_lines;
	struct scan scan = { .lines = lines, .file = file };

	for (;;) {
		const char *const line = lines_next(lines);

		if (line)
			take_line(&scan, line);
		else if (!lines_too_long(lines) || !skip_bad_line(lines, file))
			break;
		if (must_resolve_now(&scan))
			resolve_deferred(&scan);
		if (file->progress && lines_number(lines) % PROGRESS_LINES == 0)
			file->progress(lines_number(lines));
	}
	if (lines_too_long(lines) && !nr_rows(&scan) && is_json(skip_blanks(lines_text(lines))))
		keep_first_place(&scan.json, lines_number(lines), lines_text(lines));
	if (!lines_error(lines)) {
		resolve_deferred(&scan);
		finish_scan(&scan, file->bad_lines > earlier_bad_lines);
	}
	if (lines_error(lines) && scan.json.number)
		lines_fail_at(lines, scan.json.number, scan.json.text, JSON_CAUSE);
	free(scan.deferred);
	return scan.last_key_line;
}
