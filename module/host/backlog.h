/* SPDX-License-Identifier: GPL-2.0 */
/* A set's retired nodes and arrays, which are freed after an RCU grace period. */
#ifndef CONSET_BACKLOG_H
#define CONSET_BACKLOG_H

#include "heap.h"

struct conset_backlog;

/* A snapshot: how many nodes had been freed, and how many still waited. */
struct conset_backlog_mark {
	long nr_freed;
	long nr_retired;
};

int conset_backlogs_init(void);
void conset_backlogs_exit(void);

struct conset_backlog *conset_backlog_create(struct conset_heap *heap, gfp_t gfp);
void conset_backlog_destroy(struct conset_backlog *backlog);

void conset_backlog_add_node(struct conset_backlog *backlog, void *node);
void conset_backlog_add_array(struct conset_backlog *backlog, struct conset_array *array);
unsigned long conset_backlog_nr_nodes(const struct conset_backlog *backlog);
size_t conset_backlog_own_bytes(void);

bool conset_backlog_is_too_long(const struct conset_backlog *backlog, bool may_sleep);
int conset_backlog_wait_until_short(struct conset_backlog *backlog);
struct conset_backlog_mark conset_backlog_mark(const struct conset_backlog *backlog);
void conset_backlog_wait_until_freed(struct conset_backlog *backlog,
				     struct conset_backlog_mark mark);

#endif /* CONSET_BACKLOG_H */
