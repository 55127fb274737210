/* SPDX-License-Identifier: GPL-2.0 */
/* Runs the key-file reader on text, and gives its outcome as text. */
#ifndef CONSET_TEST_READING_H
#define CONSET_TEST_READING_H

#include <inttypes.h>
#include <string.h>

#include "../parsers/input.h"
#include "common/fatal.h"
#include "keyfile/keyfile.h"

/*
 * The result is the keys (as in "1 5-9", "1=7 2=8" or "192.0.2.0/24 ::1"), or "line N: " and
 * an error.
 */
static struct {
	char result[32768];
	char notes[4096];
	uint64_t entries;
} got;

/* A macro, so that a failure reports the caller's line. */
#define HAS(text, part) do { \
	const char *const whole = (text); \
	EXPECT_NE(NULL, strstr(whole, part)) TH_LOG("no '%s' in: %s", part, whole); \
} while (0)

#define FILES(...) ((const char *const []){ __VA_ARGS__, NULL })

static inline bool add_bytes(struct keyfile *file, const void *data, size_t size)
{
	struct lines *const lines = lines_of(data, size);
	const bool ok = keyfile_scan(lines, file);

	if (!ok)
		snprintf(got.result, sizeof(got.result), "line %s",
			 lines_error(lines) + strlen(lines_name(lines)) + 1);
	close_lines(lines, ok);
	return ok;
}

static inline bool add_file(struct keyfile *file, const char *text)
{
	return add_bytes(file, text, strlen(text));
}

static inline void list_keys(const struct keyfile *file)
{
	FILE *const result = fmemopen(got.result, sizeof(got.result), "w");
	char text[ADDRESS_TEXT_SIZE];

	for (size_t i = 0; i < file->ranges.count; i++) {
		fprintf(result, "%s%" PRIu64, i ? " " : "", file->ranges.at[i].first);
		if (file->ranges.at[i].last != file->ranges.at[i].first)
			fprintf(result, "-%" PRIu64, file->ranges.at[i].last);
	}
	for (size_t i = 0; i < file->pairs.count; i++)
		fprintf(result, "%s%" PRIu64 "=%" PRIu64, i ? " " : "", file->pairs.at[i].key,
			file->pairs.at[i].value);
	for (size_t i = 0, blocks = 0; i < file->addresses.count; i++) {
		struct address_range rest = file->addresses.at[i], block;

		while (address_next_block(&rest, &block))
			fprintf(result, "%s%s", blocks++ ? " " : "",
				address_block_format(block, text));
	}
	fclose(result);
}

static inline void start_reading(struct keyfile *file)
{
	memset(&got, 0, sizeof(got));
	file->notes = fmemopen(got.notes, sizeof(got.notes), "w");
}

static inline const char *finish_reading(struct keyfile *file, bool ok)
{
	if (ok)
		list_keys(file);
	got.entries = keyfile_entries(file);
	fclose(file->notes);
	keyfile_free(file);
	return got.result;
}

static inline const char *scan(const void *data, size_t size, struct keyfile file)
{
	start_reading(&file);
	return finish_reading(&file, add_bytes(&file, data, size));
}

static inline const char *scan_text(const char *text, struct keyfile file)
{
	return scan(text, strlen(text), file);
}

static inline const char *scan_files(const char *const *texts, struct keyfile file)
{
	start_reading(&file);
	while (*texts && add_file(&file, *texts))
		texts++;
	return finish_reading(&file, !*texts);
}

#endif
