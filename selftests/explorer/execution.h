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
	u64 work;	/* steps taken, plus other work converted to steps */
};

extern struct tally tally;

/* Runs the setup. @scenario must last until the next call. */
void execution_prepare(const struct scenario *scenario);

/* Runs the threads, starting from the state that the setup left. */
void execution_run(pick_fn pick);

#endif
