// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lines.h"
#include "quote.h"

#define STRINGIFY_(x) #x
#define STRINGIFY(x) STRINGIFY_(x)

#define BYTE_ORDER_MARK "\xef\xbb\xbf"

enum encoding { BYTES, UTF16_LE, UTF16_BE };

struct lines {
	FILE *file;
	char name[512];			/* safe to print */
	enum encoding encoding;
	unsigned long number;
	bool after_cr;
	char line[LINE_MAX_BYTES + 4];	/* one character too many, and the NUL */
	char error[1024];
};

/* No UTF-8 text starts with 0xfe or 0xff, so one byte of lookahead is enough. */
static void detect_encoding(struct lines *lines)
{
	const int first = getc(lines->file);

	if (first != 0xfe && first != 0xff) {
		ungetc(first, lines->file);
	} else if (getc(lines->file) == (first ^ 1)) {
		lines->encoding = first == 0xff ? UTF16_LE : UTF16_BE;
	} else {
		lines->number = 1;
		lines_fail(lines, NULL, "this is not a text file");
	}
}

struct lines *lines_open(const char *path)
{
	const bool is_stdin = !strcmp(path, "-");
	struct lines *lines = calloc(1, sizeof(*lines));

	if (!lines)
		return NULL;
	quote(lines->name, sizeof(lines->name), is_stdin ? "standard input" : path);
	lines->file = is_stdin ? stdin : fopen(path, "re");
	if (!lines->file) {
		free(lines);
		return NULL;
	}
	detect_encoding(lines);
	return lines;
}

void lines_close(struct lines *lines)
{
	if (lines->file != stdin)
		fclose(lines->file);
	free(lines);
}

/* Returns a byte, a UTF-16 code unit or EOF. */
static inline int next_unit(struct lines *lines)
{
	const int first = getc_unlocked(lines->file);
	int second;

	if (lines->encoding == BYTES || first == EOF)
		return first;
	second = getc_unlocked(lines->file);
	if (second == EOF) {
		lines_fail(lines, NULL, "the file ends inside a UTF-16 character");
		return EOF;
	}
	return lines->encoding == UTF16_LE ? second << 8 | first : first << 8 | second;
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

char *lines_next(struct lines *lines)
{
	const size_t mark_len = strlen(BYTE_ORDER_MARK);
	size_t len = 0;
	int unit;

	if (lines_error(lines))
		return NULL;

	lines->number++;
	unit = next_unit(lines);
	if (unit == '\n' && lines->after_cr)
		unit = next_unit(lines);
	for (; unit > 0 && unit != '\n' && unit != '\r'; unit = next_unit(lines)) {
		if (unit < 0x80 || lines->encoding == BYTES)
			lines->line[len++] = (char)unit;
		else
			len += put_utf8(lines->line + len, unit);
		if (len > LINE_MAX_BYTES)
			break;
	}
	lines->line[len] = '\0';
	lines->after_cr = unit == '\r';

	if (len > LINE_MAX_BYTES)
		lines_fail(lines, lines->line,
			   "the line is longer than " STRINGIFY(LINE_MAX_BYTES) " bytes");
	else if (!unit)
		lines_fail(lines, NULL, "a NUL byte: this is not text (save it as UTF-8)");
	else if (unit == EOF && ferror(lines->file))
		lines_fail(lines, NULL, strerror(errno));
	if (lines_error(lines) || (unit == EOF && !len))
		return NULL;

	/* On any line, as files get concatenated. */
	if (len >= mark_len && !memcmp(lines->line, BYTE_ORDER_MARK, mark_len))
		return lines->line + mark_len;
	return lines->line;
}

/* The length of the space, tab or no-break space at @text, or 0. */
static size_t blank_len(const char *text)
{
	if (*text == ' ' || *text == '\t')
		return 1;
	return text[0] == '\xc2' && text[1] == '\xa0' ? 2 : 0;
}

char *next_word(char **rest)
{
	char *word = *rest, *end;

	while (blank_len(word))
		word += blank_len(word);
	for (end = word; *end && *end != '#' && !blank_len(end); end++)
		;
	*rest = end + blank_len(end);
	*end = '\0';
	return end == word ? NULL : word;
}

bool lines_fail(struct lines *lines, const char *text, const char *cause)
{
	if (text)
		snprintf(lines->error, sizeof(lines->error), "%s:%lu: '%s': %s",
			 lines->name, lines->number, QUOTED(text), cause);
	else
		snprintf(lines->error, sizeof(lines->error), "%s:%lu: %s",
			 lines->name, lines->number, cause);
	return false;
}

const char *lines_error(const struct lines *lines)
{
	return lines->error[0] ? lines->error : NULL;
}
