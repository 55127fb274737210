/* SPDX-License-Identifier: GPL-2.0 */
/* Notes and bad lines, as the readers of keys and of addresses both report them. */
#ifndef CONSET_REPORT_H
#define CONSET_REPORT_H

#include "keyfile.h"

#define PROGRESS_LINES 16384

/* A line that a later message may name. Its number is 0 until it is set. */
struct place {
	unsigned long number;
	char text[64];		/* as much as a message shows */
};

void set_place(struct place *place, unsigned long number, const char *text);

static inline void keep_first_place(struct place *place, unsigned long number, const char *text)
{
	if (!place->number)
		set_place(place, number, text);
}

void report_note(const struct lines *lines, const struct keyfile *file, unsigned long number,
		 const char *text, const char *remark);

/* With skip_bad, reports and clears the current error. Returns whether the scan goes on. */
bool skip_bad_line(struct lines *lines, struct keyfile *file);

/* Counts the bad lines that were not shown, in the file that began with @earlier bad lines. */
void report_bad_lines(const struct keyfile *file, uint64_t earlier);

/* Fails the scan unless there is memory to append to an array of @count items of @size. */
bool may_append(struct lines *lines, size_t count, size_t size);

/* Fails the scan at line @number if the merged keys or ranges exceed the capacity. */
bool check_capacity(struct lines *lines, const struct keyfile *file, unsigned long number);

#endif
