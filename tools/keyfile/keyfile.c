// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>

#include "evidence.h"
#include "common/fatal.h"
#include "header.h"
#include "keyfile.h"
#include "common/memory.h"
#include "common/quote.h"

#define MAX_HEADER_LINES 32
#define MAX_NUMBERED_TITLES 2
#define MAX_HELD_LINES 100000
#define MAX_BAD_LINES_SHOWN 10
#define PROGRESS_LINES 16384

/* A line that a later message may name. */
struct remembered {
	unsigned long number;
	char text[LINE_MAX_BYTES + 1];
};

/* A line that waits for the rest of the file to show what it is. */
struct held {
	unsigned long number;
	char text[64];		/* as much as a message shows */
	struct row row;
	const char *cause;	/* if it has no key, what is wrong unless it is a title */
	bool maybe_title;
};

struct scan {
	struct lines *lines;
	struct keyfile *file;
	struct evidence evidence;
	struct held *held;
	size_t held_count, held_room;
	unsigned int header_lines;
	unsigned int numbered_titles;	/* held, such as "100 worst hosts" */
	struct remembered title;	/* the header's first line */
	struct remembered header;	/* and its last */
	struct remembered numbered_title;	/* the first one */
	struct remembered first_number;	/* that has further columns */
	struct shape last_shape;
	unsigned long last_key_line;
	bool noted_quote, noted_indent;
};

/* Not counting those that may be titles. */
static uint64_t rows(const struct scan *scan)
{
	return scan->evidence.numbers + scan->evidence.addresses;
}

static void remember(struct scan *scan, struct remembered *place, const char *line)
{
	place->number = lines_number(scan->lines);
	snprintf(place->text, sizeof(place->text), "%s", line);
}

static void note(struct scan *scan, unsigned long number, const char *text, const char *remark)
{
	if (scan->file->notes)
		fprintf(scan->file->notes, "conset: %s:%lu: '%s': %s\n", lines_name(scan->lines),
			number, QUOTED(text), remark);
}

const char *check_range_size(struct range range, uint64_t capacity)
{
	static char cause[96];

	if (range.last - range.first < capacity)
		return NULL;
	snprintf(cause, sizeof(cause), "more keys than the set's capacity of %" PRIu64, capacity);
	return cause;
}

/* Counts only merged ranges, so it may notice some lines late. */
static void check_total(struct scan *scan)
{
	char cause[128];

	if (scan->file->ranges.keys <= scan->file->capacity)
		return;
	snprintf(cause, sizeof(cause),
		 "by this line the file has more keys than the set's capacity of %" PRIu64,
		 scan->file->capacity);
	lines_fail_at(scan->lines, scan->last_key_line, NULL, cause);
}

/* Takes back the current line's error, if the caller asked for that. */
static bool forgive(struct scan *scan)
{
	struct keyfile *const file = scan->file;

	if (!file->skip_bad)
		return false;
	if (file->bad_lines++ < MAX_BAD_LINES_SHOWN && file->notes)
		fprintf(file->notes, "conset: skipped %s\n", lines_error(scan->lines));
	lines_resume(scan->lines);
	return true;
}

static void refuse(struct scan *scan, unsigned long number, const char *text, const char *cause)
{
	lines_fail_at(scan->lines, number, text, cause);
	forgive(scan);
}

/* Fails the scan unless there is memory to append to an array of @count items of @size. */
static bool may_append(struct scan *scan, size_t count, size_t size)
{
	const char *const cause = memory_check_append(count, size);

	if (cause)
		lines_fail_at(scan->lines, lines_number(scan->lines), NULL, cause);
	return !cause;
}

static void add_keys(struct scan *scan, unsigned long number, struct range range)
{
	if (!may_append(scan, scan->file->ranges.count, sizeof(range)))
		return;
	if (number > scan->last_key_line)
		scan->last_key_line = number;
	ranges_add(&scan->file->ranges, range);
	check_total(scan);
}

static void hold(struct scan *scan, const char *text, const struct row *row, const char *cause)
{
	struct held *held;

	if (!may_append(scan, scan->held_count, sizeof(*held)))
		return;
	scan->held = grow(scan->held, &scan->held_room, scan->held_count + 1, sizeof(*scan->held));
	held = &scan->held[scan->held_count++];
	*held = (struct held){ .number = lines_number(scan->lines), .row = *row, .cause = cause,
			       .maybe_title = !rows(scan) };
	held->row.rest = NULL;
	memcpy(held->text, text, strnlen(text, sizeof(held->text) - 1));
}

