// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a scenario on module/core and module/host, over the simulated kernel. Much of their
 * state is outside the heap, so each execution repeats the setup instead of restoring it.
 */
#include "kernel/all.h"

#include "callers.h"
#include "context.h"
#include "execution.h"
#include "heap.h"
#include "model.h"
#include "replay/trace.h"

struct tally tally;
const enum program this_program = PROGRAM_CORE;

static const struct performer performer = { sets_call, sets_call_many };
static const struct scenario *scenario;

void execution_prepare(const struct scenario *new_scenario)
{
	scenario = new_scenario;
	if (scenario->backlog == 1)
		die("a backlog is 2 or more");
	context_set_rules(scenario->holding, scenario->algo->locks_irqs_off);
	report_scenario(scenario);
	tally.scenarios++;
}

void execution_run(pick_fn pick)
{
	struct contents contents;

	schedule.length = 0;
	record_reset(scenario->algo);
	memory_reset(scenario);
	work_reset(scenario);
	memset(tasks, 0, sizeof(tasks));

	scheduler_begin_call(false);
	sets_create(scenario);
	run_setup(scenario, &performer);
	memory_start_failing();
	spawn_callers();
	scheduler_run(pick);
	tally.schedules++;

	trace_expect(scenario->ending);
	contents = sets_contents();
	model_judge(scenario, &contents);
	sets_destroy(&contents);
	heap_assert_empty();
}
