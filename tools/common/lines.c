// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "blank.h"
#include "fatal.h"
#include "gunzip.h"
#include "lines.h"
#include "memory.h"
#include "quote.h"

#define GZIP_MAGIC "\x1f\x8b"

/* Room in a line for one character past its limit, and the NUL. */
#define LINE_SLACK 4

/* How many buffers lines_blame_gzip() unpacks in search of the checksum: 256 MB. */
#define MAX_BLAME_READS 16384

enum encoding { BYTES, UTF16_LE, UTF16_BE };

struct lines {
	int fd;
	struct gunzip *gunzip;		/* NULL unless the file is gzipped */
	enum encoding encoding;
	unsigned long number;
	bool after_cr;
	bool at_end;
	bool terminated;
	bool too_long;			/* the line is too long, and its rest is unread */
	size_t next, filled;		/* offsets into the buffer */
	unsigned char buffer[16384];
	char name[512];			/* safe to print */
	char *line;
	size_t room, limit;		/* the longest line that fits now, and that is allowed */
	char error[1024];
};

/* Appends to the buffer. Returns false at the end of the file, or after an error. */
static bool read_more(struct lines *lines)
{
	unsigned char *const space = lines->buffer + lines->filled;
	const size_t size = sizeof(lines->buffer) - lines->filled;
	const char *cause = NULL;
	ssize_t got;

	if (lines->at_end)
		return false;
	if (lines->gunzip)
		got = gunzip_read(lines->gunzip, space, size, &cause);
	else
		got = TEMP_FAILURE_RETRY(read(lines->fd, space, size));
	if (got < 0)
		lines_fail(lines, NULL, cause ?: strerror(errno));
	else
		lines->filled += got;
	lines->at_end = got <= 0;
	return got > 0;
}

static bool file_starts_with(const struct lines *lines, const char *magic)
{
	return lines->filled >= strlen(magic) && !memcmp(lines->buffer, magic, strlen(magic));
}

/* Without a byte-order mark, UTF-16 shows in the zero half of each ASCII character. */
static enum encoding detect_encoding(const struct lines *lines)
{
	size_t little = 0, big = 0;

	if (file_starts_with(lines, "\xff\xfe"))
		return UTF16_LE;
	if (file_starts_with(lines, "\xfe\xff"))
		return UTF16_BE;
	for (size_t i = 0; i + 1 < lines->filled; i += 2) {
		little += lines->buffer[i] && !lines->buffer[i + 1];
		big += !lines->buffer[i] && lines->buffer[i + 1];
	}
	if (little > lines->filled / 4)
		return UTF16_LE;
	return big > lines->filled / 4 ? UTF16_BE : BYTES;
}

static void refuse_known_binaries(struct lines *lines)
{
	static const struct {
		const char *magic, *cause;
	} kinds[] = {
		{ GZIP_MAGIC, "a binary file, not text: it is gzipped twice" },
		{ "\xfd\x37zXZ", "a binary file, not text: unpack it with xzcat" },
		{ "\x28\xb5\x2f\xfd", "a binary file, not text: unpack it with zstdcat" },
		{ "BZh91AY", "a binary file, not text: unpack it with bzcat" },
		{ "PK\3\4", "a binary file, not text: unzip it, or save a spreadsheet as CSV" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++)
		if (file_starts_with(lines, kinds[i].magic))
			lines_fail(lines, NULL, kinds[i].cause);
}

static void read_magic(struct lines *lines)
{
	while (lines->filled < 2 && read_more(lines))
		;
}

struct lines *lines_open(const char *path)
{
	const bool is_stdin = !strcmp(path, "-");
	struct lines *lines = calloc(1, sizeof(*lines));

	if (!lines)
		return NULL;
	quote(lines->name, sizeof(lines->name), is_stdin ? "standard input" : path);
	lines->fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC);
	if (lines->fd < 0) {
		free(lines);
		return NULL;
	}

	lines->number = 1;	/* an error while opening is reported at line 1 */
	lines->room = LINE_MAX_BYTES;
	lines->limit = LINE_MAX_BYTES;
	lines->line = xcalloc(1, lines->room + LINE_SLACK);
	read_magic(lines);
	if (file_starts_with(lines, GZIP_MAGIC)) {
		lines->gunzip = gunzip_open(lines->fd, lines->buffer, lines->filled);
		lines->filled = 0;
		read_magic(lines);
	}
	refuse_known_binaries(lines);
	lines->encoding = detect_encoding(lines);
	lines->number = 0;
	return lines;
}

struct lines *open_input(const char *path)
{
	struct lines *const lines = lines_open(path);

	if (!lines)
		die("cannot open %s: %s", QUOTED_PATH(path), strerror(errno));
	return lines;
}

void lines_close(struct lines *lines)
{
	if (lines->gunzip)
		gunzip_close(lines->gunzip);
	close(lines->fd);
	free(lines->line);
	free(lines);
}

void lines_set_limit(struct lines *lines, size_t max_bytes)
{
	lines->limit = max_bytes;
}

static inline int next_byte(struct lines *lines)
{
	if (lines->next == lines->filled) {
		lines->next = 0;
		lines->filled = 0;
		if (!read_more(lines))
			return EOF;
	}
	return lines->buffer[lines->next++];
}

