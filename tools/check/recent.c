// SPDX-License-Identifier: GPL-2.0
/* A key's witness is its last call to start, of those that end before the given time. */
#include "recent.h"
#include "table.h"

struct witness {
	struct entry entry;
	uint64_t start;
	bool needed;	/* it left the key present, or the key has newer calls */
};

void recent_forget_before(struct calls *log, uint64_t time)
{
	struct witness *witness;
	struct table table;
	size_t kept = 0;

	table_init(&table);
	for (const struct call *call = log->at; call < log->at + log->count; call++) {
		if (call->end >= time)
			continue;
		witness = table_get(&table, call->key, 0, sizeof(*witness));
		witness->start = call->start;
		witness->needed = call_left(call).present;
	}
	for (const struct call *call = log->at; call < log->at + log->count; call++) {
		witness = call->end >= time ? table_find(&table, call->key, 0) : NULL;
		if (witness)
			witness->needed = true;
	}
	for (const struct call *call = log->at; call < log->at + log->count; call++) {
		witness = call->end < time ? table_find(&table, call->key, 0) : NULL;
		if (!witness || (witness->needed && call->end >= witness->start))
			log->at[kept++] = *call;
	}
	log->count = kept;
	table_free(&table);
}

uint64_t recent_known_from(const struct calls *log, uint64_t time, uint64_t key)
{
	for (size_t i = log->count; i--;)
		if (log->at[i].key == key && log->at[i].end < time)
			return log->at[i].start;
	return time;
}
