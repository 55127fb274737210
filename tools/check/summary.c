// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/param.h>

#include "summary.h"
#include "table.h"

/* Fewer calls are better shown as they were. */
#define MIN_SUMMARIZED 4

/* The calls that mention one value of one key. */
struct mentions {
	struct entry entry;
	size_t count;
	struct call *stored_by, *replaced_by;	/* only updates that returned, and left a value */
};

static bool passes_value_on(const struct call *call)
{
	return !call->pending && call_is_update(call) && call_left(call).present;
}

static struct mentions *mention(struct table *table, const struct call *call, uint64_t value)
{
	struct mentions *const mentions = table_get(table, call_target(call), value,
						    sizeof(*mentions));

	mentions->count++;
	return mentions;
}

static void count_mentions(struct table *table, struct call *call)
{
	const struct content saw = call_saw(call), left = call_left(call);
	struct call *const update = passes_value_on(call) ? call : NULL;

	if (saw.present && !call_is_blind(call))
		mention(table, call, saw.value)->replaced_by = update;
	if (left.present && call_is_update(call))
		mention(table, call, left.value)->stored_by = update;
}

/* The update that follows @call in its run (if @next) or that precedes it; or NULL. */
static struct call *neighbour(const struct table *table, const struct call *call, bool next)
{
	const struct content content = next ? call_left(call) : call_saw(call);
	const struct mentions *const mentions = table_find(table, call->key, content.value);

	if (!content.present || mentions->count != 2)
		return NULL;
	return next ? mentions->replaced_by : mentions->stored_by;
}

/* Overwrites the second update of the run with the summary, and marks the others it covers. */
static void summarize_run(const struct table *table, struct calls *calls, const struct call *first,
			  bool *dropped)
{
	struct call *const second = neighbour(table, first, true), *last = NULL;
	uint64_t count = 0, nr_updates = 0;

	for (struct call *call = second; call && neighbour(table, call, true); count++) {
		nr_updates += call->summary ? call->nr_summarized : 1;
		last = call;
		call = neighbour(table, call, true);
	}
	if (count < MIN_SUMMARIZED)
		return;
	for (struct call *call = second; call != last;) {
		call = neighbour(table, call, true);
		dropped[call - calls->at] = true;
	}
	second->op = CALL_STORE;
	second->value = last->value;
	second->end = MAX(second->end, last->end);
	second->summary = true;
	second->nr_summarized = nr_updates;
}

void summarize_runs(struct calls *calls)
{
	bool *const dropped = xcalloc(calls->count, sizeof(*dropped));
	struct table table;
	size_t count = 0;

	table_init(&table);
	for (size_t i = 0; i < calls->count; i++)
		count_mentions(&table, &calls->at[i]);
	for (size_t i = 0; i < calls->count; i++)
		if (passes_value_on(&calls->at[i]) && !neighbour(&table, &calls->at[i], false))
			summarize_run(&table, calls, &calls->at[i], dropped);
	for (size_t i = 0; i < calls->count; i++) {
		calls->at[count] = calls->at[i];
		calls->at[count].chained = false;
		count += !dropped[i];
	}
	calls->count = count;
	table_free(&table);
	free(dropped);
}
