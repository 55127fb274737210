// SPDX-License-Identifier: GPL-2.0
/* A union-find forest over the calls. Until the end, only a root's end and pending are valid. */
#include <stdlib.h>
#include <sys/param.h>

#include "lives.h"
#include "table.h"

/* The calls so far that mention one value of one key. */
struct mentions {
	struct entry entry;
	size_t call;		/* one of them */
	uint64_t end;		/* their last end */
	long surplus;		/* those that stored it, less those that replaced or removed it */
};

static size_t find_root(struct membership *members, size_t i)
{
	while (members[i].group != i) {
		members[i].group = members[members[i].group].group;
		i = members[i].group;
	}
	return i;
}

static void unite(struct membership *members, size_t a, size_t b)
{
	struct membership *const root = &members[find_root(members, a)];
	struct membership *const other = &members[find_root(members, b)];

	other->group = root->group;
	root->end = MAX(root->end, other->end);
	root->pending |= other->pending;
}

/*
 * Call @i mentions @value, and has a @surplus of 1 if it stores it. A value that is stored
 * again, after all its earlier calls are over, starts a new group.
 */
static void mention(struct table *table, struct membership *members, const struct call *call,
		    size_t i, uint64_t value, int surplus)
{
	struct mentions *mentions = table_find(table, call_target(call), value);

	if (!mentions) {
		mentions = table_add(table, call_target(call), value, sizeof(*mentions));
		mentions->call = i;
	} else if (surplus > 0 && !mentions->surplus && mentions->end < call->start) {
		mentions->call = i;
	}
	unite(members, mentions->call, i);
	mentions->end = MAX(mentions->end, call->end);
	mentions->surplus += surplus;
}

struct membership *lives_group(const struct calls *calls)
{
	struct membership *const members = xreallocarray(NULL, calls->count, sizeof(*members));
	const struct entry *entry;
	struct table table;

	table_init(&table);
	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];
		const struct content saw = call_saw(call), left = call_left(call);
		const bool update = call_is_update(call);

		members[i] = (struct membership){ i, call->end, call->pending };
		if (saw.present && !call_is_blind(call))
			mention(&table, members, call, i, saw.value, -update);
		if (left.present && update)
			mention(&table, members, call, i, left.value, 1);
	}
	table_for_each(entry, &table) {
		const struct mentions *const mentions = (const void *)entry;

		if (mentions->surplus)
			members[find_root(members, mentions->call)].end = UINT64_MAX;
	}
	table_free(&table);
	for (size_t i = 0; i < calls->count; i++)
		members[i] = members[find_root(members, i)];
	return members;
}
