/* SPDX-License-Identifier: GPL-2.0 */
/* Runs a scenario under one schedule, and fails if anything is wrong. */
#ifndef EXPLORER_EXECUTION_H
#define EXPLORER_EXECUTION_H

#include "scenario.h"
#include "scheduler.h"

/* What this process has done so far. */
struct tally {
	u64 scenarios;
	u64 schedules;
	u64 work;	/* steps, and what else was done at its cost in steps */
};

extern struct tally tally;

/* Runs the setup. @scenario must last until the next call. */
void execution_prepare(const struct scenario *scenario);

/* Runs the threads, from the end of the setup. */
void execution_run(pick_fn pick);

#endif
