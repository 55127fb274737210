// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/param.h>
#include <unistd.h>

#include "bulk.h"
#include "common/clock.h"
#include "common/memory.h"
#include "footprint.h"
#include "progress.h"
#include "resident.h"

/*
 * A batch doubles in length while it takes under QUICK_NS. Long batches suit hash, but on a
 * slow list they would stall the progress line.
 */
#define FIRST_BATCH_OPS 1024
#define QUICK_NS (NS_PER_SECOND / 10)

/* Goes through the keys downwards, so that a list adds each near its head. */
struct cursor {
	const struct ranges *keys;
	size_t ranges_left;
	uint64_t taken;		/* keys already taken from the current range */
};

struct tally {
	uint64_t done;
	uint64_t hits;		/* keys that were added, removed or found */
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

static size_t longest_batch(const struct ranges *keys)
{
	size_t count = MIN(MAX(keys->keys, 1), CONSET_BATCH_MAX);

	while (memory_check(count * sizeof(struct conset_op)))
		count /= 2;
	return count;
}

/*
 * Returns 0 or libconset's error. Adds may fill the cgroup, so the loop faults in no new
 * page, and freeing the buffer makes room for the caller's message. The caller erases the
 * progress line.
 */
static int run_batches(int fd, enum conset_op_code code, const struct ranges *keys,
		       struct tally *tally)
{
	struct cursor cursor = { .keys = keys, .ranges_left = keys->count };
	const size_t longest = longest_batch(keys);
	struct conset_op *const ops = resident_alloc(longest * sizeof(*ops));
	size_t room = MIN(FIRST_BATCH_OPS, longest);
	int err = 0;

	while (!err && cursor.ranges_left) {
		const uint64_t began = now_ns();
		size_t done;

		err = conset_batch(fd, ops, fill_batch(ops, room, code, &cursor), &done);
		if (now_ns() - began < QUICK_NS)
			room = MIN(2 * room, longest);
		for (size_t i = 0; i < done; i++)
			tally->hits += ops[i].result;
		tally->done += done;
		if (!err)
			progress_show("%" PRIu64 " of %" PRIu64 " keys", tally->done, keys->keys);
	}
	resident_free(ops, longest * sizeof(*ops));
	return err;
}

uint64_t bulk_run(const struct named_set *set, enum conset_op_code code, const struct ranges *keys)
{
	struct tally tally = { 0 };
	const int err = run_batches(set->fd, code, keys, &tally);

	progress_erase();
	if (err)
		die_on_set(code == CONSET_OP_CONTAINS ? "read" : "change", set->entry.name, err);
	return tally.hits;
}

/* Locks the process in memory, and measures the room for @keys. A small add skips both. */
static void prepare_memory(const struct named_set *set, const struct ranges *keys,
			   struct memory_room *room)
{
	room->bytes = MEMORY_UNLIMITED;
	if (footprint_of_keys(set, keys->keys) < MEMORY_SMALL)
		return;
	resident_keep_program();
	memory_measure("", MEMORY_FOR_SET, room);
}

static void check_memory(const struct named_set *set, uint64_t count, uint64_t need,
			 const struct memory_room *room)
{
	if (need > room->bytes)
		die("not enough memory, so '%s' is unchanged: %" PRIu64
		    " new keys need at least %.1f MB, and there is only %s",
		    set->entry.name, count, megabytes(need), memory_describe(room));
}

/*
 * Dies unless the new keys fit the capacity and the memory. Counting the new keys takes a
 * lookup of each key, so that is done only if the answer depends on the count.
 */
static void check_fit(const struct named_set *set, const struct ranges *keys,
		      const struct memory_room *room)
{
	const struct conset_entry *const entry = &set->entry;
	uint64_t fresh = keys->keys - MIN(entry->size, keys->keys);
	struct named_set readable;

	if (entry->size + keys->keys <= entry->capacity &&
	    footprint_of_growth(set, keys->keys) <= room->bytes)
		return;
	check_memory(set, fresh, footprint_of_growth(set, fresh), room);

	readable = open_set(entry->name, O_RDONLY);
	fresh = keys->keys - bulk_run(&readable, CONSET_OP_CONTAINS, keys);
	if (readable.entry.size + fresh > entry->capacity)
		die("'%s' has %llu keys and a capacity of %llu, so %" PRIu64 " more would not fit",
		    entry->name, readable.entry.size, entry->capacity, fresh);
	check_memory(set, fresh, footprint_of_growth(&readable, fresh), room);
	close(readable.fd);
}

/* Describes @err, from a bulk add that began with @room left. */
static const char *explain_error(int err, const struct tally *tally, const struct ranges *keys,
				 const struct memory_room *room)
{
	static char cause[640];

	if (err != -ENOMEM || room->bytes == MEMORY_UNLIMITED)
		return conset_strerror(err);
	snprintf(cause, sizeof(cause),
		 "out of memory after %" PRIu64 " of %" PRIu64 " keys, which had only %s",
		 tally->done, keys->keys, memory_describe(room));
	return cause;
}

uint64_t bulk_add(const struct named_set *set, const struct ranges *keys)
{
	struct tally tally = { 0 };
	struct memory_room room;
	int err;

	prepare_memory(set, keys, &room);
	/* Without read access, the check cannot tell which keys are new. */
	if (set->entry.access & CONSET_MAY_READ)
		check_fit(set, keys, &room);

	err = run_batches(set->fd, CONSET_OP_ADD, keys, &tally);
	progress_erase();
	if (err)
		die("cannot add to '%s': %s; %" PRIu64 " of the keys were added", set->entry.name,
		    explain_error(err, &tally, keys, &room), tally.hits);
	return tally.hits;
}

static bool is_full(int fd)
{
	struct conset_info info;

	return !conset_get_info(fd, &info) && info.size == info.capacity;
}

void bulk_replace(const struct named_set *set, const struct ranges *keys, bool reseed)
{
	struct tally tally = { 0 };
	struct memory_room room;
	int fresh, err;

	prepare_memory(set, keys, &room);
	check_memory(set, keys->keys, footprint_of_keys(set, keys->keys), &room);

	fresh = reseed ? conset_create_reseeded(set->fd) : conset_create_like(set->fd);
	err = fresh < 0 ? fresh : run_batches(fresh, CONSET_OP_ADD, keys, &tally);
	err = err ?: conset_replace(set->fd, fresh);
	/* The keys fit the set's capacity, so the copy is full only if its capacity was capped. */
	if (err == -ENOSPC && is_full(fresh))
		err = -EPERM;
	/* Free a half-built copy first: in a full cgroup, printing could get the process killed. */
	if (fresh >= 0)
		close(fresh);
	progress_erase();

	if (err)
		die("cannot replace the keys of '%s', which is unchanged: %s", set->entry.name,
		    explain_error(err, &tally, keys, &room));
}
