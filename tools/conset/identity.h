/* SPDX-License-Identifier: GPL-2.0 */
/* Ties a descriptor to a name, which anyone may take for another set once it is destroyed. */
#ifndef CONSET_IDENTITY_H
#define CONSET_IDENTITY_H

#include "named.h"

/* Whether the set of @fd, which is open for reading, has kept its name until now. */
bool still_named(int fd);

/*
 * Like open_set(), but set->entry is sure to describe the set of set->fd. @flags is O_RDONLY
 * or O_RDWR. Returns 0 or libconset's error: -ESRCH if the name was free at some moment.
 */
int open_identified(const char *name, int flags, struct named_set *set);

#endif
