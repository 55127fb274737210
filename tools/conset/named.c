// SPDX-License-Identifier: GPL-2.0
#include "named.h"

void die_on_set(const char *verb, const char *name, int err)
{
	die("cannot %s '%s': %s", verb, QUOTED_PATH(name), conset_strerror(err));
}

struct named_set open_set(const char *name, int flags)
{
	struct named_set set = { .fd = conset_open(name, flags) };
	const int err = set.fd < 0 ? set.fd : conset_stat(name, &set.entry);

	if (err)
		die_on_set(flags == O_RDONLY ? "read" : "change", name, err);
	return set;
}

uint64_t ttl_for(const struct named_set *set, uint64_t ttl_ns)
{
	if (expires_keys(set))
		return ttl_ns;
	if (ttl_ns && ttl_ns != CONSET_FOREVER)
		die("'%s' does not expire keys; --ttl needs a set that was created with --ttl",
		    set->entry.name);
	return 0;
}

void require_map(const struct named_set *set, const char *instead)
{
	if (!is_map(set))
		die("'%s' is %s, not a map, so it has no values (use: %s; or %s)",
		    set->entry.name, is_ip(set) ? "an ip set" : "a set", instead,
		    "make a map: conset create NAME --type map");
}
