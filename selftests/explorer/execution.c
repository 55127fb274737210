// SPDX-License-Identifier: GPL-2.0
#include "callers.h"
#include "context.h"
#include "digest.h"
#include "execution.h"
#include "heap.h"
#include "judge.h"
#include "record.h"
#include "replay/trace.h"
#include "report.h"

#define CACHE_SLOTS	(1U << 14)

/* The rough costs of starting a schedule and of checking a history, in scheduler steps. */
#define SCHEDULE_COST	20
#define CHECK_COST	500

/* Most schedules end in the same state as an earlier one. These caches skip the recheck. */
enum cache { ENDINGS, HISTORIES, HEAPS, NR_CACHES };

struct tally tally;
const enum program this_program = PROGRAM_ALGOS;

static const struct scenario *scenario;

static bool is_new(enum cache cache, u64 digest)
{
	static u64 seen[NR_CACHES][CACHE_SLOTS];
	const u64 tag = digest_add(digest, tally.scenarios);
	u64 *const slot = &seen[cache][tag % CACHE_SLOTS];
	const bool known = *slot == tag;

	*slot = tag;
	return !known;
}

static void perform(struct action action)
{
	u64 element[CONSET_MAX_ELEMENT_WORDS] = { 0 };
	struct call_record *entry;

	if (action.op > OP_UPKEEP)
		die("'%s' needs core:%s", op_name(action.op), algo_name(scenario->algo));
	if (action.op == OP_UPKEEP) {
		host_upkeep();
		return;
	}
	host_begin(action.op);
	entry = record_start(action);
	if (action.op == OP_SCAN)
		host_scan(action, &entry->dump);
	else
		record_result(entry, host_call(action, element), element);
	record_end(entry);
}

static const struct performer performer = { perform, host_call_many };

void execution_prepare(const struct scenario *new_scenario)
{
	scenario = new_scenario;
	context_set_rules(scenario->holding, scenario->algo->locks_irqs_off);
	tally.scenarios++;
	schedule.length = 0;
	report_scenario(scenario);
	record_reset(scenario->algo);
	host_create(scenario);
	run_setup(scenario, &performer);
	record_save();
	host_save();
}

static void check_ending(u64 heap)
{
	struct dump contents;

	trace_expect(scenario->ending);
	host_begin(OP_SCAN);
	host_scan(action_on(OP_SCAN, MAX_KEYS), &contents);
	if (is_new(HISTORIES, dump_digest(record_digest(), &contents))) {
		judge(scenario->algo, &contents);
		tally.work += CHECK_COST;
	}
	if (is_new(HEAPS, heap))
		host_destroy(&contents);
}

void execution_run(pick_fn pick)
{
	u64 heap;

	record_restore();
	host_restore();
	spawn_callers();
	scheduler_run(pick);
	tally.schedules++;
	tally.work += SCHEDULE_COST + schedule.length;

	heap = heap_digest();
	if (is_new(ENDINGS, digest_add(heap, record_digest())))
		check_ending(heap);
}
