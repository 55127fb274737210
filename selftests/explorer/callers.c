// SPDX-License-Identifier: GPL-2.0
#include "callers.h"
#include "scheduler.h"

static const struct scenario *running;
static perform_fn performer;

void script_run(const struct script *script, perform_fn perform)
{
	for (unsigned int i = 0; i < script->count; i++)
		perform(script->at[i]);
}

static void run_caller(void)
{
	script_run(&running->callers[current_thread], performer);
}

void spawn_callers(const struct scenario *scenario, perform_fn perform)
{
	running = scenario;
	performer = perform;
	for (unsigned int i = 0; i < scenario->nr_callers; i++)
		scheduler_spawn(i, run_caller);
}
