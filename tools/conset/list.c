// SPDX-License-Identifier: GPL-2.0
/* list and info. The kernel allows only safe characters in a name, so names need no escaping. */
#include <grp.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "common/duration.h"
#include "named.h"
#include "type.h"

#define CELL_SIZE 64

static const char list_usage[] =
	"usage: conset list [--json]\n\n"
	"Lists the named sets. The size of one that you may not read is left out.\n"
	"The last column tells whether rules, BPF programs or modules use the set.\n\n"
	"  --json   print one object a line\n";

static const char info_usage[] =
	"usage: conset info NAME [--json]\n\n"
	"Tells a set's algorithm, size, capacity, bytes of kernel memory, mode, owner, group,\n"
	"type, default time to live and use in the kernel. An ip set's size and capacity count\n"
	"ranges.\n\n"
	"  --json   print one object\n";

/* An entry's fields that are not always numbers. */
struct cells {
	char size[CELL_SIZE], bytes[CELL_SIZE], owner[CELL_SIZE], group[CELL_SIZE], ttl[CELL_SIZE];
	char use[CELL_SIZE];
};

static void name_or_number(char cell[static CELL_SIZE], const char *name, unsigned long long number)
{
	if (name)
		quote(cell, CELL_SIZE, name);
	else
		snprintf(cell, CELL_SIZE, "%llu", number);
}

static void describe_use(char cell[static CELL_SIZE], const struct conset_entry *entry)
{
	if (entry->pins)
		snprintf(cell, CELL_SIZE, "in use by %u %s%s", entry->pins,
			 entry->pins == 1 ? "rule or program" : "rules or programs",
			 entry->holders ? ", and a module" : "");
	else
		snprintf(cell, CELL_SIZE, "%s", entry->holders ? "in use by a module" : "-");
}

static struct cells cells_of(const struct conset_entry *entry, bool json)
{
	const char *const none = json ? "null" : "-";
	const char *const hidden = entry->access & CONSET_MAY_READ ? NULL : none;
	const struct passwd *const user = json ? NULL : getpwuid(entry->owner);
	const struct group *const group = json ? NULL : getgrgid(entry->group);
	struct cells cells;

	name_or_number(cells.size, hidden, entry->size);
	name_or_number(cells.bytes, hidden, entry->bytes);
	name_or_number(cells.owner, user ? user->pw_name : NULL, entry->owner);
	name_or_number(cells.group, group ? group->gr_name : NULL, entry->group);
	if (entry->ttl_ns)
		snprintf(cells.ttl, CELL_SIZE, json ? "\"%s\"" : "%s",
			 DURATION_TEXT(entry->ttl_ns));
	else
		snprintf(cells.ttl, CELL_SIZE, "%s", none);
	describe_use(cells.use, entry);
	return cells;
}

static void print_json(const struct conset_entry *entry)
{
	const struct cells cells = cells_of(entry, true);

	printf("{\"name\":\"%s\",\"algo\":\"%s\",\"size\":%s,\"capacity\":%llu,\"bytes\":%s,",
	       entry->name, entry->algo, cells.size, entry->capacity, cells.bytes);
	printf("\"mode\":\"%04o\",\"owner\":%s,\"group\":%s,\"type\":\"%s\",\"ttl\":%s,",
	       entry->mode, cells.owner, cells.group, type_name(entry->type), cells.ttl);
	printf("\"pins\":%u,\"holders\":%u}\n", entry->pins, entry->holders);
}

/* Scripts count the columns, so none may move. */
static void print_table(const struct conset_entry *entries, size_t count)
{
	int width = strlen("NAME");

	for (size_t i = 0; i < count; i++)
		width = MAX(width, (int)strlen(entries[i].name));
	if (count)
		printf("%-*s  %-10s  %10s  %10s  %11s  %-4s  %-8s  %-8s  %-4s  %-7s  %s\n", width,
		       "NAME", "ALGO", "SIZE", "CAPACITY", "BYTES", "MODE", "OWNER", "GROUP",
		       "TYPE", "TTL", "USE");
	for (size_t i = 0; i < count; i++) {
		const struct conset_entry *const entry = &entries[i];
		const struct cells cells = cells_of(entry, false);

		printf("%-*s  %-10s  %10s  %10llu  %11s  %04o  %-8s  %-8s  %-4s  %-7s  %s\n", width,
		       entry->name, entry->algo, cells.size, entry->capacity, cells.bytes,
		       entry->mode, cells.owner, cells.group, type_name(entry->type), cells.ttl,
		       cells.use);
	}
}

static void print_fields(const struct conset_entry *entry)
{
	const struct cells cells = cells_of(entry, false);

	printf("name      %s\nalgo      %s\nsize      %s\ncapacity  %llu\nbytes     %s\n",
	       entry->name, entry->algo, cells.size, entry->capacity, cells.bytes);
	printf("mode      %04o\nowner     %s\ngroup     %s\ntype      %s\nttl       %s\n",
	       entry->mode, cells.owner, cells.group, type_name(entry->type), cells.ttl);
	printf("use       %s\n", cells.use);
}

int cmd_list(int argc, char **argv)
{
	const bool json = take_json_option(argc, argv, list_usage);
	struct conset_entry *entries;
	size_t count;
	int err;

	take_operands(argc, argv, 0, 0, "no argument");
	err = conset_list(&entries, &count);
	if (err)
		die("cannot list the sets: %s", conset_strerror(err));

	if (!json)
		print_table(entries, count);
	for (size_t i = 0; json && i < count; i++)
		print_json(&entries[i]);
	free(entries);
	return STATUS_YES;
}

int cmd_info(int argc, char **argv)
{
	const bool json = take_json_option(argc, argv, info_usage);
	const char *const name = *take_operands(argc, argv, 1, 1, "one name");
	const struct named_set set = open_set(name, O_RDONLY);

	if (json)
		print_json(&set.entry);
	else
		print_fields(&set.entry);
	return STATUS_YES;
}