static bool header_follows_numbered_title(const struct scan *scan)
{
	return scan->numbered_titles && scan->header.number > scan->numbered_title.number;
}

/* Takes a line that has no key. */
static bool take_header(struct scan *scan, const char *line, const struct row *row,
			const char *cause)
{
	const char *const text = skip_blanks(line);

	/* Files that were joined repeat it. */
	if (rows(scan))
		return !strcmp(text, scan->header.text) || !strcmp(text, scan->title.text);
	if (resembles_key(row->keyless ? row->rest : text) ||
	    scan->header_lines + scan->held_count >= MAX_HEADER_LINES)
		return false;

	if (row->keyless || scan->numbered_titles)
		hold(scan, text, row, cause);
	else if (!scan->header_lines++)
		remember(scan, &scan->title, text);
	if (!row->keyless) {
		remember(scan, &scan->header, text);
		learn_header(&scan->evidence, line);
	}
	return true;
}

static bool take_numbered_title(struct scan *scan, const char *text, const struct row *row)
{
	if (!row->like_title)
		return false;
	/* Key or title, a repeat adds nothing. */
	if (!strcmp(text, scan->numbered_title.text))
		return true;
	if (rows(scan) || scan->numbered_titles == MAX_NUMBERED_TITLES ||
	    header_follows_numbered_title(scan))
		return false;
	if (!scan->numbered_titles++)
		remember(scan, &scan->numbered_title, text);
	hold(scan, text, row, NULL);
	return true;
}

static void take_row(struct scan *scan, const char *text, const struct row *row)
{
	const unsigned long number = lines_number(scan->lines);
	const char *cause;

	scan->last_shape = row->shape;
	if (take_numbered_title(scan, text, row))
		return;
	if (!scan->first_number.number && !row->is_address && *skip_blanks(row->rest))
		remember(scan, &scan->first_number, text);
	learn_row(&scan->evidence, row);

	cause = objection(&scan->evidence, row, false);
	if (cause)
		refuse(scan, number, text, cause);
	else if (is_doubtful(row))
		hold(scan, text, row, NULL);
	else
		add_keys(scan, number, row->range);
}

/* Only the author knows whether such a quote was meant to span lines. */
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

/* A cell that goes on for several lines holds no keys, whatever they start with. */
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

static void take_line(struct scan *scan, const char *line)
{
	const char *const text = skip_blanks(line);
	struct row row;
	const char *cause = parse_row(line, scan->evidence.header, &row);

	if (row.empty) {
		if (!rows(scan))
			learn_comment(&scan->evidence, line);
		return;
	}
	if (cause && take_header(scan, line, &row, cause)) {
		skip_open_cells(scan, text, true);
		return;
	}
	cause = cause ?: check_range_size(row.range, scan->file->capacity);
	if (cause)
		refuse(scan, lines_number(scan->lines), text, cause);
	else
		take_row(scan, text, &row);
	if (!lines_error(scan->lines))
		skip_open_cells(scan, text, false);
}

/* A title is unlike the rows below it: "7 alice" is none above "8 bob". */
static bool is_title(const struct scan *scan, const struct held *held)
{
	const struct evidence *const below = &scan->evidence;

	if (held->row.keyless)
		return scan->header.number > held->number;
	if (header_follows_numbered_title(scan))
		return rows(scan) && (!below->named || !below->numbers);
	return !below->numbers && below->named < below->addresses;
}

static bool may_be_title(const struct scan *scan, const struct row *row)
{
	const bool like_year = row->range.first >= 1970 && row->range.first < 2100;

	return like_year || rows(scan) + scan->numbered_titles == 1 || scan->evidence.addresses ||
	       scan->evidence.named < rows(scan) || row->shape.count != scan->last_shape.count;
}

static void settle(struct scan *scan, const struct held *held)
{
	const char *const cause = held->cause ?: objection(&scan->evidence, &held->row, true);

	if (held->maybe_title && is_title(scan, held)) {
		note(scan, held->number, held->text, "skipped as a title or header");
		return;
	}
	if (cause) {
		refuse(scan, held->number, held->text, cause);
		return;
	}
	if (held->maybe_title && may_be_title(scan, &held->row))
		note(scan, held->number, held->text,
		     "read as a key; if it is a title, put a # before it");
	if (!scan->noted_indent && may_lack_key(&scan->evidence, &held->row)) {
		note(scan, held->number, held->text,
		     "read as an indented key, not as a column after an empty one");
		scan->noted_indent = true;
	}
	add_keys(scan, held->number, held->row.range);
}

