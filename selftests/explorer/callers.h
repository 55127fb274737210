/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a scenario's scripts. */
#ifndef EXPLORER_CALLERS_H
#define EXPLORER_CALLERS_H

#include "scenario.h"

/* Each program has its own way to reach the set. */
struct performer {
	/* Makes and records a call. */
	void (*one)(struct action action);
	/* Makes a contains_many or a warm, and returns a bit for each key that it found. */
	u32 (*many)(enum op op, const u64 *keys, unsigned int count, u64 *values);
	/* Optional: the last caller to finish runs this. */
	void (*finish)(void);
};

void run_setup(const struct scenario *scenario, const struct performer *performer);

/* Gives each caller of that scenario a thread, which starts with scheduler_run(). */
void spawn_callers(void);

#endif
