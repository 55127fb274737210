// SPDX-License-Identifier: GPL-2.0
/*
 * A batch is recorded as one lookup for each key, and each lookup ends at the barrier that
 * follows it. So the judge sees whether they take effect in order.
 */
#include "callers.h"
#include "record.h"
#include "report.h"
#include "scheduler.h"

static struct batch {
	u64 keys[CONSET_BATCH_KEYS];
	struct call_record *lookups[CONSET_BATCH_KEYS];
	unsigned int nr_lookups, nr_ended;
} batches[MAIN_THREAD + 1];

static const struct scenario *running;
static const struct performer *running_with;

static void start_lookup(struct batch *batch)
{
	const unsigned int at = batch->nr_ended;

	if (at == batch->nr_lookups)
		return;
	batch->lookups[at] = record_start((struct action){ OP_CONTAINS, batch->keys[at] });
	batch->lookups[at]->result = RESULT_UNKNOWN;
}

void explorer_full_barrier(void)
{
	struct batch *const batch = &batches[current_thread];

	if (batch->nr_ended == batch->nr_lookups)
		return;
	record_end(batch->lookups[batch->nr_ended++]);
	start_lookup(batch);
}

/* Returns how many of the @left actions it has run. */
static unsigned int run_batch(const struct action *actions, unsigned int left,
			      const struct performer *performer)
{
	struct batch *const batch = &batches[current_thread];
	const enum op op = actions->op;
	unsigned int count = 0;
	u32 found;

	for (; count < min(left, CONSET_BATCH_KEYS) && actions[count].op == op; count++)
		batch->keys[count] = actions[count].key;
	scheduler_begin_call(true);
	batch->nr_lookups = op == OP_WARM ? 0 : count;
	batch->nr_ended = 0;
	start_lookup(batch);

	found = performer->many(op, batch->keys, count);
	if (batch->nr_ended != batch->nr_lookups)
		fail("a batch lacks a barrier after each lookup");
	for (unsigned int i = 0; i < batch->nr_lookups; i++)
		record_amend(batch->lookups[i], found & BIT(i) ? RESULT_TRUE : RESULT_FALSE);
	return count;
}

void script_run(const struct script *script, const struct performer *performer)
{
	for (unsigned int i = 0; i < script->count;) {
		if (script->at[i].op == OP_CONTAINS_MANY || script->at[i].op == OP_WARM)
			i += run_batch(&script->at[i], script->count - i, performer);
		else
			performer->one(script->at[i++]);
	}
}

static void run_caller(void)
{
	script_run(&running->callers[current_thread], running_with);
}

void spawn_callers(const struct scenario *scenario, const struct performer *performer)
{
	running = scenario;
	running_with = performer;
	for (unsigned int i = 0; i < scenario->nr_callers; i++)
		scheduler_spawn(i, run_caller);
}
