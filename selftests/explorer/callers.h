/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a scenario's scripts. Each program has its own way to perform a call. */
#ifndef EXPLORER_CALLERS_H
#define EXPLORER_CALLERS_H

#include "scenario.h"

typedef void (*perform_fn)(struct action action);

void script_run(const struct script *script, perform_fn perform);

/* Gives each caller a thread, which starts with scheduler_run(). */
void spawn_callers(const struct scenario *scenario, perform_fn perform);

#endif
