/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Groups the calls on a map that share a value of a key. With unique values, a group is one
 * life of the key, from an insert to an erase. Dropping a whole group keeps a linearizable
 * history linearizable: the key is just absent for longer.
 */
#ifndef CONSET_LIVES_H
#define CONSET_LIVES_H

#include "call.h"

struct membership {
	size_t group;		/* the index of one of its calls */
	uint64_t end;		/* the group's last end; UINT64_MAX if it leaves a value behind */
	bool pending;		/* the group has a call that never returned */
};

/* Returns the membership of each of @calls, which are sorted by start. The caller frees it. */
struct membership *lives_group(const struct calls *calls);

#endif
