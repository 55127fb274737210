/* SPDX-License-Identifier: GPL-2.0 */
/* Helpers for the subcommands on named sets. These functions die on failure. */
#ifndef CONSET_NAMED_H
#define CONSET_NAMED_H

#include <conset.h>
#include <fcntl.h>

#include "cli.h"

struct named_set {
	int fd;
	struct conset_entry entry;	/* as it was on opening */
};

/* Says "cannot VERB 'NAME': " and what libconset's @err means. */
_Noreturn void die_on_set(const char *verb, const char *name, int err);

/* @flags is O_RDONLY, O_WRONLY or O_RDWR. */
struct named_set open_set(const char *name, int flags);

static inline bool is_map(const struct named_set *set)
{
	return set->entry.type == CONSET_TYPE_MAP;
}

static inline bool is_ip(const struct named_set *set)
{
	return set->entry.type == CONSET_TYPE_IP;
}

static inline bool expires_keys(const struct named_set *set)
{
	return set->entry.ttl_ns;
}

/* What the set's size and capacity count. */
static inline const char *unit_of(const struct named_set *set)
{
	return is_ip(set) ? "range" : "key";
}

/* Takes the argument of --ttl, or 0, and returns the same for an add. Dies if @set cannot obey. */
uint64_t ttl_for(const struct named_set *set, uint64_t ttl_ns);

/* Dies unless @set is a map, and recommends the command @instead. */
void require_map(const struct named_set *set, const char *instead);

#endif
