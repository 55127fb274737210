/* SPDX-License-Identifier: GPL-2.0 */
/* libFuzzer's input, as a file. */
#ifndef CONSET_FUZZ_INPUT_H
#define CONSET_FUZZ_INPUT_H

#include <assert.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "common/lines.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline struct lines *lines_of(const uint8_t *data, size_t size)
{
	const int fd = memfd_create("input", 0);
	struct lines *lines;
	char path[32];

	if (write(fd, data, size) != (ssize_t)size)
		abort();
	snprintf(path, sizeof(path), "/dev/fd/%d", fd);
	lines = lines_open(path);
	close(fd);
	return lines;
}

/* A failure must have a message, and no input may put terminal control codes into it. */
static inline void close_lines(struct lines *lines, bool ok)
{
	assert(ok == !lines_error(lines));
	for (const char *c = lines_error(lines); c && *c; c++)
		assert(*c >= ' ' && *c <= '~');
	lines_close(lines);
}

#endif
