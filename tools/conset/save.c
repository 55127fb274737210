// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/sort.h"
#include "contents.h"
#include "identity.h"
#include "save/save.h"
#include "whole_file.h"

static const char usage[] =
	"usage: conset save [NAME]... [--output FILE]\n\n"
	"Prints the sets, or all sets, for conset restore: their parameters, owners, modes,\n"
	"keys, values and deadlines.\n\n"
	"  --output FILE  write FILE instead, with mode 600; a failure leaves it as it was\n";

static const struct option options[] = {
	{ "output", required_argument, NULL, 'o' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

/* Reads all into memory first, so that a slow output cannot stretch the dump. */
static struct saved_set dump_set(const struct named_set *set)
{
	const struct contents contents = read_contents(set, true);
	/* The clock is read after the dump, so that no deadline is early. */
	const struct saved_set saved = {
		.entry = set->entry,
		.time = wall_clock_ns(),
		.records = contents.words,
		.count = contents.count,
	};

	if (contents.mixed)
		die("cannot save '%s': its contents were replaced during each of %d dumps",
		    set->entry.name, CONTENTS_ATTEMPTS);
	/* The order of a hash set's dump would also tell of its secrets. */
	if (!is_ip(set))
		sort_records(saved.records, saved.count, contents.width);
	for (size_t i = 0; i < saved.count; i++) {
		if (expires_keys(set))
			*saved_data(&saved, i) = saved_deadline(*saved_data(&saved, i), saved.time);
		/* Rather fail now, while an older save may still exist, than at the restore. */
		if (!saved_in_order(&saved, i))
			die("cannot save '%s': its dump repeats a key", set->entry.name);
	}
	return saved;
}

static void save_set(struct save_writer *writer, const char *name, bool may_be_gone)
{
	struct saved_set saved;
	struct named_set set;
	const int err = open_identified(name, O_RDONLY, &set);

	if (err == -ESRCH && may_be_gone)
		return;
	if (err)
		die_on_set("save", name, err);
	if (!saved_type_name(set.entry.type))
		die("cannot save '%s': its type is newer than this command", name);
	saved = dump_set(&set);
	close(set.fd);
	save_write_set(writer, &saved);
	free(saved.records);
}

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct conset_entry *)a)->name,
		      ((const struct conset_entry *)b)->name);
}

/* Returns the named sets, or all if there are no names, in order and each once. */
static struct conset_entry *choose_sets(char **names, size_t *count)
{
	struct conset_entry *entries;
	size_t kept = 0;
	int err;

	if (!*count) {
		err = conset_list(&entries, count);
		if (err)
			die("cannot list the sets: %s", conset_strerror(err));
		return entries;
	}

	entries = xcalloc(*count, sizeof(*entries));
	for (size_t i = 0; i < *count; i++) {
		err = conset_stat(names[i], &entries[i]);
		if (err)
			die_on_set("save", names[i], err);
	}
	qsort(entries, *count, sizeof(*entries), compare_names);
	for (size_t i = 0; i < *count; i++)
		if (!kept || compare_names(&entries[kept - 1], &entries[i]))
			entries[kept++] = entries[i];
	*count = kept;
	return entries;
}

int cmd_save(int argc, char **argv)
{
	struct conset_entry *entries;
	struct save_writer writer;
	const char *path = NULL;
	size_t count;
	bool all;

	while (next_option(argc, argv, options, usage) != -1)
		path = strcmp(optarg, "-") ? optarg : NULL;
	count = argc - optind;
	all = !count;
	entries = choose_sets(argv + optind, &count);
	for (size_t i = 0; i < count; i++)
		if (!(entries[i].access & CONSET_MAY_READ))
			die("cannot save '%s': %s%s", entries[i].name,
			    conset_strerror(-CONSET_EMODE),
			    all ? "; name the sets that you want" : "");

	save_write_start(&writer, path ? whole_file_open(path) : stdout);
	for (size_t i = 0; i < count && !writer.error; i++)
		save_set(&writer, entries[i].name, all);
	save_write_end(&writer);
	if (writer.error)
		die("cannot write %s: %s", path ? QUOTED_PATH(path) : "the output",
		    strerror(writer.error));
	if (path)
		whole_file_commit(writer.out);
	free(entries);
	return STATUS_YES;
}
