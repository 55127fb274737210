// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>

#include "digest.h"
#include "record.h"
#include "scheduler.h"

static struct call_record entries[(MAX_CALLERS + 1) * MAX_SCRIPT];
static unsigned int nr_entries, nr_saved;
static unsigned int now;
static u64 digest;

void record_reset(void)
{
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
	entry->result = RESULT_FALSE;
	entry->error = 0;
	entry->found = 0;
	entry->dump.count = 0;
	digest = digest_add(digest, current_thread);
	return entry;
}

void record_end(struct call_record *entry)
{
	entry->end = ++now;
	digest = digest_add(digest_add(digest, entry->thread), entry->result);
	digest = digest_add(digest_add(digest, entry->found), entry->dump.count);
	for (unsigned int i = 0; i < entry->dump.count; i++)
		digest = digest_add(digest, entry->dump.keys[i]);
}

void record_amend(struct call_record *entry, enum result result)
{
	entry->result = result;
	digest = digest_add(digest, result);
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

void record_print_result(const struct call_record *entry)
{
	const enum op op = entry->action.op;

	if (!entry->end) {
		printf(" -");
	} else if (op == OP_SCAN) {
		printf("%s", entry->dump.count ? "" : " none");
		for (unsigned int i = 0; i < entry->dump.count; i++)
			printf(" %" PRIu64, entry->dump.keys[i]);
	} else if (entry->result == RESULT_UNKNOWN) {
		printf(" with its batch");
	} else if (entry->result == RESULT_REFUSED) {
		printf(" %s", entry->error ? strerrorname_np(entry->error) : "refused");
	} else if (op != OP_NEXT && op != OP_REMOVE_GE && op != OP_TAKE) {
		printf(entry->result == RESULT_TRUE ? " true" : " false");
	} else if (entry->result == RESULT_TRUE) {
		printf(" %" PRIu64, entry->found);
	} else {
		printf(" none");
	}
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
			printf(" %" PRIu64, entry->action.key);
		record_print_result(entry);
		printf("\n");
	}
}
