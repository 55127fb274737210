// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <zlib.h>

#include "common/address.h"
#include "common/clock.h"
#include "save.h"

static __attribute__((format(printf, 2, 3)))
void put(struct save_writer *writer, const char *format, ...)
{
	char text[SAVE_LINE_MAX];
	va_list args;
	size_t len;

	if (writer->error)
		return;
	va_start(args, format);
	len = vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	writer->crc = crc32(writer->crc, (const Bytef *)text, len);
	if (fwrite(text, 1, len, writer->out) != len || ferror(writer->out))
		writer->error = errno ?: EIO;
}

static void put_time(struct save_writer *writer, const char *prefix, uint64_t ns)
{
	if (ns == CONSET_FOREVER)
		put(writer, "%sforever", prefix);
	else
		put(writer, "%s%llu.%09llu", prefix, ns / NS_PER_SECOND, ns % NS_PER_SECOND);
}

static void put_record(struct save_writer *writer, const struct saved_set *set, size_t index)
{
	const uint64_t *const record = saved_record(set, index);
	char text[ADDRESS_TEXT_SIZE];

	if (set->entry.type == CONSET_TYPE_IP)
		put(writer, "%s", address_range_format(address_range_from((void *)record), text));
	else
		put(writer, "%" PRIu64, *record);

	if (set->entry.type == CONSET_TYPE_MAP)
		put(writer, " %" PRIu64, *saved_data(set, index));
	else if (set->entry.ttl_ns)
		put_time(writer, " ", *saved_data(set, index));
	put(writer, "\n");
}

void save_write_start(struct save_writer *writer, FILE *out)
{
	*writer = (struct save_writer){ .out = out };
	put(writer, SAVE_MAGIC "%d\n", SAVE_VERSION);
}

void save_write_set(struct save_writer *writer, const struct saved_set *set)
{
	const struct conset_entry *const entry = &set->entry;

	put(writer, "name=%s type=%s algo=%s capacity=%llu owner=%u group=%u mode=%03o",
	    entry->name, saved_type_name(entry->type), entry->algo, entry->capacity, entry->owner,
	    entry->group, entry->mode);
	if (entry->ttl_ns) {
		put_time(writer, " ttl=", entry->ttl_ns);
		put_time(writer, " time=", set->time);
	}
	put(writer, "\n");
	for (size_t i = 0; i < set->count && !writer->error; i++)
		put_record(writer, set, i);
}

void save_write_end(struct save_writer *writer)
{
	put(writer, "end crc32=%08" PRIx32 "\n", writer->crc);
	if (!writer->error && fflush(writer->out))
		writer->error = errno;
}
