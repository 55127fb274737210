/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The calls of a set, on a set or a map, so that one test serves both. Each is like its namesake
 * in libconset. On a map an add stores value_for(key), and a call that finds any other value
 * gives -EBADMSG.
 */
#ifndef CONSET_ANY_H
#define CONSET_ANY_H

#include <conset.h>

static inline uint64_t value_for(uint64_t key)
{
	return ~key * 0x9e3779b97f4a7c15;
}

int any_create(enum conset_type type, const char *algo, uint64_t capacity);
int any_add(int fd, uint64_t key);
int any_remove(int fd, uint64_t key);
int any_contains(int fd, uint64_t key);
int any_next(int fd, uint64_t from, uint64_t *key);

/* Like conset_remove_between(). On a set, a @to of UINT64_MAX makes it conset_remove_ge_wait(). */
int any_pop(int fd, uint64_t from, uint64_t to, uint64_t *key, uint64_t timeout_ns);

/* The same in one system call, for a caller that knows the type. */
int pop_from(enum conset_type type, int fd, uint64_t from, uint64_t to, uint64_t *key,
	     uint64_t timeout_ns);

/* Takes only adds, removes and lookups. */
int any_batch(int fd, struct conset_op *ops, size_t count, size_t *done);

int any_dump_page(int fd, uint64_t *cursor, uint64_t *keys, size_t room, size_t *count);
int any_dump(int fd, uint64_t **keys, size_t *count);

#endif
