/* SPDX-License-Identifier: GPL-2.0 */
/* Files of keys, or of keys and values, as docs/key-files.md describes them. */
#ifndef CONSET_KEYFILE_H
#define CONSET_KEYFILE_H

#include <stdio.h>

#include "common/address.h"
#include "common/lines.h"
#include "pairs.h"
#include "ranges.h"

#define KEYFILE_DEFAULT_CAPACITY (1ULL << 24)

struct keyfile {
	/* The caller sets these fields, and zeroes the rest. */
	uint64_t capacity;		/* the most keys, or merged ranges of addresses */
	bool with_values;		/* the files are a map's */
	bool with_addresses;		/* the files are an ip set's */
	bool skip_bad;
	bool all;			/* every address on a row; not with values or columns */
	unsigned int column;		/* the key's column, from 1; 0 if none was chosen */
	unsigned int last_column;	/* that of a range's last key, or 0; not with values */
	const struct keyfile *except;	/* keys to leave out, read without values; may be NULL */
	FILE *notes;			/* gets a few lines on what was skipped; may be NULL */
	void (*progress)(uint64_t line);	/* called now and then; may be NULL */

	/* One of the three is filled, and merged. Call keyfile_free(), even on failure. */
	struct ranges ranges;
	struct pairs pairs;
	struct address_list addresses;
	uint64_t bad_lines;

	uint64_t addresses_read;	/* addresses, blocks and ranges, before they were merged */
	uint64_t lines_read;		/* in the earlier files */
};

/* Ascending and distinct. The owner frees the array. */
struct key_list {
	uint64_t *keys;
	size_t count;
};

/*
 * Adds a file's keys to those of earlier calls, in time and memory linear in its length.
 * Fails before the memory runs out. On failure, lines_error() says why.
 */
bool keyfile_scan(struct lines *lines, struct keyfile *file);

/*
 * What --min counts: the distinct keys, or an ip set's addresses, blocks and ranges as they
 * were written. It is 0 if file->except left nothing.
 */
uint64_t keyfile_entries(const struct keyfile *file);

void keyfile_free(struct keyfile *file);

/*
 * Like keyfile_scan(), but expands the ranges into single keys. Uses the default capacity,
 * and prints the notes on standard error.
 */
bool keyfile_read(struct lines *lines, struct key_list *list);

/* Returns NULL, or why @range exceeds @capacity, in a buffer that lasts until the next call. */
const char *check_range_size(struct range range, uint64_t capacity);

#endif
