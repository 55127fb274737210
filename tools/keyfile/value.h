/* SPDX-License-Identifier: GPL-2.0 */
/* The second column of a row in a map's file. */
#ifndef CONSET_VALUE_H
#define CONSET_VALUE_H

#include "row.h"

/*
 * Reads the value after the key that parse_row() found, and settles what it can of the row's
 * ambiguity. Returns NULL, or an error message that lasts until the next call.
 */
const char *parse_value(struct row *row);

#endif
