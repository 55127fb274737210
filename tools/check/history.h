/* SPDX-License-Identifier: GPL-2.0 */
/* The history format, which docs/checker.md describes. */
#ifndef CONSET_HISTORY_H
#define CONSET_HISTORY_H

#include <stdio.h>

#include "call.h"
#include "common/lines.h"

#define HISTORY_HEADER "# THREAD START END OP KEY RESULT\n"

/* Room for history_describe(). */
#define DESCRIPTION_SIZE 128

/* Room for history_arguments(), and for history_result(). */
#define ARGUMENTS_SIZE (3 * sizeof("18446744073709551615, "))
#define RESULT_SIZE (2 * sizeof("18446744073709551615"))

/* Fills the empty @calls from the file, sorted by start. On failure, lines_error() says why. */
bool history_read(struct lines *lines, struct calls *calls);

/* Writes a call as one line, without the newline. */
void history_write(FILE *out, const struct call *call);

/* These return a call's OP field, and its RESULT field, which may be stored in @text. */
const char *history_op_name(const struct call *call);
const char *history_result(char text[static RESULT_SIZE], const struct call *call);

/* Stores a call's KEY and the fields that follow it up to RESULT in @text, and returns @text. */
const char *history_arguments(char text[static ARGUMENTS_SIZE], const struct call *call,
			      const char *separator);

/* Formats a call's fields from OP on, as in "add 20 true". Returns their length. */
int history_describe(char text[static DESCRIPTION_SIZE], const struct call *call);

#endif
