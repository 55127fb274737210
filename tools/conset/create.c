// SPDX-License-Identifier: GPL-2.0
/* create and raise */
#include <errno.h>
#include <grp.h>
#include <inttypes.h>
#include <pwd.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "catalog.h"
#include "common/duration.h"
#include "common/number.h"
#include "named.h"
#include "type.h"

static const char create_usage[] =
	"usage: conset create NAME [OPTION]...\n\n"
	"Creates an empty set, which stays until it is destroyed or the module is unloaded.\n"
	"A name has up to 63 letters, digits, '_', '.' and '-'.\n\n"
	"  --type T       set (the default); map, which has a value for each key; or ip, which\n"
	"                 holds IPv4 and IPv6 addresses as merged ranges\n"
	"  --ttl DURATION expire keys, by default after 90, 90s, 10m, 12h, 7d or forever\n"
	"  --algo A       (default: tree, or hash for a set with --ttl; see: conset algos)\n"
	"  --capacity N   the most keys or ranges that it may hold (default: the algorithm's)\n"
	"  --mode OCTAL   who may read and change it, as for a file (default: 600)\n"
	"  --owner USER   a name or a number (default: you)\n"
	"  --group GROUP  a name or a number (default: yours)\n"
	"  --exist        succeed if the set exists with this type, ttl and owner, and with any\n"
	"                 other options given; a smaller capacity is raised\n";

static const char raise_usage[] =
	"usage: conset raise NAME CAPACITY\n\n"
	"Raises the capacity of a set that you own. It keeps its keys, and stays in use.\n";

