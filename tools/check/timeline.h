/* SPDX-License-Identifier: GPL-2.0 */
#ifndef CONSET_TIMELINE_H
#define CONSET_TIMELINE_H

#include <stdio.h>

#include "call.h"

/*
 * Lists calls, which are sorted by start, and draws them with a row for each
 * thread. Of many, it shows the last. What it prints is itself a history.
 */
void timeline_print(FILE *out, const struct calls *calls);

#endif
