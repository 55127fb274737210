// SPDX-License-Identifier: GPL-2.0
/* Not on common/lines.h, which forgives what a save must not have: this takes bytes as they are. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "common/address.h"
#include "common/blank.h"
#include "common/clock.h"
#include "common/fatal.h"
#include "common/memory.h"
#include "common/number.h"
#include "save.h"

#define NAME_CHARS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz" DIGITS "_.-"

#define DAMAGED "the save is damaged: "
#define CUT_SHORT "the save is cut short"
#define NOT_A_SAVE "not a save, which starts with '" SAVE_MAGIC "VERSION' " \
	"(unpack a compressed one first; for a list of keys, use: conset load)"

struct reader {
	FILE *in;
	unsigned long number;
	uint32_t crc;			/* of the lines before this one */
	size_t len;
	char line[SAVE_LINE_MAX + 1];	/* with its newline */
	const char *at;			/* what the take_*() functions have left of the line */
};

/* Like all that return a string here, returns NULL or the cause of a failure. */
static const char *next_line(struct reader *reader)
{
	int c = 0;

	reader->crc = crc32(reader->crc, (const Bytef *)reader->line, reader->len);
	reader->number++;
	reader->len = 0;
	while (c != '\n' && reader->len < SAVE_LINE_MAX && (c = getc_unlocked(reader->in)) != EOF)
		reader->line[reader->len++] = (char)c;
	reader->line[reader->len] = '\0';
	reader->at = reader->line;

	if (c == EOF)
		return ferror(reader->in) ? strerror(errno) : CUT_SHORT;
	if (strchr(reader->line, '\r'))
		return DAMAGED "a carriage return (were its line ends converted?)";
	if (reader->len > 1 && reader->line[reader->len - 2] == ' ' && c == '\n')
		return DAMAGED "a space at the end of the line";
	return strchr(reader->line, '\n') ? NULL : DAMAGED "a NUL byte, or too long a line";
}

static bool take(struct reader *reader, const char *text)
{
	const size_t len = prefix_len(reader->at, text);

	reader->at += len;
	return len;
}

/* Takes @min_len to @max_len digits. */
static bool take_digits(struct reader *reader, int base, size_t min_len, size_t max_len,
			uint64_t *value)
{
	const size_t len = strspn(reader->at, base == 8 ? "01234567" : DIGITS);

	errno = 0;
	*value = strtoull(reader->at, NULL, base);
	reader->at += len;
	return len >= min_len && len <= max_len && !errno;
}

static bool take_number(struct reader *reader, uint64_t *value)
{
	return take_digits(reader, 10, 1, *reader->at == '0' ? 1 : 20, value);
}

static bool take_time(struct reader *reader, uint64_t *ns)
{
	uint64_t seconds, fraction;

	*ns = CONSET_FOREVER;
	if (take(reader, "forever"))
		return true;
	return take_number(reader, &seconds) && take(reader, ".") &&
	       take_digits(reader, 10, 9, 9, &fraction) &&
	       !__builtin_mul_overflow(seconds, NS_PER_SECOND, ns) &&
	       !__builtin_add_overflow(*ns, fraction, ns) && *ns != CONSET_FOREVER;
}

/* Takes one or more of @chars into @word, which has room for @size bytes. */
static bool take_word(struct reader *reader, const char *chars, char *word, size_t size)
{
	const size_t len = strspn(reader->at, chars);

	if (!len || len >= size)
		return false;
	*(char *)mempcpy(word, reader->at, len) = '\0';
	reader->at += len;
	return true;
}

static bool take_type(struct reader *reader, struct conset_entry *entry)
{
	for (entry->type = 0; saved_type_name(entry->type); entry->type++)
		if (take(reader, saved_type_name(entry->type)))
			return true;
	return false;
}

static bool take_id(struct reader *reader, uint32_t *id)
{
	uint64_t value;
	const bool ok = take_number(reader, &value) && value < UINT32_MAX;

	*id = value;
	return ok;
}

static bool take_range(struct reader *reader, struct conset_range *out)
{
	char text[ADDRESS_TEXT_SIZE];
	struct address_range range;

	if (!take_word(reader, DIGITS "abcdef.:-", text, sizeof(text)) || !strchr(text, '-') ||
	    address_range_parse(text, &range))
		return false;
	address_range_to(range, out);
	return true;
}

static bool take_expiry(struct reader *reader, struct saved_set *set)
{
	uint64_t ttl;

	if (set->entry.type == CONSET_TYPE_MAP || !take_time(reader, &ttl))
		return false;
	set->entry.ttl_ns = ttl;
	return ttl && (ttl <= CONSET_TTL_MAX || ttl == CONSET_FOREVER) && take(reader, " time=") &&
	       take_time(reader, &set->time) && set->time != CONSET_FOREVER;
}

