/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the column that --column names. */
#ifndef CONSET_CELLS_H
#define CONSET_CELLS_H

#include <stdbool.h>

#include "common/lines.h"

/* A cell's text, without the blanks and double quotes around it. */
struct cell {
	char text[LINE_MAX_BYTES + 1];
};

/*
 * Copies @column, counted from 1, of a line of at most LINE_MAX_BYTES. Returns false, and
 * leaves the cell empty, if the line has fewer columns.
 *
 * Tabs divide a line that has any. Otherwise the commonest of comma, semicolon and bar does,
 * or else blanks. Separators in double quotes or in a comment do not count.
 */
bool copy_cell(const char *line, unsigned int column, struct cell *cell);

#endif
