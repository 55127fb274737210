// SPDX-License-Identifier: GPL-2.0
/*
 * A scan is not a snapshot, but it must list each key that is present throughout and no key
 * that is absent throughout. A contains call of the same duration promises just that, so
 * the checker is given a scan as one such call for each key.
 */
#include <inttypes.h>
#include <string.h>

#include "check/check.h"
#include "judge.h"
#include "record.h"
#include "report.h"

/* The lookups that stand for a scan overlap, so each gets its own thread number, from here up. */
#define FIRST_SCAN_THREAD 100

static bool dump_has(const struct dump *dump, unsigned int count, u64 key)
{
	for (unsigned int i = 0; i < count; i++)
		if (dump->keys[i] == key)
			return true;
	return false;
}

static void check_order(const struct conset_algo *algo, const struct dump *dump)
{
	for (unsigned int i = 1; i < dump->count; i++) {
		if (dump_has(dump, i, dump->keys[i]))
			fail("a scan lists key %" PRIu64 " twice", dump->keys[i]);
		if (algo->next && dump->keys[i] < dump->keys[i - 1])
			fail("a scan lists key %" PRIu64 " out of order", dump->keys[i]);
	}
}

static bool changes_after(unsigned int time, u64 key)
{
	unsigned int count;
	const struct call_record *entry = record_entries(&count);

	for (; count--; entry++) {
		const enum op op = entry->action.op;

		if (entry->end > time && op_is_update(op) && entry->result == RESULT_TRUE &&
		    key == (op == OP_REMOVE_GE ? entry->found : entry->action.key))
			return true;
	}
	return false;
}

static void add_lookup(struct calls *calls, const struct call_record *scan, u64 key,
		       const struct dump *contents)
{
	const bool listed = dump_has(&scan->dump, scan->dump.count, key);

	/* Skip a result that is plainly right, to keep the checker's search small. */
	if (listed == dump_has(contents, contents->count, key) && !changes_after(scan->start, key))
		return;
	calls_add(calls, &(struct call){
		.start = scan->start, .end = scan->end, .thread = FIRST_SCAN_THREAD + calls->count,
		.op = CALL_CONTAINS, .key = key, .result = listed,
	});
}

/* Adds a lookup for each key that @scan lists, and for each other key that was ever added. */
static void add_lookups(struct calls *calls, const struct call_record *scan,
			const struct dump *contents)
{
	unsigned int count;
	const struct call_record *entry = record_entries(&count);

	for (unsigned int i = 0; i < scan->dump.count; i++)
		add_lookup(calls, scan, scan->dump.keys[i], contents);
	for (; count--; entry++)
		if (entry->action.op == OP_ADD && entry->result == RESULT_TRUE &&
		    !dump_has(&scan->dump, scan->dump.count, entry->action.key))
			add_lookup(calls, scan, entry->action.key, contents);
}

/* A refused add is left out of the history, so the check fails if it changed the set. */
static void add_call(struct calls *calls, const struct call_record *entry)
{
	if (entry->result == RESULT_REFUSED)
		return;
	calls_add(calls, &(struct call){
		.start = entry->start, .end = entry->end, .thread = entry->thread,
		.op = entry->action.op, .key = entry->action.key,
		.result = entry->result == RESULT_TRUE, .found = entry->found,
	});
}

static _Noreturn void fail_with(struct checker *checker, enum verdict verdict)
{
	char *text = NULL, *rest;
	size_t size;
	FILE *const out = open_memstream(&text, &size);

	if (!out)
		die("out of memory");
	checker_explain(checker, out);
	fclose(out);
	for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest))
		printf("%s%s\n", *line == '#' ? "" : "# ", line);
	fail(verdict == VERDICT_VIOLATION ? "not linearizable" : "the checker cannot decide");
}

static void check_calls(const struct calls *calls, struct dump contents)
{
	struct check_params params = { 0 };
	struct checker *checker;
	enum verdict verdict;

	for (size_t i = 0; i < calls->count; i++)
		params.ordered |= call_is_ordered(&calls->at[i]);
	checker = checker_new(&params);
	for (size_t i = 0; i < calls->count; i++)
		checker_feed(checker, &calls->at[i]);
	verdict = checker_finish_with(checker, contents.keys, contents.count);
	if (verdict != VERDICT_LINEARIZABLE)
		fail_with(checker, verdict);
	checker_free(checker);
}

void judge(const struct conset_algo *algo, const struct dump *contents)
{
	static struct calls calls;
	unsigned int count;
	const struct call_record *entry = record_entries(&count);

	calls.count = 0;
	for (; count--; entry++) {
		if (entry->action.op == OP_SCAN) {
			check_order(algo, &entry->dump);
			add_lookups(&calls, entry, contents);
		} else {
			add_call(&calls, entry);
		}
	}
	check_calls(&calls, *contents);
	check_order(algo, contents);
}
