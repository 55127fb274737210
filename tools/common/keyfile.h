/* SPDX-License-Identifier: GPL-2.0 */
/* Files of keys: one a line, with "#" comments, and any further columns ignored. */
#ifndef CONSET_KEYFILE_H
#define CONSET_KEYFILE_H

#include <stddef.h>
#include <stdint.h>

#include "lines.h"

/* Ascending and distinct. The owner frees the array. */
struct key_list {
	uint64_t *keys;
	size_t count;
};

/* On failure, lines_error() says why. */
bool keyfile_read(struct lines *lines, struct key_list *list);

#endif
