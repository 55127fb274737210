// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>

#include "digest.h"
#include "record.h"
#include "scheduler.h"

static struct call_record entries[(MAX_CALLERS + 1) * MAX_SCRIPT];
static unsigned int nr_entries, nr_saved;
static const struct conset_algo *algo;
static unsigned int now;
static u64 digest;

void record_reset(const struct conset_algo *new_algo)
{
	algo = new_algo;
	nr_saved = 0;
	record_restore();
}

void record_save(void)
{
	nr_saved = nr_entries;
}

void record_restore(void)
{
	nr_entries = nr_saved;
	now = 2 * nr_saved;
	digest = 0;
}

struct call_record *record_start(struct action action)
{
	struct call_record *const entry = &entries[nr_entries++];

	entry->action = action;
	entry->thread = current_thread;
	entry->start = ++now;
	entry->end = 0;
	entry->result = RESULT_UNKNOWN;
	entry->error = 0;
	entry->found = 0;
	entry->found_some = false;
	entry->has_value = false;
	entry->value = 0;
	entry->dump.count = 0;
	digest = digest_add(digest, current_thread);
	return entry;
}

u64 dump_digest(u64 sum, const struct dump *dump)
{
	for (unsigned int i = 0; i < dump->count; i++)
		sum = digest_add(digest_add(sum, dump->keys[i]), dump->values[i]);
	return digest_add(sum, dump->count);
}

void record_end(struct call_record *entry)
{
	entry->end = ++now;
	digest = dump_digest(digest_add(digest, entry->thread), &entry->dump);
}

/* Whether a call that returned @ret found a key. */
static bool found_key(enum op op, int ret)
{
	if (op_stores(op))
		return ret == 1 || ret == -EEXIST;
	return (op_removes(op) || op_is_ordered(op) || op == OP_CONTAINS) &&
	       (!ret || ret == -EEXIST);
}

void record_result(struct call_record *entry, int ret, const u64 *element)
{
	const enum op op = entry->action.op;

	if (ret < 0 && ret != -ENOENT && ret != -EEXIST)
		entry->error = -ret;
	entry->result = entry->error ? RESULT_REFUSED : ret < 0 ? RESULT_FALSE : RESULT_TRUE;
	entry->found = op_is_ordered(op) && !ret ? element[0] : 0;
	entry->has_value = is_map(algo) && found_key(op, ret);
	entry->value = entry->has_value ? element[1] : 0;
	digest = digest_add(digest_add(digest_add(digest, ret), entry->found), entry->value);
}

void record_page(struct dump *dump, const struct conset_scan *scan)
{
	const u64 *element = scan->keys;

	for (unsigned int i = 0; i < scan->count; i++, element += conset_element_words(algo)) {
		dump->keys[dump->count] = element[0];
		dump->values[dump->count++] = is_map(algo) ? element[1] : 0;
	}
}

unsigned int record_tick(void)
{
	return ++now;
}

u64 record_digest(void)
{
	return digest;
}

const struct call_record *record_entries(unsigned int *count)
{
	*count = nr_entries;
	return entries;
}

static void print_dump(const struct dump *dump)
{
	printf("%s", dump->count ? "" : " none");
	for (unsigned int i = 0; i < dump->count; i++) {
		printf(" %" PRIu64, dump->keys[i]);
		if (is_map(algo) || (expires(algo) && dump->values[i] != CONSET_FOREVER))
			printf("=%" PRIu64, dump->values[i]);
	}
}

void record_print_result(const struct call_record *entry)
{
	const enum op op = entry->action.op;

	if (!entry->end)
		printf(" -");
	else if (op == OP_SCAN || op == OP_DUMP)
		print_dump(&entry->dump);
	else if (entry->result == RESULT_UNKNOWN)
		printf(" with its batch");
	else if (entry->result == RESULT_REFUSED)
		printf(" %s", strerrorname_np(entry->error));
	else if (!op_is_ordered(op))
		printf(entry->result == RESULT_TRUE ? " true" : " false");
	else if (entry->result == RESULT_TRUE)
		printf(" %" PRIu64, entry->found);
	else
		printf(" none");
	if (op == OP_ADD && entry->result == RESULT_TRUE && entry->found_some)
		printf(", in part");
	if (entry->has_value)
		printf("%s%" PRIu64, op_is_ordered(op) ? "=" : ", found ", entry->value);
}

void record_print(void)
{
	printf("#   THREAD START END OP KEY RESULT\n");
	for (const struct call_record *entry = entries; entry < entries + nr_entries; entry++) {
		printf("#   %u %u ", entry->thread, entry->start);
		if (entry->end)
			printf("%u", entry->end);
		else
			printf("-");
		printf(" %s", op_name(entry->action.op));
		if (op_has_number(entry->action.op))
			printf(" %s", action_numbers(entry->action));
		if (is_map(algo) && op_stores(entry->action.op))
			printf("=%" PRIu64, entry->action.value);
		record_print_result(entry);
		printf("\n");
	}
}
