// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a save: refused with a message, or else written and read again to the same sets. */
#include <string.h>

#include <zlib.h>

#include "input.h"
#include "save/save.h"

static bool read_bytes(const void *data, size_t size, struct save *save)
{
	FILE *const in = fmemopen((void *)data, size, "r");
	const char *const cause = save_read(in, save);

	fclose(in);
	assert(!cause || !save->count);
	for (const char *c = cause; c && *c; c++)
		assert(*c >= ' ' && *c <= '~');
	return !cause;
}

static void check_same(const struct saved_set *a, const struct saved_set *b)
{
	assert(!memcmp((const char *)&a->entry, (const char *)&b->entry, sizeof(a->entry)));
	assert(a->time == b->time && a->count == b->count);
	for (size_t i = 0; i < a->count * saved_width(a); i++)
		assert(a->records[i] == b->records[i]);
}

static void check_bytes(const void *data, size_t size)
{
	struct save save = { 0 }, again = { 0 };
	struct save_writer writer;
	char *text;

	if (!read_bytes(data, size, &save))
		return;
	save_write_start(&writer, open_memstream(&text, &size));
	for (size_t i = 0; i < save.count; i++)
		save_write_set(&writer, &save.sets[i]);
	save_write_end(&writer);
	fclose(writer.out);

	if (!read_bytes(text, size, &again) || again.count != save.count)
		abort();
	for (size_t i = 0; i < save.count; i++)
		check_same(&save.sets[i], &again.sets[i]);
	free(text);
	save_free(&save);
	save_free(&again);
}

/* The fuzzer cannot guess a checksum, so each input is also tried with a right one after it. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	char *const sealed = malloc(size + SAVE_LINE_MAX);
	char *const end = mempcpy(sealed, data, size);

	check_bytes(data, size);
	check_bytes(sealed, size + sprintf(end, "end crc32=%08lx\n", crc32(0, data, size)));
	free(sealed);
	return 0;
}
