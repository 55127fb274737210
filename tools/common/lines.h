/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Reads a text file line by line, however it was saved: bytes or UTF-16, which
 * becomes UTF-8; LF, CRLF or CR; a final newline or none. A byte-order mark stays
 * in its line, as one of the blanks. A gzipped file is unpacked as it is read.
 */
#ifndef CONSET_LINES_H
#define CONSET_LINES_H

#include <stdbool.h>
#include <stddef.h>

#define LINE_MAX_BYTES 4096

struct lines;

/* "-" is standard input. Returns NULL and sets errno on failure. */
struct lines *lines_open(const char *path);

/* lines_open() that dies on failure. */
struct lines *open_input(const char *path);

void lines_close(struct lines *lines);

/* Allows lines longer than LINE_MAX_BYTES. Memory is taken only as such a line needs it. */
void lines_set_limit(struct lines *lines, size_t max_bytes);

/*
 * Returns the next line without its line ending, or NULL after the last line or an error.
 * The caller may modify the line, which lasts until the next call.
 */
char *lines_next(struct lines *lines);

/* The line last read, or the start of an overlong one. */
const char *lines_text(const struct lines *lines);

/* Whether the last line had a line ending. One that has none may have been cut short. */
bool lines_terminated(const struct lines *lines);

/* Cuts the next word off *rest and returns it, or NULL at the end or at a "#". */
char *next_word(char **rest);

/*
 * Records an error at the current line: lines_error() becomes "FILE:LINE: 'text': cause".
 * The text, which may be NULL, is shortened and made safe for a terminal. Returns false,
 * for the caller to pass on.
 */
bool lines_fail(struct lines *lines, const char *text, const char *cause);
bool lines_fail_at(struct lines *lines, unsigned long number, const char *text, const char *cause);

/* The error message, or NULL if there was no error. */
const char *lines_error(const struct lines *lines);

/* Damaged gzip data may unpack as bad text. Reads on, and replaces the error if that is so. */
void lines_blame_gzip(struct lines *lines);

/* Whether the error is an overlong line, the only error of lines_next() that can be resumed. */
bool lines_too_long(const struct lines *lines);

/* Forgets the error, so that reading goes on with the next line. */
void lines_resume(struct lines *lines);

/* The current line's number, and the file's name made safe for a terminal. */
unsigned long lines_number(const struct lines *lines);
const char *lines_name(const struct lines *lines);

#endif