static const char *read_parameters(struct reader *reader, struct saved_set *set)
{
	struct conset_entry *const entry = &set->entry;
	uint64_t capacity, mode;

	if (!take_word(reader, NAME_CHARS, entry->name, sizeof(entry->name)) ||
	    entry->name[0] == '-')
		return DAMAGED "bad name";
	if (!take(reader, " type=") || !take_type(reader, entry))
		return DAMAGED "bad type";
	if (!take(reader, " algo=") ||
	    !take_word(reader, NAME_CHARS, entry->algo, sizeof(entry->algo)))
		return DAMAGED "bad algorithm";
	if (!take(reader, " capacity=") || !take_number(reader, &capacity) || !capacity)
		return DAMAGED "bad capacity";
	if (!take(reader, " owner=") || !take_id(reader, &entry->owner) ||
	    !take(reader, " group=") || !take_id(reader, &entry->group))
		return DAMAGED "bad owner or group";
	if (!take(reader, " mode=") || !take_digits(reader, 8, 3, 3, &mode))
		return DAMAGED "bad mode";
	if (take(reader, " ttl=") && !take_expiry(reader, set))
		return DAMAGED "bad time to live, or time of the save";
	entry->capacity = capacity;
	entry->mode = mode;
	return NULL;
}

static const char *read_set(struct reader *reader, struct save *save)
{
	const char *cause = memory_check_append(save->count, sizeof(*save->sets));
	struct saved_set *set;

	if (cause)
		return cause;
	save->sets = grow(save->sets, &save->room, save->count + 1, sizeof(*set));
	set = &save->sets[save->count++];
	*set = (struct saved_set){ 0 };
	cause = read_parameters(reader, set);
	if (!cause && set > save->sets && strcmp(set[-1].entry.name, set->entry.name) >= 0)
		return DAMAGED "a name is repeated or out of order";
	return cause;
}

static const char *read_record(struct reader *reader, struct saved_set *set)
{
	const size_t index = set->count, size = saved_width(set) * sizeof(uint64_t);
	const char *const cause = memory_check_append(index, size);
	uint64_t *data;

	if (cause)
		return cause;
	set->records = grow(set->records, &set->room, ++set->count, size);
	data = saved_data(set, index);
	*data = CONSET_FOREVER;

	if (set->entry.type != CONSET_TYPE_IP) {
		if (!take_number(reader, saved_record(set, index)))
			return DAMAGED "bad key";
	} else if (!take_range(reader, (struct conset_range *)saved_record(set, index))) {
		return DAMAGED "bad range";
	}
	if (set->entry.type == CONSET_TYPE_MAP && !(take(reader, " ") && take_number(reader, data)))
		return DAMAGED "bad value";
	if (set->entry.ttl_ns && !(take(reader, " ") && take_time(reader, data)))
		return DAMAGED "bad deadline";
	return saved_in_order(set, index) ? NULL : DAMAGED "a key is repeated or out of order";
}

static const char *read_version(struct reader *reader)
{
	const char *const cause = next_line(reader);
	uint64_t version;

	if (ferror(reader->in))
		return cause;
	if (!reader->len)
		return "the file is empty";
	if (!take(reader, SAVE_MAGIC))
		return memcmp(reader->line, SAVE_MAGIC, strnlen(SAVE_MAGIC, reader->len)) ?
		       NOT_A_SAVE : cause;
	if (!take_number(reader, &version) || !version)
		return cause ?: DAMAGED "bad version";
	if (version > SAVE_VERSION)
		return "the save is of a newer version than this conset reads; upgrade conset";
	return cause ?: take(reader, "\n") ? NULL : DAMAGED "bad version";
}

static const char *read_end(struct reader *reader)
{
	char wanted[16];

	snprintf(wanted, sizeof(wanted), "%08" PRIx32 "\n", reader->crc);
	if (!take(reader, " crc32=") || !take(reader, wanted))
		return DAMAGED "the checksum does not match";
	if (getc_unlocked(reader->in) != EOF)
		return DAMAGED "something follows its end";
	return ferror(reader->in) ? strerror(errno) : NULL;
}

static const char *read_lines(struct reader *reader, struct save *save)
{
	const char *cause = read_version(reader);

	while (!cause && !(cause = next_line(reader))) {
		if (take(reader, "end"))
			return read_end(reader);
		if (take(reader, "name="))
			cause = read_set(reader, save);
		else if (save->count)
			cause = read_record(reader, &save->sets[save->count - 1]);
		else
			cause = DAMAGED "a set must start here";
		if (!cause && !take(reader, "\n"))
			cause = DAMAGED "the line has more than it should";
	}
	return cause;
}

const char *save_read(FILE *in, struct save *save)
{
	static char message[1024];
	struct reader reader = { .in = in };
	const char *const cause = read_lines(&reader, save);

	if (!cause)
		return NULL;
	snprintf(message, sizeof(message), "%lu: %s", reader.number, cause);
	save_free(save);
	return message;
}

void save_free(struct save *save)
{
	for (size_t i = 0; i < save->count; i++)
		free(save->sets[i].records);
	free(save->sets);
	*save = (struct save){ 0 };
}
