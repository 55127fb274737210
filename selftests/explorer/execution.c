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
	struct call_record *entry;

	if (action.op > OP_UPKEEP)
		die("'%s' needs core:%s", op_name(action.op), scenario->algo->name);
	if (action.op == OP_UPKEEP) {
		host_upkeep();
		return;
	}
	host_begin(action.op);
	entry = record_start(action);
	if (action.op == OP_SCAN)
		host_scan(action.key, &entry->dump);
	else
		entry->result = host_call(action, &entry->found);
	record_end(entry);
}

static const struct performer performer = { perform, host_call_many };

void execution_prepare(const struct scenario *new_scenario)
{
	scenario = new_scenario;
	context_limit_holding(scenario->holding);
	tally.scenarios++;
	schedule.length = 0;
	report_scenario(scenario);
	record_reset();
	host_create(scenario);
	script_run(&scenario->setup, &performer);
	record_save();
	host_save();
}

static void check_ending(u64 heap)
{
	u64 history = record_digest();
	struct dump contents;

	trace_expect(scenario->ending);
	host_begin(OP_SCAN);
	host_scan(MAX_KEYS, &contents);
	for (unsigned int i = 0; i < contents.count; i++)
		history = digest_add(history, contents.keys[i]);
	if (is_new(HISTORIES, history)) {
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
	spawn_callers(scenario, &performer);
	scheduler_run(pick);
	tally.schedules++;
	tally.work += SCHEDULE_COST + schedule.length;

	heap = heap_digest();
	if (is_new(ENDINGS, digest_add(heap, record_digest())))
		check_ending(heap);
}
