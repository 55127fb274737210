// SPDX-License-Identifier: GPL-2.0
/*
 * Goes through all the sets for each step, so that what can be refused comes before what cannot
 * be undone: check those that exist, create the others, fill an unnamed copy of each, replace.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/number.h"
#include "footprint.h"
#include "identity.h"
#include "progress.h"
#include "resident.h"
#include "save/save.h"
#include "undo.h"

/* Few, since a batch's deadlines come late by as long as it takes. */
#define BATCH_CALLS 1024

static const char usage[] =
	"usage: conset restore FILE|-\n\n"
	"Reads and checks all that conset save wrote. Then creates each of its sets, or replaces\n"
	"the set's contents in one atomic step. Keys that have expired meanwhile are dropped.\n"
	"If the file is damaged, or a name is another user's, no set changes.\n";

struct target {
	const struct saved_set *saved;
	uint64_t keys;		/* that have not expired */
	struct named_set set;	/* the descriptor is -1 until the set exists */
	bool created;
	int copy;
};

union batch {
	struct conset_call keys[BATCH_CALLS];
	struct conset_range_call ranges[BATCH_CALLS];
};

static struct target *targets;
static size_t nr_targets;

#define for_each_target(each) \
	for (struct target *(each) = targets; (each) < targets + nr_targets; (each)++)

