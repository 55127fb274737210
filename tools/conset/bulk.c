// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>
#include <unistd.h>

#include "bulk.h"
#include "common/memory.h"
#include "contents.h"
#include "footprint.h"
#include "progress.h"
#include "resident.h"

static enum conset_op_code add_code(const struct named_set *set)
{
	return is_map(set) ? CONSET_OP_STORE : CONSET_OP_ADD;
}

uint64_t bulk_run(const struct named_set *set, enum conset_op_code code, const struct keys *keys,
		  bool *missed)
{
	struct tally tally = { .missed = missed };
	const int err = run_batches(set->fd, code, keys, &tally);

	progress_erase();
	if (err == -ENOSPC)
		die("cannot remove from '%s': it is full, and a hole splits a range in two (%s)",
		    set->entry.name, "see: conset raise --help");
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
		    " new %ss need at least %.1f MB, and there is only %s",
		    set->entry.name, count, unit_of(set), megabytes(need), memory_describe(room));
}

/* What a set holds, and how much an add would give it. */
struct growth {
	uint64_t size, fresh;
};

static struct growth growth_of_keys(const struct named_set *set, const struct keys *keys)
{
	struct growth growth = { set->entry.size, count_keys(keys) };
	struct keys lookups = *keys;

	lookups.ttl_ns = 0;
	growth.fresh -= bulk_run(set, lookup_code(set), &lookups, NULL);
	/* The size includes expired keys, which give way to new ones. */
	if (expires_keys(set) && growth.size + growth.fresh > set->entry.capacity) {
		const struct contents live = read_contents(set, false);

		growth.size = live.count;
		free(live.items);
	}
	return growth;
}

/* Deadlines may keep ranges that touch apart, so for an expiring set this is a lower bound. */
static struct growth growth_of_ranges(const struct named_set *set, const struct keys *keys)
{
	const struct contents old = read_contents(set, false);
	const size_t count = old.count + keys->addresses.count;
	const char *const cause = memory_check(count * sizeof(struct address_range));
	struct address_list all = { .room = count };

	if (cause)
		die("cannot add to '%s': %s", set->entry.name, cause);
	all.at = xreallocarray(NULL, count, sizeof(*all.at));
	for (size_t i = 0; i < old.count; i++)
		address_list_add(&all, address_range_from(&old.ranges[i].range));
	for (size_t i = 0; i < keys->addresses.count; i++)
		address_list_add(&all, keys->addresses.at[i]);
	address_list_merge(&all);
	free(all.at);
	free(old.items);
	return (struct growth){ old.count, all.count - MIN(old.count, all.count) };
}

/*
 * Dies unless the new keys fit the capacity and the memory. Counting the new keys takes a
 * lookup of each key, or a dump, so that is done only if the answer depends on the count.
 */
static void check_fit(const struct named_set *set, const struct keys *keys,
		      const struct memory_room *room)
{
	const struct conset_entry *const entry = &set->entry;
	const uint64_t count = count_keys(keys);
	/* One range of an ip set may cover any number of the new ones. */
	const uint64_t least = is_ip(set) ? 0 : count - MIN(entry->size, count);
	struct named_set readable;
	struct growth growth;

	if (entry->size + count <= entry->capacity &&
	    footprint_of_growth(set, count) <= room->bytes)
		return;
	/* A single ban is not worth a dump: the kernel will refuse it if it must. */
	if (count == 1 && (is_ip(set) || expires_keys(set)))
		return;
	check_memory(set, least, footprint_of_growth(set, least), room);

	readable = open_set(entry->name, O_RDONLY);
	growth = is_ip(set) ? growth_of_ranges(&readable, keys) : growth_of_keys(&readable, keys);
	if (growth.size + growth.fresh > entry->capacity)
		die("'%s' has %" PRIu64 " %ss and a capacity of %llu, so %" PRIu64
		    " more would not fit", entry->name, growth.size, unit_of(set), entry->capacity,
		    growth.fresh);
	check_memory(set, growth.fresh, footprint_of_growth(&readable, growth.fresh), room);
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
		die("cannot add to '%s': %s; %" PRIu64 " of the %ss were %s", set->entry.name,
		    explain_error(err, &tally, keys, &room), is_map(set) ? tally.done : tally.hits,
		    unit_of(set), is_map(set) ? "stored" : "added");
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
