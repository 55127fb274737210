/* SPDX-License-Identifier: GPL-2.0 */
/* The format of "conset save", which docs/saving.md defines. Nothing here calls the device. */
#ifndef CONSET_SAVE_H
#define CONSET_SAVE_H

#include <linux/conset.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#define SAVE_MAGIC "conset save "
#define SAVE_VERSION 1

/* No line is longer, with its newline. */
#define SAVE_LINE_MAX 256

/*
 * A set with its contents. A record is what the device dumps: a key, a struct conset_pair or a
 * struct conset_timed_range. But where that has the time left, a record has the deadline.
 * Times are nanoseconds since 1970, and a deadline may be CONSET_FOREVER.
 */
struct saved_set {
	struct conset_entry entry;	/* without size, bytes and access */
	uint64_t time;			/* of the dump, if the set expires keys */
	uint64_t *records;		/* ascending; the owner frees them */
	size_t count;
	size_t room;
};

/* Starts zeroed. The sets are in the order of their names. */
struct save {
	struct saved_set *sets;
	size_t count;
	size_t room;
};

/* The format's word for an enum conset_type, or NULL if it cannot hold that type. */
const char *saved_type_name(uint32_t type);

/* The words in each of the set's records. */
size_t saved_width(const struct saved_set *set);

static inline uint64_t *saved_record(const struct saved_set *set, size_t index)
{
	return set->records + index * saved_width(set);
}

/* A record's last word: the value in a map, and the deadline in a set that expires keys. */
static inline uint64_t *saved_data(const struct saved_set *set, size_t index)
{
	return saved_record(set, index + 1) - 1;
}

/* Whether a record comes wholly after the one before it. */
bool saved_in_order(const struct saved_set *set, size_t index);

/* The deadline of a key that has @left to live at @now. */
uint64_t saved_deadline(uint64_t left, uint64_t now);

/* The time to live that a record has at @now: at most CONSET_TTL_MAX, CONSET_FOREVER, or 0. */
uint64_t saved_time_left(const struct saved_set *set, size_t index, uint64_t now);

struct save_writer {
	FILE *out;
	uint32_t crc;
	int error;	/* the first errno. Nothing is written after it, so the save has no end. */
};

/* Give the sets in the order of their names. The last call flushes. Check writer->error. */
void save_write_start(struct save_writer *writer, FILE *out);
void save_write_set(struct save_writer *writer, const struct saved_set *set);
void save_write_end(struct save_writer *writer);

/*
 * Reads and checks all of @in. Returns NULL; or "LINE: cause", in a static buffer, and
 * leaves @save empty.
 */
const char *save_read(FILE *in, struct save *save);

void save_free(struct save *save);

#endif
