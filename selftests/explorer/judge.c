// SPDX-License-Identifier: GPL-2.0
/*
 * A scan is not a snapshot, but it must list each key that is present throughout and no key
 * that is absent throughout. A contains call of the same duration promises just that, so
 * the checker is given a scan as one such call for each key. In a map that call is a lookup,
 * so each value must be one that its key had during the scan.
 */
#include <inttypes.h>
#include <string.h>

#include "check/check.h"
#include "judge.h"
#include "record.h"
#include "report.h"

/* The lookups that stand for a scan overlap, so each gets its own thread number, from here up. */
#define FIRST_SCAN_THREAD 100

/* The checker's operation on a set, and on a map. */
static const enum call_op call_ops[OP_SCAN][2] = {
	[OP_ADD] = { CALL_ADD, CALL_INSERT },
	[OP_REMOVE] = { CALL_REMOVE, CALL_ERASE },
	[OP_CONTAINS] = { CALL_CONTAINS, CALL_LOOKUP },
	[OP_NEXT] = { CALL_NEXT, CALL_NEXT },
	[OP_PREV] = { CALL_PREV, CALL_PREV },
	[OP_REMOVE_GE] = { CALL_REMOVE_GE, CALL_REMOVE_GE },
	[OP_REMOVE_BETWEEN] = { CALL_REMOVE_BETWEEN, CALL_REMOVE_BETWEEN },
	[OP_STORE][true] = CALL_STORE,
	[OP_CMPXCHG][true] = CALL_CMPXCHG,
	[OP_ERASE_IF_EQUAL][true] = CALL_ERASE_IF_EQUAL,
};

static const struct conset_algo *algo;

/* Looks among the first @count keys of @dump. */
static struct conset_found dump_find(const struct dump *dump, unsigned int count, u64 key)
{
	for (unsigned int i = 0; i < count; i++)
		if (dump->keys[i] == key)
			return (struct conset_found){ true, dump->values[i] };
	return (struct conset_found){ false };
}

static void check_order(const struct dump *dump, u64 last)
{
	for (unsigned int i = 0; i < dump->count; i++) {
		if (dump_find(dump, i, dump->keys[i]).is_present)
			fail("a scan lists key %" PRIu64 " twice", dump->keys[i]);
		if (i && algo->next && dump->keys[i] < dump->keys[i - 1])
			fail("a scan lists key %" PRIu64 " out of order", dump->keys[i]);
		if (dump->keys[i] > last)
			fail("a scan lists key %" PRIu64 ", beyond its range", dump->keys[i]);
	}
}

static bool changes_after(unsigned int time, u64 key)
{
	unsigned int count;
	const struct call_record *entry = record_entries(&count);

	for (; count--; entry++) {
		const enum op op = entry->action.op;

		if (entry->end > time && op_is_update(op) && entry->result == RESULT_TRUE &&
		    key == (op_pops(op) ? entry->found : entry->action.key))
			return true;
	}
	return false;
}

static void add_lookup(struct calls *calls, const struct call_record *scan, u64 key,
		       const struct dump *contents)
{
	const struct conset_found listed = dump_find(&scan->dump, scan->dump.count, key);
	const struct conset_found final = dump_find(contents, contents->count, key);

	/* Skip a result that is plainly right, to keep the checker's search small. */
	if (listed.is_present == final.is_present && listed.value == final.value &&
	    !changes_after(scan->start, key))
		return;
	calls_add(calls, &(struct call){
		.start = scan->start, .end = scan->end, .thread = FIRST_SCAN_THREAD + calls->count,
		.op = call_ops[OP_CONTAINS][is_map(algo)], .map = is_map(algo), .key = key,
		.result = listed.is_present, .found_value = listed.value,
	});
}

/* Adds a lookup for each key that @scan lists, and for each other that was added in its range. */
static void add_lookups(struct calls *calls, const struct call_record *scan,
			const struct dump *contents)
{
	unsigned int count;
	const struct call_record *entry = record_entries(&count);

	for (unsigned int i = 0; i < scan->dump.count; i++)
		add_lookup(calls, scan, scan->dump.keys[i], contents);
	for (; count--; entry++)
		if (op_adds(entry->action.op) && entry->result == RESULT_TRUE &&
		    !entry->has_value && entry->action.key <= scan->action.to &&
		    !dump_find(&scan->dump, scan->dump.count, entry->action.key).is_present)
			add_lookup(calls, scan, entry->action.key, contents);
}

/*
 * A refused add is no update in the history, so the check fails if it changed the set. In a map
 * it is a lookup that missed, since a key that is present needs neither room nor memory.
 */
static void add_call(struct calls *calls, const struct call_record *entry)
{
	const bool is_refused = entry->result == RESULT_REFUSED, map = is_map(algo);
	const bool succeeded = entry->result == RESULT_TRUE;
	const enum op op = is_refused ? OP_CONTAINS : entry->action.op;
	const struct call call = {
		.start = entry->start, .end = entry->end, .thread = entry->thread,
		.op = call_ops[op][map], .map = map,
		.key = entry->action.key, .to = entry->action.to, .value = entry->action.value,
		.result = map ? entry->has_value : succeeded,
		.found = entry->found, .found_value = entry->value,
	};

	if (op_is_update(op) && call_changes(&call) != succeeded)
		fail("the result of %s %" PRIu64 " does not fit what it found", op_name(op),
		     call.key);
	if (map || !is_refused)
		calls_add(calls, &call);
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

static enum verdict finish_with(struct checker *checker, const struct dump *contents)
{
	struct key_value pairs[MAX_KEYS];
	u64 keys[MAX_KEYS];

	for (unsigned int i = 0; i < contents->count; i++) {
		keys[i] = contents->keys[i];
		pairs[i] = (struct key_value){ keys[i], contents->values[i] };
	}
	return is_map(algo) ? checker_finish_with_pairs(checker, pairs, contents->count) :
			      checker_finish_with(checker, keys, contents->count);
}

static void check_calls(const struct calls *calls, const struct dump *contents)
{
	struct check_params params = { .map = is_map(algo) };
	struct checker *checker;
	enum verdict verdict;

	for (size_t i = 0; i < calls->count; i++)
		params.ordered |= call_is_ordered(&calls->at[i]);
	checker = checker_new(&params);
	for (size_t i = 0; i < calls->count; i++)
		checker_feed(checker, &calls->at[i]);
	verdict = finish_with(checker, contents);
	if (verdict != VERDICT_LINEARIZABLE)
		fail_with(checker, verdict);
	checker_free(checker);
}

void judge(const struct conset_algo *new_algo, const struct dump *contents)
{
	static struct calls calls;
	unsigned int count;
	const struct call_record *entry = record_entries(&count);

	algo = new_algo;
	calls.count = 0;
	for (; count--; entry++) {
		if (entry->action.op == OP_SCAN) {
			check_order(&entry->dump, entry->action.to);
			add_lookups(&calls, entry, contents);
		} else {
			add_call(&calls, entry);
		}
	}
	check_calls(&calls, contents);
	check_order(contents, U64_MAX);
}
