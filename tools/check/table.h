/* SPDX-License-Identifier: GPL-2.0 */
/* A hash table that is linked through its items, which it finds by a key and a value. */
#ifndef CONSET_TABLE_H
#define CONSET_TABLE_H

#include <stddef.h>
#include <stdint.h>

#include "common/random.h"

/* The first member of an item. */
struct entry {
	struct entry *chain;
	uint64_t key;
	uint64_t value;		/* 0 in a table of keys */
};

struct table {
	struct entry **buckets;
	size_t nr_buckets;	/* a power of two */
	size_t count;
};

#define table_for_each(entry, table) \
	for (size_t bucket = 0; bucket < (table)->nr_buckets; bucket++) \
		for ((entry) = (table)->buckets[bucket]; entry; (entry) = (entry)->chain)

void table_init(struct table *table);

/* Frees the items too. */
void table_free(struct table *table);

/* Adds an item that the table lacks. The item has @size bytes, and is zero after its entry. */
void *table_add(struct table *table, uint64_t key, uint64_t value, size_t size);

/* Frees the item. */
void table_remove(struct table *table, struct entry *entry);

static inline struct entry **table_bucket(const struct table *table, uint64_t key, uint64_t value)
{
	uint64_t seed = key + value * 0xd1342543de82ef95;

	return &table->buckets[random_next(&seed) & (table->nr_buckets - 1)];
}

/* Returns the item, or NULL. */
static inline void *table_find(const struct table *table, uint64_t key, uint64_t value)
{
	struct entry *entry = *table_bucket(table, key, value);

	while (entry && (entry->key != key || entry->value != value))
		entry = entry->chain;
	return entry;
}

/* Returns the item, which it adds if need be. */
static inline void *table_get(struct table *table, uint64_t key, uint64_t value, size_t size)
{
	void *const item = table_find(table, key, value);

	return item ? item : table_add(table, key, value, size);
}

#endif