static void settle_all(struct scan *scan)
{
	for (size_t i = 0; i < scan->held_count && !lines_error(scan->lines); i++)
		settle(scan, &scan->held[i]);
	scan->held_count = 0;
}

/* Whether waiting would only take memory, or put off an error that is sure to come. */
static bool must_settle(const struct scan *scan)
{
	const struct held *const first = scan->held;

	if (scan->held_count == MAX_HELD_LINES)
		return true;
	if (!scan->held_count || !rows(scan) || scan->file->skip_bad)
		return false;
	if (first->row.keyless)
		return !is_title(scan, first);
	return !first->cause && objection(&scan->evidence, &first->row, false);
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

/* "1,192.0.2.1", and "192,0.2" among addresses, are sound but seldom mean what they say. */
static void note_first_number(struct scan *scan)
{
	const struct remembered *const line = &scan->first_number;
	struct row first, second;
	const char *next;

	if (!line->number || parse_row(line->text, scan->evidence.header, &first))
		return;
	next = skip_blanks(first.rest + (*first.rest == ',' || *first.rest == ';'));
	if (!parse_row(next, scan->evidence.header, &second) && second.is_address)
		note(scan, line->number, line->text,
		     "the key is the first column, not the address");
	else if (scan->evidence.numbers < scan->evidence.addresses && first.range.last <= 255 &&
		 first.shape.separator && !is_doubtful(&first))
		note(scan, line->number, line->text, "read as a number, though among addresses");
}

static void finish(struct scan *scan)
{
	const struct keyfile *const file = scan->file;

	settle_all(scan);
	if (lines_error(scan->lines))
		return;
	if (file->bad_lines > MAX_BAD_LINES_SHOWN && file->notes)
		fprintf(file->notes, "conset: skipped %" PRIu64 " more bad lines\n",
			file->bad_lines - MAX_BAD_LINES_SHOWN);

	/* An error page must not pass for an empty list. */
	if (!scan->last_key_line && scan->header_lines)
		lines_fail_at(scan->lines, scan->title.number, scan->title.text,
			      "not a key, and no keys follow it");
	else if (!scan->last_key_line && file->bad_lines)
		lines_fail_at(scan->lines, 1, NULL, "the file has bad lines and no keys");

	ranges_merge(&scan->file->ranges);
	check_total(scan);
	if (!lines_error(scan->lines)) {
		note_header(scan);
		note_first_number(scan);
	}
}

bool keyfile_scan(struct lines *lines, struct keyfile *file)
{
	struct scan scan = { .lines = lines, .file = file };

	for (;;) {
		const char *const line = lines_next(lines);

		if (line)
			take_line(&scan, line);
		else if (!lines_too_long(lines) || !forgive(&scan))
			break;
		if (must_settle(&scan))
			settle_all(&scan);
		if (file->progress && lines_number(lines) % PROGRESS_LINES == 0)
			file->progress(lines_number(lines));
	}
	if (!lines_error(lines))
		finish(&scan);
	free(scan.held);
	return !lines_error(lines);
}

bool keyfile_read(struct lines *lines, struct key_list *list)
{
	struct keyfile file = { .capacity = KEYFILE_DEFAULT_CAPACITY, .notes = stderr };
	bool ok = keyfile_scan(lines, &file);
	const char *const cause = ok ? memory_check(file.ranges.keys * sizeof(*list->keys)) : NULL;

	if (cause) {
		lines_fail_at(lines, lines_number(lines), NULL, cause);
		ok = false;
	}
	*list = (struct key_list){ 0 };
	if (ok)
		list->keys = xreallocarray(NULL, file.ranges.keys, sizeof(*list->keys));
	for (size_t i = 0; ok && i < file.ranges.count; i++) {
		const struct range range = file.ranges.at[i];

		for (uint64_t offset = 0; offset <= range.last - range.first; offset++)
			list->keys[list->count++] = range.first + offset;
	}
	free(file.ranges.at);
	return ok;
}
