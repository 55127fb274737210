// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <unistd.h>

#include "bulk.h"
#include "common/clock.h"
#include "progress.h"

/* Batches double while they are quick. Long ones suit hash, but would hide a list's progress. */
#define FIRST_BATCH_OPS 1024
#define QUICK_NS (NS_PER_SECOND / 10)

/* Goes through the keys downwards, so that a list adds each near its head. */
struct cursor {
	const struct ranges *keys;
	size_t ranges_left;
	uint64_t taken;		/* from the last of those */
};

static size_t fill_batch(struct conset_op *ops, size_t room, enum conset_op_code code,
			 struct cursor *cursor)
{
	size_t count = 0;

	while (count < room && cursor->ranges_left) {
		const struct range range = cursor->keys->at[cursor->ranges_left - 1];
		const uint64_t key = range.last - cursor->taken++;

		ops[count++] = (struct conset_op){ .key = key, .code = code };
		if (key == range.first) {
			cursor->ranges_left--;
			cursor->taken = 0;
		}
	}
	return count;
}

/* Returns 0 or libconset's error, and adds the calls that succeeded to *hits. */
static int run(int fd, enum conset_op_code code, const struct ranges *keys, uint64_t *hits)
{
	struct cursor cursor = { .keys = keys, .ranges_left = keys->count };
	static struct conset_op ops[CONSET_BATCH_MAX];
	size_t room = FIRST_BATCH_OPS;
	uint64_t total = 0;
	int err = 0;

	while (!err && cursor.ranges_left) {
		const uint64_t began = now_ns();
		size_t done;

		err = conset_batch(fd, ops, fill_batch(ops, room, code, &cursor), &done);
		if (room < CONSET_BATCH_MAX && now_ns() - began < QUICK_NS)
			room *= 2;
		for (size_t i = 0; i < done; i++)
			*hits += ops[i].result;
		total += done;
		progress_show("%" PRIu64 " of %" PRIu64 " keys", total, keys->keys);
	}
	progress_erase();
	return err;
}

uint64_t bulk_run(const struct named_set *set, enum conset_op_code code, const struct ranges *keys)
{
	uint64_t hits = 0;
	const int err = run(set->fd, code, keys, &hits);

	if (err && code == CONSET_OP_ADD)
		die("cannot add to '%s': %s; %" PRIu64 " of the keys were added", set->entry.name,
		    conset_strerror(err), hits);
	if (err)
		die_on_set(code == CONSET_OP_CONTAINS ? "read" : "change", set->entry.name, err);
	return hits;
}

static void check_fit(const char *name, const struct ranges *keys)
{
	const struct named_set set = open_set(name, O_RDONLY);
	const uint64_t fresh = keys->keys - bulk_run(&set, CONSET_OP_CONTAINS, keys);

	if (set.entry.size + fresh > set.entry.capacity)
		die("'%s' has %llu keys and a capacity of %llu, so %" PRIu64 " more would not fit",
		    name, set.entry.size, set.entry.capacity, fresh);
	close(set.fd);
}

uint64_t bulk_add(const struct named_set *set, const struct ranges *keys)
{
	const struct conset_entry *const entry = &set->entry;

	if (entry->access & CONSET_MAY_READ && entry->size + keys->keys > entry->capacity)
		check_fit(entry->name, keys);
	return bulk_run(set, CONSET_OP_ADD, keys);
}

void bulk_replace(const struct named_set *set, const struct ranges *keys)
{
	const int fresh = conset_create_like(set->fd);
	uint64_t added = 0;
	int err = fresh < 0 ? fresh : run(fresh, CONSET_OP_ADD, keys, &added);

	err = err ?: conset_replace(set->fd, fresh);
	/* The keys fit the set, so the copy was denied the set's capacity. */
	if (err == -ENOSPC)
		err = -EPERM;
	if (err)
		die("cannot replace the keys of '%s', which is unchanged: %s", set->entry.name,
		    conset_strerror(err));
	close(fresh);
}
