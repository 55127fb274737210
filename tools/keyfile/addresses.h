/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a file by the rule that a row's address is wherever it stands. */
#ifndef CONSET_ADDRESSES_H
#define CONSET_ADDRESSES_H

#include "keyfile.h"

/*
 * Adds the addresses to file->addresses, or for a plain set to file->ranges. Returns the last
 * line that has one. On failure, lines_error() says why.
 */
unsigned long scan_addresses(struct lines *lines, struct keyfile *file);

#endif
