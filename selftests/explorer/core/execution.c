// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a scenario on module/core and module/host, over the simulated kernel. Much of their
 * state is outside the heap, so each execution repeats the setup instead of restoring it.
 */
#include "kernel/all.h"

#include "context.h"
#include "execution.h"
#include "heap.h"
#include "model.h"

struct tally tally;
const char *const algo_prefix = "core:";

static const struct scenario *scenario;

static void run_script(const struct script *script)
{
	for (unsigned int i = 0; i < script->count; i++)
		sets_call(script->at[i]);
}

static void run_caller(void)
{
	run_script(&scenario->callers[current_thread]);
}

void execution_prepare(const struct scenario *new_scenario)
{
	scenario = new_scenario;
	if (scenario->seed || scenario->link || scenario->backlog == 1)
		die("under core:, there is no seed or link, and a backlog is 2 or more");
	context_limit_holding(scenario->holding);
	report_scenario(scenario);
	tally.scenarios++;
}

void execution_run(pick_fn pick)
{
	struct contents contents;

	schedule.length = 0;
	record_reset();
	memory_reset(scenario);
	work_reset(scenario);
	memset(tasks, 0, sizeof(tasks));

	scheduler_begin_call(false);
	sets_create(scenario);
	run_script(&scenario->setup);
	memory_start_failing();
	for (unsigned int i = 0; i < scenario->nr_callers; i++)
		scheduler_spawn(i, run_caller);
	scheduler_run(pick);
	tally.schedules++;

	contents = sets_contents();
	model_judge(scenario, contents);
	sets_destroy(contents);
	heap_assert_empty();
}
