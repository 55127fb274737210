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

#endif