static const struct option options[] = {
	{ "type", required_argument, NULL, 't' },
	{ "ttl", required_argument, NULL, 'l' },
	{ "algo", required_argument, NULL, 'a' },
	{ "capacity", required_argument, NULL, 'c' },
	{ "mode", required_argument, NULL, 'm' },
	{ "owner", required_argument, NULL, 'o' },
	{ "group", required_argument, NULL, 'g' },
	{ "exist", no_argument, NULL, 'e' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

/* What is not given is -1 here, and zero in the spec. */
struct request {
	const char *name;
	struct conset_spec spec;
	mode_t mode;
	uid_t owner;
	gid_t group;
	bool may_exist;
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

static struct request parse_request(int argc, char **argv)
{
	struct request request = { .mode = -1, .owner = -1, .group = -1 };
	int option;

	while ((option = next_option(argc, argv, options, create_usage)) != -1) {
		if (option == 't')
			request.spec.type = option_type();
		else if (option == 'l')
			request.spec.ttl_ns = option_duration("ttl");
		else if (option == 'a')
			request.spec.algo = optarg;
		else if (option == 'c')
			request.spec.capacity = option_u64("capacity", 1, UINT64_MAX);
		else if (option == 'm')
			request.mode = option_mode();
		else if (option == 'o')
			request.owner = option_owner();
		else if (option == 'g')
			request.group = option_group();
		else
			request.may_exist = true;
	}
	request.name = *take_operands(argc, argv, 1, 1, "one name");
	if (request.spec.type == CONSET_TYPE_MAP && request.spec.ttl_ns)
		die("a map cannot expire its keys; --ttl is for --type set and --type ip");
	return request;
}

/* What an algorithm must offer for a kind of set. */
struct kind {
	const char *name;
	uint32_t feature;
	unsigned int share;	/* of the algorithm's maximum capacity, it gets one in this many */
};

static struct kind kind_of(uint32_t type, uint64_t ttl_ns)
{
	if (type == CONSET_TYPE_IP)
		return (struct kind){ "set of addresses", CONSET_FEATURE_IP, 4 };
	if (type == CONSET_TYPE_MAP)
		return (struct kind){ "map", CONSET_FEATURE_MAP, 2 };
	if (ttl_ns)
		return (struct kind){ "set that expires keys", CONSET_FEATURE_EXPIRY, 2 };
	return (struct kind){ "set", 0, 1 };
}

static const struct conset_algo_info *choose_algo(const struct catalog *catalog, const char *name,
						  struct kind kind)
{
	const struct conset_algo_info *const algo = catalog_find(catalog, name);

	if ((algo->features & kind.feature) == kind.feature)
		return algo;
	for (unsigned int i = 0; !name && i < catalog->count; i++)
		if (catalog->algos[i].features & kind.feature)
			return &catalog->algos[i];
	die("%s cannot make a %s; the algorithms that can are: %s", algo->name, kind.name,
	    catalog_names(catalog, kind.feature));
}

static _Noreturn void die_of_capacity(const struct conset_algo_info *algo, struct kind kind)
{
	die("the capacity of a %s %s is at most %llu", algo->name, kind.name,
	    algo->max_capacity / kind.share);
}

/* Returns 0 or libconset's error. */
static int create_set(const struct request *request)
{
	const mode_t mode = request->mode == (mode_t)-1 ? CONSET_DEFAULT_MODE : request->mode;
	struct conset_spec spec = request->spec;
	const struct kind kind = kind_of(spec.type, spec.ttl_ns);
	const struct conset_algo_info *algo;
	struct catalog catalog;
	int fd;

	catalog_load(&catalog);
	algo = choose_algo(&catalog, spec.algo, kind);
	spec.algo = algo->name;
	fd = conset_create_named_from(request->name, &spec, mode, request->owner, request->group);
	if (fd == -ERANGE)
		die_of_capacity(algo, kind);
	if (fd < 0)
		return fd;
	close(fd);
	return 0;
}

static void raise_capacity(const struct conset_entry *entry, uint64_t capacity)
{
	struct catalog catalog;
	int err;

	if (capacity < entry->capacity)
		die("'%s' has a capacity of %llu, which cannot be lowered to %" PRIu64, entry->name,
		    entry->capacity, capacity);
	err = conset_raise(entry->name, capacity);
	if (err == -ERANGE) {
		catalog_load(&catalog);
		die_of_capacity(catalog_find(&catalog, entry->algo),
				kind_of(entry->type, entry->ttl_ns));
	}
	if (err)
		die_on_set("raise the capacity of", entry->name, err);
}

struct differences {
	char text[512];
};

static void __attribute__((format(printf, 2, 3)))
add_difference(struct differences *found, const char *format, ...)
{
	const size_t len = strlen(found->text);
	va_list args;

	va_start(args, format);
	vsnprintf(found->text + len, sizeof(found->text) - len, format, args);
	va_end(args);
}

#define TTL_TEXT(ns) ((ns) ? DURATION_TEXT(ns) : "none")

/* The owner always counts: names are global, so another user may have taken this one first. */
static void require_match(const struct request *request, const struct conset_entry *entry)
{
	const uid_t owner = request->owner == (uid_t)-1 ? geteuid() : request->owner;
	const struct conset_spec *const spec = &request->spec;
	struct differences found = { "" };

	if (entry->owner != owner)
		add_difference(&found, "; its owner is user %u, not %u", entry->owner, owner);
	if (entry->type != spec->type)
		add_difference(&found, "; its type is %s, not %s", type_name(entry->type),
			       type_name(spec->type));
	if (entry->ttl_ns != spec->ttl_ns)
		add_difference(&found, "; its ttl is %s, not %s", TTL_TEXT(entry->ttl_ns),
			       TTL_TEXT(spec->ttl_ns));
	if (spec->algo && strcmp(entry->algo, spec->algo) != 0)
		add_difference(&found, "; its algorithm is %s, not %s", entry->algo,
			       QUOTED(spec->algo));
	if (request->mode != (mode_t)-1 && entry->mode != request->mode)
		add_difference(&found, "; its mode is %03o, not %03o", entry->mode, request->mode);
	if (request->group != (gid_t)-1 && entry->group != request->group)
		add_difference(&found, "; its group is %u, not %u", entry->group, request->group);
	if (*found.text)
		die("'%s' exists already, but%s", entry->name, found.text + 1);
}

/* Returns 0 or libconset's error, which is -ESRCH if there is no such set. */
static int accept_existing(const struct request *request)
{
	const uint64_t capacity = request->spec.capacity;
	struct conset_entry entry;
	const int err = conset_stat(request->name, &entry);

	if (err)
		return err;
	require_match(request, &entry);
	if (capacity && capacity != entry.capacity)
		raise_capacity(&entry, capacity);
	return 0;
}

int cmd_create(int argc, char **argv)
{
	const struct request request = parse_request(argc, argv);
	/* Look first, since creating may need a privilege or a quota that accepting does not. */
	int err = request.may_exist ? accept_existing(&request) : -ESRCH;

	if (err == -ESRCH)
		err = create_set(&request);
	if (err == -EEXIST && request.may_exist)
		err = accept_existing(&request);
	if (err)
		die_on_set("create", request.name, err);
	return STATUS_YES;
}

int cmd_raise(int argc, char **argv)
{
	struct conset_entry entry;
	const char *cause;
	uint64_t capacity;
	char **operands;
	int err;

	take_no_options(argc, argv, raise_usage);
	operands = take_operands(argc, argv, 2, 2, "a name and a capacity");
	cause = parse_u64(operands[1], &capacity);
	if (cause)
		die("'%s': bad capacity: %s", QUOTED(operands[1]), cause);
	err = conset_stat(operands[0], &entry);
	if (err)
		die_on_set("raise the capacity of", operands[0], err);
	raise_capacity(&entry, capacity);
	return STATUS_YES;
}
