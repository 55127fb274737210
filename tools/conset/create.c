// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "catalog.h"
#include "common/number.h"
#include "named.h"
#include "type.h"

static const char usage[] =
	"usage: conset create NAME [OPTION]...\n\n"
	"Creates an empty set, which stays until it is destroyed or the module is unloaded.\n"
	"A name has up to 63 letters, digits, '_', '.' and '-'.\n\n"
	"  --type T       set (the default), or map, which has a value for each key\n"
	"  --algo A       (default: tree; see: conset algos)\n"
	"  --capacity N   the most keys that it may hold (default: the algorithm's)\n"
	"  --mode OCTAL   who may read and change it, as for a file (default: 600)\n"
	"  --owner USER   a name or a number (default: you)\n"
	"  --group GROUP  a name or a number (default: yours)\n";

static const struct option options[] = {
	{ "type", required_argument, NULL, 't' },
	{ "algo", required_argument, NULL, 'a' },
	{ "capacity", required_argument, NULL, 'c' },
	{ "mode", required_argument, NULL, 'm' },
	{ "owner", required_argument, NULL, 'o' },
	{ "group", required_argument, NULL, 'g' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

static mode_t option_mode(void)
{
	const unsigned long mode = strtoul(optarg, NULL, 8);

	if (!*optarg || optarg[strspn(optarg, "01234567")] || mode > 0777)
		die("--mode takes an octal number up to 777, such as 640, not '%s'",
		    QUOTED(optarg));
	return mode;
}

static uint32_t option_id(const char *kind)
{
	uint64_t id;

	if (parse_u64(optarg, &id) || id >= UINT32_MAX)
		die("unknown %s '%s'", kind, QUOTED(optarg));
	return id;
}

static uid_t option_owner(void)
{
	const struct passwd *const user = getpwnam(optarg);

	return user ? user->pw_uid : option_id("user");
}

static gid_t option_group(void)
{
	const struct group *const group = getgrnam(optarg);

	return group ? group->gr_gid : option_id("group");
}

int cmd_create(int argc, char **argv)
{
	enum conset_type type = CONSET_TYPE_SET;
	mode_t mode = CONSET_DEFAULT_MODE;
	const struct conset_algo_info *algo;
	const char *name, *algo_name = NULL;
	struct catalog catalog;
	uint64_t capacity = 0;
	uid_t owner = -1;
	gid_t group = -1;
	int option, fd;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		if (option == 't')
			type = option_type();
		else if (option == 'a')
			algo_name = optarg;
		else if (option == 'c')
			capacity = option_u64("capacity", 1, UINT64_MAX);
		else if (option == 'm')
			mode = option_mode();
		else if (option == 'o')
			owner = option_owner();
		else
			group = option_group();
	}
	name = *take_operands(argc, argv, 1, 1, "one name");

	catalog_load(&catalog);
	algo = catalog_find(&catalog, algo_name);
	if (type == CONSET_TYPE_SET)
		fd = conset_create_named(name, algo->name, capacity, mode, owner, group);
	else if (algo->features & CONSET_FEATURE_MAP)
		fd = conset_map_create_named(name, algo->name, capacity, mode, owner, group);
	else
		die("%s cannot make a map; the algorithms that can are: %s", algo->name,
		    catalog_names(&catalog, CONSET_FEATURE_MAP));
	if (fd == -ERANGE)
		die("the capacity of a %s %s is at most %llu", algo->name, type_name(type),
		    type == CONSET_TYPE_MAP ? algo->max_capacity / 2 : algo->max_capacity);
	if (fd < 0)
		die_on_set("create", name, fd);
	close(fd);
	return STATUS_YES;
}
