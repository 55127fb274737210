// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <sys/param.h>
#include <unistd.h>

#include "bulk.h"
#include "common/memory.h"
#include "footprint.h"
#include "progress.h"
#include "resident.h"

static enum conset_op_code add_code(const struct named_set *set)
{
	return is_map(set) ? CONSET_OP_STORE : CONSET_OP_ADD;
}

static enum conset_op_code lookup_code(const struct named_set *set)
{
	return is_map(set) ? CONSET_OP_LOOKUP : CONSET_OP_CONTAINS;
}

uint64_t bulk_run(const struct named_set *set, enum conset_op_code code, const struct keys *keys)
{
	struct tally tally = { 0 };
	const int err = run_batches(set->fd, code, keys, &tally);

	progress_erase();
	if (err)
		die_on_set(code == lookup_code(set) ? "read" : "change", set->entry.name, err);
	return tally.hits;
}

/* Locks the process in memory, and measures the room for @keys. A small add skips both. */
static void prepare_memory(const struct named_set *set, const struct keys *keys,
			   struct memory_room *room)
{
	room->bytes = MEMORY_UNLIMITED;
	if (footprint_of_keys(set, count_keys(keys)) < MEMORY_SMALL)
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
static void check_fit(const struct named_set *set, const struct keys *keys,
		      const struct memory_room *room)
{
	const struct conset_entry *const entry = &set->entry;
	const uint64_t count = count_keys(keys);
	uint64_t fresh = count - MIN(entry->size, count);
	struct named_set readable;

	if (entry->size + count <= entry->capacity &&
	    footprint_of_growth(set, count) <= room->bytes)
		return;
	check_memory(set, fresh, footprint_of_growth(set, fresh), room);

	readable = open_set(entry->name, O_RDONLY);
	fresh = count - bulk_run(&readable, lookup_code(set), keys);
	if (readable.entry.size + fresh > entry->capacity)
		die("'%s' has %llu keys and a capacity of %llu, so %" PRIu64 " more would not fit",
		    entry->name, readable.entry.size, entry->capacity, fresh);
	check_memory(set, fresh, footprint_of_growth(&readable, fresh), room);
	close(readable.fd);
}

/* Describes @err, from a bulk add that began with @room left. */
static const char *explain_error(int err, const struct tally *tally, const struct keys *keys,
				 const struct memory_room *room)
{
	static char cause[640];

	if (err != -ENOMEM || room->bytes == MEMORY_UNLIMITED)
		return conset_strerror(err);
	snprintf(cause, sizeof(cause),
		 "out of memory after %" PRIu64 " of %" PRIu64 " keys, which had only %s",
		 tally->done, count_keys(keys), memory_describe(room));
	return cause;
}

uint64_t bulk_add(const struct named_set *set, const struct keys *keys)
{
	struct tally tally = { 0 };
	struct memory_room room;
	int err;

	prepare_memory(set, keys, &room);
	/* Without read access, the check cannot tell which keys are new. */
	if (set->entry.access & CONSET_MAY_READ)
		check_fit(set, keys, &room);

	err = run_batches(set->fd, add_code(set), keys, &tally);
	progress_erase();
	if (err)
		die("cannot add to '%s': %s; %" PRIu64 " of the keys were %s", set->entry.name,
		    explain_error(err, &tally, keys, &room), is_map(set) ? tally.done : tally.hits,
		    is_map(set) ? "stored" : "added");
	return tally.hits;
}

static bool is_full(int fd)
{
	struct conset_info info;

	return !conset_get_info(fd, &info) && info.size == info.capacity;
}

void bulk_replace(const struct named_set *set, const struct keys *keys, bool reseed)
{
	struct tally tally = { 0 };
	struct memory_room room;
	int fresh, err;

	prepare_memory(set, keys, &room);
	check_memory(set, count_keys(keys), footprint_of_keys(set, count_keys(keys)), &room);

	fresh = reseed ? conset_create_reseeded(set->fd) : conset_create_like(set->fd);
	err = fresh < 0 ? fresh : run_batches(fresh, add_code(set), keys, &tally);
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