#define refuse(target, format, ...) \
	die("cannot restore '%s': " format "; nothing was restored", (target)->saved->entry.name, \
	    ##__VA_ARGS__)

static void destroy_created(void)
{
	for_each_target(target)
		if (target->created && still_named(target->set.fd))
			conset_destroy(target->set.entry.name);
}

static void read_file(const char *path, struct save *save)
{
	const bool is_stdin = !strcmp(path, "-");
	FILE *const in = is_stdin ? stdin : fopen(path, "re");
	const char *cause;

	if (!in)
		die("cannot open %s: %s", QUOTED_PATH(path), strerror(errno));
	cause = save_read(in, save);
	if (cause)
		die("%s:%s", is_stdin ? "standard input" : QUOTED_PATH(path), cause);
	fclose(in);
}

/* Each set takes two descriptors until the end. */
static void allow_many_files(void)
{
	struct rlimit limit;

	if (getrlimit(RLIMIT_NOFILE, &limit))
		return;
	limit.rlim_cur = limit.rlim_max;
	setrlimit(RLIMIT_NOFILE, &limit);
}

static uint64_t count_unexpired(const struct saved_set *saved)
{
	const uint64_t now = wall_clock_ns();
	uint64_t count = 0;

	for (size_t i = 0; i < saved->count; i++)
		count += !!saved_time_left(saved, i, now);
	return count;
}

/* While keys come and go, a dump may find more of them than the set can hold at once. */
static uint64_t capacity_for(const struct target *target)
{
	return MAX(target->saved->entry.capacity, target->keys);
}

static void check_can_hold(const struct target *target, const struct conset_entry *found)
{
	const struct conset_entry *const wanted = &target->saved->entry;

	if (found->owner != wanted->owner)
		refuse(target, "user %u has taken the name, and the saved set is user %u's",
		       found->owner, wanted->owner);
	if (found->type != wanted->type)
		refuse(target, "its type is %s, and the saved set's is %s (destroy it first)",
		       saved_type_name(found->type) ?: "unknown", saved_type_name(wanted->type));
	if (wanted->ttl_ns && !found->ttl_ns)
		refuse(target, "it does not expire keys, unlike the saved set (destroy it first)");
}

static void open_if_present(struct target *target)
{
	const char *const name = target->saved->entry.name;
	const int err = open_identified(name, O_RDWR, &target->set);
	struct conset_entry closed;

	if (!err)
		check_can_hold(target, &target->set.entry);
	/* Another user's set is likely to be closed to us, and that is not the true cause. */
	else if (err == -CONSET_EMODE && !conset_stat(name, &closed))
		check_can_hold(target, &closed);
	if (err && err != -ESRCH)
		refuse(target, "%s", conset_strerror(err));
}

static void create(struct target *target)
{
	const struct conset_entry *const entry = &target->saved->entry;
	const struct conset_spec spec = {
		.type = entry->type,
		.algo = entry->algo,
		.capacity = capacity_for(target),
		.ttl_ns = entry->ttl_ns,
	};
	const int fd = conset_create_named_from(entry->name, &spec, entry->mode, entry->owner,
						entry->group);

	if (fd == -EEXIST)
		refuse(target, "the name was taken during the restore");
	if (fd == -ENOENT)
		refuse(target, "the module has no algorithm '%s'", entry->algo);
	if (fd < 0)
		refuse(target, "%s", conset_strerror(fd));
	target->set = (struct named_set){ .fd = fd, .entry = *entry };
	target->set.entry.capacity = spec.capacity;
	target->created = true;
}

static bool fits(const struct target *target)
{
	return target->keys <= target->set.entry.capacity;
}

static void check_still_named(const struct target *target)
{
	if (!still_named(target->set.fd))
		refuse(target, "it was destroyed during the restore");
}

static void raise_capacity(struct target *target)
{
	int err;

	check_still_named(target);
	err = conset_raise(target->set.entry.name, capacity_for(target));
	if (err)
		refuse(target, "its capacity of %llu cannot be raised to %" PRIu64 ": %s",
		       target->set.entry.capacity, capacity_for(target), conset_strerror(err));
	target->set.entry.capacity = capacity_for(target);
}

static void check_memory(const struct target *target)
{
	const uint64_t need = footprint_of_keys(&target->set, target->keys);
	struct memory_room room;

	if (need < MEMORY_SMALL)
		return;
	resident_keep_program();
	memory_measure("", MEMORY_FOR_SET, &room);
	if (need > room.bytes)
		refuse(target, "its keys need at least %.1f MB, and there is only %s",
		       megabytes(need), memory_describe(&room));
}

/* Adds a batch of the records below *left. It goes downwards, so that a list adds at its head. */
static int add_batch(const struct target *target, size_t *left, union batch *batch)
{
	const struct saved_set *const saved = target->saved;
	const uint64_t now = wall_clock_ns();
	size_t count = 0;

	while (*left && count < BATCH_CALLS) {
		const uint64_t *const record = saved_record(saved, --*left);
		const uint64_t ttl = saved_time_left(saved, *left, now);

		if (!ttl)
			continue;
		if (saved->entry.type == CONSET_TYPE_IP)
			batch->ranges[count++] = (struct conset_range_call){
				.range = *(const struct conset_range *)record,
				.ttl_ns = ttl,
				.code = CONSET_OP_ADD,
			};
		else if (saved->entry.type == CONSET_TYPE_MAP)
			batch->keys[count++] = (struct conset_call){
				.key = record[0],
				.value = record[1],
				.code = CONSET_OP_STORE,
			};
		else
			batch->keys[count++] = (struct conset_call){
				.key = record[0],
				.ttl_ns = target->set.entry.ttl_ns ? ttl : 0,
				.code = CONSET_OP_ADD,
			};
	}
	if (saved->entry.type == CONSET_TYPE_IP)
		return conset_ip_calls(target->copy, batch->ranges, count, NULL);
	return conset_calls(target->copy, batch->keys, count, NULL);
}

/* Without privilege, the capacity of a copy is capped. */
static int check_copy(const struct target *target)
{
	struct conset_info info;

	if (target->copy < 0)
		return target->copy;
	return conset_get_info(target->copy, &info) ?: info.capacity < target->keys ? -EPERM : 0;
}

static void fill_copy(struct target *target, union batch *batch)
{
	size_t left = target->saved->count;
	int err;

	check_memory(target);
	if (!fits(target))
		raise_capacity(target);
	target->copy = conset_create_like(target->set.fd);
	err = check_copy(target);
	while (!err && left) {
		progress_show("%s: %zu keys to go", target->set.entry.name, left);
		err = add_batch(target, &left, batch);
	}
	/* Free a half-built copy first: in a full cgroup, printing could get the process killed. */
	if (err && target->copy >= 0)
		close(target->copy);
	progress_erase();
	if (err)
		refuse(target, "%s", conset_strerror(err));
}

static void fill_copies(void)
{
	union batch *const batch = resident_alloc(sizeof(*batch));

	/* A raised capacity stays, so the sets that need one come last. */
	for_each_target(target)
		if (fits(target))
			fill_copy(target, batch);
	for_each_target(target)
		if (!fits(target))
			fill_copy(target, batch);
	resident_free(batch, sizeof(*batch));
}

static void note_differences(const struct target *target)
{
	const struct conset_entry *const has = &target->set.entry;
	const struct conset_entry *const saved = &target->saved->entry;
	char list[64];

	if (snprintf(list, sizeof(list), "%s%s%s%s%s",
		     strcmp(has->algo, saved->algo) ? ", algorithm" : "",
		     has->capacity != saved->capacity ? ", capacity" : "",
		     has->ttl_ns != saved->ttl_ns ? ", time to live" : "",
		     has->group != saved->group ? ", group" : "",
		     has->mode != saved->mode ? ", mode" : ""))
		fprintf(stderr, "conset: '%s' differs from the saved set in its%s\n", has->name,
			list + 1);
}

/* Goes on after a failure, since the sets before it cannot be taken back. */
static enum status replace_all(void)
{
	uint64_t sets = 0, keys = 0, expired = 0;

	for_each_target(target) {
		const bool is_done = target->created && !target->keys;
		const int err = is_done ? 0 : conset_replace(target->set.fd, target->copy);

		close(target->copy);
		if (err) {
			fprintf(stderr, "conset: cannot restore '%s', which is %s: %s\n",
				target->set.entry.name, target->created ? "empty" : "unchanged",
				conset_strerror(err));
			continue;
		}
		note_differences(target);
		sets++;
		keys += target->keys;
		expired += target->saved->count - target->keys;
	}
	fprintf(stderr, "conset: restored %" PRIu64 " set%s with %" PRIu64 " key%s", sets,
		plural(sets), keys, plural(keys));
	if (expired)
		fprintf(stderr, "; %" PRIu64 " more had expired", expired);
	fputc('\n', stderr);
	return sets == nr_targets ? STATUS_YES : STATUS_ERROR;
}

int cmd_restore(int argc, char **argv)
{
	struct save save = { 0 };
	enum status status;

	take_no_options(argc, argv, usage);
	read_file(*take_operands(argc, argv, 1, 1, "one file, or - for standard input"), &save);
	allow_many_files();

	targets = xcalloc(save.count, sizeof(*targets));
	nr_targets = save.count;
	for_each_target(target) {
		target->saved = &save.sets[target - targets];
		target->keys = count_unexpired(target->saved);
		open_if_present(target);
	}

	undo_on_failure(destroy_created);
	undo_hold_signals(true);
	for_each_target(target)
		if (target->set.fd < 0)
			create(target);
	undo_hold_signals(false);
	fill_copies();
	for_each_target(target)
		check_still_named(target);
	undo_no_more();

	status = replace_all();
	free(targets);
	save_free(&save);
	return status;
}
