/* SPDX-License-Identifier: GPL-2.0 */
/* Reads the file of a plain set or a map, whose key is in one column. */
#ifndef CONSET_KEYS_H
#define CONSET_KEYS_H

#include "keyfile.h"

/*
 * Adds the keys to file->ranges or file->pairs. Returns the last line that has one. On
 * failure, lines_error() says why.
 */
unsigned long scan_keys(struct lines *lines, struct keyfile *file);

#endif
