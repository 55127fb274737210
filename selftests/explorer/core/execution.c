// SPDX-License-Identifier: GPL-2.0
/*
 * Runs a scenario on module/core and module/host, over the simulated kernel. Much of their
 * state is outside the heap, so each execution repeats the setup instead of restoring it.
 */
#include "kernel/all.h"

#include "callers.h"
#include "context.h"
#include "core/kind.h"
#include "execution.h"
#include "heap.h"
#include "model.h"
#include "point_model.h"
#include "points.h"
#include "replay/trace.h"

struct tally tally;
const enum program this_program = PROGRAM_CORE;

static const struct scenario *scenario;

void execution_prepare(const struct scenario *new_scenario)
{
	if (!scenario && (conset_kinds_init() || conset_backlogs_init() || conset_contents_init()))
		die("cannot start the module");
	scenario = new_scenario;
	if (scenario->backlog == 1)
		die("a backlog is 2 or more");
	context_set_rules(scenario->holding, scenario->algo->locks_irqs_off);
	report_scenario(scenario);
	tally.scenarios++;
}

static void run_threads(const struct performer *performer, pick_fn pick)
{
	run_setup(scenario, performer);
	memory_start_failing();
	spawn_callers();
	scheduler_run(pick);
	tally.schedules++;
}

static void run_on_keys(pick_fn pick)
{
	static const struct performer performer = { sets_call, sets_call_many };
	struct contents contents;

	sets_create(scenario);
	run_threads(&performer, pick);
	trace_expect(scenario->ending);
	contents = sets_contents();
	model_judge(scenario, &contents);
	sets_destroy(&contents);
}

static void run_on_points(pick_fn pick)
{
	static const struct performer performer = { points_call, .finish = points_audit };

	points_create(scenario);
	run_threads(&performer, pick);
	points_audit_swept();
	point_model_judge();
	points_destroy();
}

void execution_run(pick_fn pick)
{
	schedule.length = 0;
	record_reset(scenario->algo);
	memory_reset(scenario);
	work_reset(scenario);
	memset(tasks, 0, sizeof(tasks));

	scheduler_begin_call(false);
	if (has_points(scenario->algo))
		run_on_points(pick);
	else
		run_on_keys(pick);
	heap_assert_empty();
}
