/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CONSET_TIMELINE_H
#define CONSET_TIMELINE_H

#include <stdio.h>

#include "call.h"

/*
 * Lists @calls, which are sorted by start, and draws them with a row for each thread. If
 * there are many calls, only the last are shown. The output is itself a valid history.
 */
void timeline_print(FILE *out, const struct calls *calls);

#endif