/* Returns a byte, a UTF-16 code unit or EOF. */
static inline int next_unit(struct lines *lines)
{
	const int first = next_byte(lines);
	int second;

	if (lines->encoding == BYTES || first == EOF)
		return first;
	second = next_byte(lines);
	if (second == EOF) {
		lines_fail(lines, NULL, "the file ends inside a UTF-16 character");
		return EOF;
	}
	return lines->encoding == UTF16_LE ? second << 8 | first : first << 8 | second;
}

/* Returns the line's next unit, or EOF at its end or after an error. */
static inline int next_in_line(struct lines *lines)
{
	int unit = next_unit(lines);

	if (unit == '\n' && lines->after_cr)
		unit = next_unit(lines);
	lines->after_cr = unit == '\r';
	if (unit >= ' ' || (unit && strchr("\a\b\t\v\f\x1a\x1b", unit)))
		return unit;

	if (!unit)
		lines_fail(lines, NULL, "a NUL byte: a binary file, not text (save it as UTF-8)");
	else if (unit != '\n' && unit != '\r' && unit != EOF)
		lines_fail(lines, (char[]){ (char)unit, '\0' }, "a binary file, not text");
	return EOF;
}

/* Surrogates stay unpaired: no format gives them a meaning outside a comment. */
static size_t put_utf8(char *out, int unit)
{
	size_t len = 0;

	if (unit < 0x800) {
		out[len++] = (char)(0xc0 | unit >> 6);
	} else {
		out[len++] = (char)(0xe0 | unit >> 12);
		out[len++] = (char)(0x80 | (unit >> 6 & 0x3f));
	}
	out[len++] = (char)(0x80 | (unit & 0x3f));
	return len;
}

/* The fast path: appends the buffer's run of ordinary bytes to a line of @len. */
static size_t copy_run(struct lines *lines, size_t len)
{
	const unsigned char *const start = lines->buffer + lines->next;
	const size_t most = MIN(lines->filled - lines->next, lines->room - len);
	char *const out = lines->line + len;
	size_t run = 0;

	for (; run < most && start[run] >= ' '; run++)
		out[run] = (char)start[run];
	lines->next += run;
	lines->after_cr &= !run;
	return len + run;
}

static bool grow_line(struct lines *lines)
{
	const size_t room = MIN(2 * lines->room, lines->limit);
	const char *cause;

	if (room == lines->room)
		return false;
	cause = memory_check(room);
	if (cause)
		return lines_fail(lines, NULL, cause);
	lines->line = xreallocarray(lines->line, 1, room + LINE_SLACK);
	lines->room = room;
	return true;
}

char *lines_next(struct lines *lines)
{
	char cause[64];
	size_t len = 0;

	if (lines_error(lines))
		return NULL;

	lines->number++;
	while (len <= lines->room || grow_line(lines)) {
		int unit;

		if (lines->encoding == BYTES)
			len = copy_run(lines, len);
		unit = next_in_line(lines);
		if (unit == EOF)
			break;
		if (unit < 0x80 || lines->encoding == BYTES)
			lines->line[len++] = (char)unit;
		else
			len += put_utf8(lines->line + len, unit);
	}
	lines->line[len] = '\0';
	if (len || !lines->at_end)
		lines->terminated = !lines->at_end;

	lines->too_long = len > lines->limit;
	if (lines->too_long) {
		snprintf(cause, sizeof(cause), "the line is longer than %zu bytes", lines->limit);
		lines_fail(lines, lines->line, cause);
	}
	return lines_error(lines) || (lines->at_end && !len) ? NULL : lines->line;
}

const char *lines_text(const struct lines *lines)
{
	return lines->line;
}

bool lines_terminated(const struct lines *lines)
{
	return lines->terminated;
}

void lines_blame_gzip(struct lines *lines)
{
	for (int i = 0; lines->gunzip && !lines->at_end && i < MAX_BLAME_READS; i++) {
		lines->next = 0;
		lines->filled = 0;
		read_more(lines);
	}
}

bool lines_too_long(const struct lines *lines)
{
	return lines->too_long;
}

void lines_resume(struct lines *lines)
{
	lines->error[0] = '\0';
	while (lines->too_long && next_in_line(lines) != EOF)
		;
	lines->too_long = false;
}

char *next_word(char **rest)
{
	char *const word = *rest + blanks_len(*rest), *end;

	for (end = word; *end && *end != '#' && !blank_len(end); end++)
		;
	*rest = end + blank_len(end);
	*end = '\0';
	return end == word ? NULL : word;
}

unsigned long lines_number(const struct lines *lines)
{
	return lines->number;
}

const char *lines_name(const struct lines *lines)
{
	return lines->name;
}

bool lines_fail_at(struct lines *lines, unsigned long number, const char *text, const char *cause)
{
	if (text)
		snprintf(lines->error, sizeof(lines->error), "%s:%lu: '%s': %s",
			 lines->name, number, QUOTED(text), cause);
	else
		snprintf(lines->error, sizeof(lines->error), "%s:%lu: %s",
			 lines->name, number, cause);
	return false;
}

bool lines_fail(struct lines *lines, const char *text, const char *cause)
{
	return lines_fail_at(lines, lines->number, text, cause);
}

const char *lines_error(const struct lines *lines)
{
	return lines->error[0] ? lines->error : NULL;
}
