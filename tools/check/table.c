// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "common/fatal.h"
#include "table.h"

static void link_entry(struct table *table, struct entry *entry)
{
	struct entry **const bucket = table_bucket(table, entry->key, entry->value);

	entry->chain = *bucket;
	*bucket = entry;
}

static void resize(struct table *table, size_t nr_buckets)
{
	const struct table old = *table;

	table->buckets = xcalloc(nr_buckets, sizeof(void *));
	table->nr_buckets = nr_buckets;
	for (size_t i = 0; i < old.nr_buckets; i++) {
		for (struct entry *entry = old.buckets[i], *next; entry; entry = next) {
			next = entry->chain;
			link_entry(table, entry);
		}
	}
	free(old.buckets);
}

void table_init(struct table *table)
{
	*table = (struct table){ 0 };
	resize(table, 16);
}

void table_free(struct table *table)
{
	for (size_t i = 0; i < table->nr_buckets; i++) {
		for (struct entry *entry = table->buckets[i], *next; entry; entry = next) {
			next = entry->chain;
			free(entry);
		}
	}
	free(table->buckets);
}

void *table_add(struct table *table, uint64_t key, uint64_t value, size_t size)
{
	struct entry *const entry = xreallocarray(NULL, 1, size);

	memset(entry, 0, size);
	entry->key = key;
	entry->value = value;
	link_entry(table, entry);
	if (++table->count > table->nr_buckets)
		resize(table, 4 * table->nr_buckets);
	return entry;
}

void table_remove(struct table *table, struct entry *entry)
{
	struct entry **link = table_bucket(table, entry->key, entry->value);

	while (*link != entry)
		link = &(*link)->chain;
	*link = entry->chain;
	table->count--;
	free(entry);
}
