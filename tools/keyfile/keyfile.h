/* SPDX-License-Identifier: GPL-2.0 */
/* Files of keys, or of keys and values, as docs/key-files.md describes them. */
#ifndef CONSET_KEYFILE_H
#define CONSET_KEYFILE_H

#include <stdio.h>

#include "common/lines.h"
#include "pairs.h"
#include "ranges.h"

#define KEYFILE_DEFAULT_CAPACITY (1ULL << 24)

struct keyfile {
	/* The caller sets these five fields, and zeroes the rest. */
	uint64_t capacity;		/* the most keys that the file may hold */
	bool with_values;		/* the file is a map's */
	bool skip_bad;
	FILE *notes;			/* gets a few lines on what was skipped; may be NULL */
	void (*progress)(uint64_t line);	/* called now and then; may be NULL */

	/* Both are merged, and the caller frees their arrays, even on failure. */
	struct ranges ranges;		/* empty with values */
	struct pairs pairs;		/* empty without */
	uint64_t bad_lines;
};

/* Ascending and distinct. The owner frees the array. */
struct key_list {
	uint64_t *keys;
	size_t count;
};

/*
 * Fills file->ranges or file->pairs, in time and memory linear in the file's length. Fails
 * before the memory runs out. On failure, lines_error() says why.
 */
bool keyfile_scan(struct lines *lines, struct keyfile *file);

/*
 * Like keyfile_scan(), but expands the ranges into single keys. Uses the default capacity,
 * and prints the notes on standard error.
 */
bool keyfile_read(struct lines *lines, struct key_list *list);

/* Returns NULL, or why @range exceeds @capacity, in a buffer that lasts until the next call. */
const char *check_range_size(struct range range, uint64_t capacity);

#endif
