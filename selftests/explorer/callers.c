// SPDX-License-Identifier: GPL-2.0
/*
 * A batch is recorded as one lookup for each key, and each lookup ends at the barrier that
 * follows it. So the judge sees whether they take effect in order.
 */
#include <string.h>

#include "callers.h"
#include "heap.h"
#include "record.h"
#include "report.h"
#include "scheduler.h"

static struct batch {
	u64 keys[CONSET_BATCH_KEYS];
	struct call_record *lookups[CONSET_BATCH_KEYS];
	unsigned int nr_lookups, nr_ended;
} batches[MAIN_THREAD + 1];

static const struct scenario *running;
static const struct performer *performer;
static unsigned int nr_unfinished;

static void start_lookup(struct batch *batch)
{
	const unsigned int at = batch->nr_ended;

	if (at == batch->nr_lookups)
		return;
	batch->lookups[at] = record_start(action_on(OP_CONTAINS, batch->keys[at]));
}

void explorer_full_barrier(void)
{
	struct batch *const batch = &batches[current_thread];

	if (batch->nr_ended == batch->nr_lookups)
		return;
	record_end(batch->lookups[batch->nr_ended++]);
	start_lookup(batch);
}

static void record_lookup(struct call_record *entry, bool is_present, u64 value)
{
	if (is_map(running->algo) && !is_present && value)
		fail("a batch gives an absent key a value other than 0");
	record_result(entry, is_present ? 0 : -ENOENT, (u64[]){ entry->action.key, value });
}

/* Returns how many of the @left actions it has run. */
static unsigned int run_batch(const struct action *actions, unsigned int left)
{
	struct batch *const batch = &batches[current_thread];
	const enum op op = actions->op;
	u64 values[CONSET_BATCH_KEYS];
	unsigned int count = 0;
	u32 found;

	for (; count < min(left, CONSET_BATCH_KEYS) && actions[count].op == op; count++)
		batch->keys[count] = actions[count].key;
	scheduler_begin_call(true);
	batch->nr_lookups = op == OP_WARM ? 0 : count;
	batch->nr_ended = 0;
	start_lookup(batch);

	memset(values, JUNK, sizeof(values));
	found = performer->many(op, batch->keys, count, values);
	if (batch->nr_ended != batch->nr_lookups)
		fail("a batch lacks a barrier after each lookup");
	for (unsigned int i = 0; i < batch->nr_lookups; i++)
		record_lookup(batch->lookups[i], found & BIT(i), values[i]);
	return count;
}

static void script_run(const struct script *script)
{
	for (unsigned int i = 0; i < script->count;) {
		struct action action = script->at[i];

		if (action.op == OP_CONTAINS_MANY || action.op == OP_WARM) {
			i += run_batch(&script->at[i], script->count - i);
		} else {
			action.value = value_for(current_thread, i++, action.key);
			performer->one(action);
		}
	}
}

void run_setup(const struct scenario *scenario, const struct performer *new_performer)
{
	running = scenario;
	performer = new_performer;
	script_run(&scenario->setup);
}

static void run_caller(void)
{
	script_run(&running->callers[current_thread]);
	if (!--nr_unfinished && performer->finish)
		performer->finish();
}

void spawn_callers(void)
{
	nr_unfinished = running->nr_callers;
	for (unsigned int i = 0; i < running->nr_callers; i++)
		scheduler_spawn(i, run_caller);
}
