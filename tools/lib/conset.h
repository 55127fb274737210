/* SPDX-License-Identifier: LGPL-2.1 */
/*
 * libconset: linearizable sets of 64-bit keys, maps, and sets of IP addresses, kept in the kernel.
 *
 * A map is a set with a 64-bit value for each key. A call on keys that is for another
 * type fails with -EOPNOTSUPP; the calls on names and on whole sets serve all three.
 *
 * A set is a file descriptor: share it with fork(), dup() or SCM_RIGHTS, and end
 * it with close(). Every function is thread-safe, and on failure returns a
 * negative errno, which <linux/conset.h> lists, or a negative enum conset_error.
 */
#ifndef LIBCONSET_H
#define LIBCONSET_H

#include <linux/conset.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#ifdef __cplusplus
/* Some functions share a struct's name, which g++ takes for hiding its constructor. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wshadow"
extern "C" {
#endif

/* The library keeps EACCES for a device that will not open. These replace an ioctl's EACCES. */
enum conset_error {
	CONSET_EMODE = 4001,		/* the set's mode forbids it */
	CONSET_ENOTOWNER = 4002,	/* only the owner may destroy a set, or raise it */
	CONSET_ECHOWN = 4003,		/* the owner or the group is not the caller's */
};

/*
 * Returns a descriptor with no set, for conset_get_algo(), opened close-on-exec
 * with open()'s @flags. Fails with -ENODEV if the module is not loaded.
 */
int conset_open_device(int flags);

/* Describes algorithm number @index, from 0. Fails with -ENOENT past the last. */
int conset_get_algo(int fd, unsigned int index, struct conset_algo_info *algo);

/* Returns the descriptor of a new, empty set. NULL and 0 ask for the defaults. */
int conset_create(const char *algo, uint64_t capacity);

/*
 * Like conset_create(), but the set stays until conset_destroy(). CONSET_DEFAULT_MODE gives
 * access to the owner only. An @owner or @group of -1 means the caller's.
 */
int conset_create_named(const char *name, const char *algo, uint64_t capacity, mode_t mode,
			uid_t owner, gid_t group);

/* Any kind of set. Zero in a field asks for its default, as in struct conset_create. */
struct conset_spec {
	enum conset_type type;
	const char *algo;
	uint64_t capacity;
	uint64_t ttl_ns;
};

/* These are like conset_create() and conset_create_named(). */
int conset_create_from(const struct conset_spec *spec);
int conset_create_named_from(const char *name, const struct conset_spec *spec, mode_t mode,
			     uid_t owner, gid_t group);

/* Raises the capacity of a named set. Fails with -EINVAL if that would lower it. */
int conset_raise(const char *name, uint64_t capacity);

/*
 * Returns a descriptor of a named set. @flags is O_RDONLY, O_WRONLY or O_RDWR. It may
 * include O_CLOEXEC, which is always set, and O_NONBLOCK, which has no effect on any call.
 */
int conset_open(const char *name, int flags);

/*
 * Removes the name. Open descriptors go on working, but a wait on the set ends with -EIDRM.
 * Fails with -EBUSY while a firewall rule or a BPF program pins the name, and for a moment after.
 */
int conset_destroy(const char *name);

/* Describes a named set, which the caller need not be allowed to open. */
int conset_stat(const char *name, struct conset_entry *entry);

/* Describes all named sets, in strcmp() order, in an array for the caller to free(). */
int conset_list(struct conset_entry **entries, size_t *count);

/* Returns the descriptor of a new, empty set that can replace @fd, which is open for writing. */
int conset_create_like(int fd);

/*
 * Like conset_create_like(), but with new hash secrets. A dump of a "hash" set that spans
 * the replace may then repeat and miss keys.
 */
int conset_create_reseeded(int fd);

/* Atomically replaces the keys of @fd with those of @source, from conset_create_like(@fd). */
int conset_replace(int fd, int source);

/* These return 1 if the key was added, removed or found, and 0 if not. */
int conset_add(int fd, uint64_t key);
int conset_remove(int fd, uint64_t key);
int conset_contains(int fd, uint64_t key);

/* Like conset_add(), with a time to live: 0 for the set's default, or CONSET_FOREVER. */
int conset_add_for(int fd, uint64_t key, uint64_t ttl_ns);

/* These return 1 and the smallest key that is at least @from, or 0 if there is none. */
int conset_next(int fd, uint64_t from, uint64_t *key);
int conset_remove_ge(int fd, uint64_t from, uint64_t *key);

/*
 * Like conset_remove_ge(), but waits for a key, for @timeout_ns or CONSET_FOREVER. Fails
 * with -EINTR if a signal handler runs.
 */
int conset_remove_ge_wait(int fd, uint64_t from, uint64_t *key, uint64_t timeout_ns);

/* Returns 1 and the largest key that is at most @from, or 0 if there is none. */
int conset_prev(int fd, uint64_t from, uint64_t *key);

/* Like conset_remove_ge_wait(), but takes no key above @to. A timeout of 0 does not wait. */
int conset_remove_between(int fd, uint64_t from, uint64_t to, uint64_t *key, uint64_t timeout_ns);

/*
 * Runs any number of operations on a set, in order, and stores each result in its conset_op.
 * *done, unless NULL, gets how many ran: all, or those before the failure. Fails with
 * -EINTR if a signal handler runs, but not if the process is stopped and continued.
 */
int conset_batch(int fd, struct conset_op *ops, size_t count, size_t *done);

/*
 * Stores up to @room keys, and their number in *count. Start with *cursor at 0.
 * Returns 1 if another page may follow, and 0 with the last.
 */
int conset_dump_page(int fd, uint64_t *cursor, uint64_t *keys, size_t room, size_t *count);

/* Gets all the keys, in an array for the caller to free(). */
int conset_dump(int fd, uint64_t **keys, size_t *count);

/* Runs any operation on a set or a map. Returns call->result. Only a pop takes a timeout. */
int conset_call(int fd, struct conset_call *call, uint64_t timeout_ns);

/* Like conset_batch(), but for any operations on a set or a map. */
int conset_calls(int fd, struct conset_call *calls, size_t count, size_t *done);

/* These are like conset_create() and conset_create_named(). @algo is "hash" or "tree". */
int conset_map_create(const char *algo, uint64_t capacity);
int conset_map_create_named(const char *name, const char *algo, uint64_t capacity, mode_t mode,
			    uid_t owner, gid_t group);

/*
 * These return 1 if the key was found, inserted or erased, and 0 if not. If the key was
 * present, its value goes to *value or *old, unless that pointer is NULL. A descriptor that is
 * not open for reading gets 0 there.
 */
int conset_map_lookup(int fd, uint64_t key, uint64_t *value);
int conset_map_insert(int fd, uint64_t key, uint64_t value, uint64_t *old);
int conset_map_erase(int fd, uint64_t key, uint64_t *old);

/* Returns 0 if the key is new, and 1 if its value, which *old gets, was overwritten. */
int conset_map_store(int fd, uint64_t key, uint64_t value, uint64_t *old);

/*
 * These return 1 if the key had the value *expected, and so was changed. Otherwise they
 * return 0 with the key's value in *expected, or -ENOKEY if the key is absent.
 */
int conset_map_cmpxchg(int fd, uint64_t key, uint64_t *expected, uint64_t value);
int conset_map_erase_if_equal(int fd, uint64_t key, uint64_t *expected);

/* These are like their namesakes for sets, but give the key with its value. */
int conset_map_next(int fd, uint64_t from, struct conset_pair *pair);
int conset_map_prev(int fd, uint64_t from, struct conset_pair *pair);
int conset_map_remove_between(int fd, uint64_t from, uint64_t to, struct conset_pair *pair,
			      uint64_t timeout_ns);
int conset_map_dump_page(int fd, uint64_t *cursor, struct conset_pair *pairs, size_t room,
			 size_t *count);
int conset_map_dump(int fd, struct conset_pair **pairs, size_t *count);

/* conset_map_dump() also takes a set that expires keys, and gives each key's time left. */
int conset_dump_timed(int fd, struct conset_pair **pairs, size_t *count);

/*
 * For an ip set. These return 1 if any address was added or removed, or if all are present,
 * and 0 if not. @ttl_ns is as for conset_add_for().
 */
int conset_ip_add(int fd, const struct conset_range *range, uint64_t ttl_ns);
int conset_ip_remove(int fd, const struct conset_range *range);
int conset_ip_contains(int fd, const struct conset_range *range);

/* These are like conset_batch(), conset_dump_page() and conset_dump(). Zero *cursor at first. */
int conset_ip_calls(int fd, struct conset_range_call *calls, size_t count, size_t *done);
int conset_ip_dump_page(int fd, struct conset_range_cursor *cursor,
			struct conset_timed_range *ranges, size_t room, size_t *count);
int conset_ip_dump(int fd, struct conset_timed_range **ranges, size_t *count);

int conset_clear(int fd);
int conset_get_info(int fd, struct conset_info *info);

/* What a negative result of this library means, and what to do about it. */
const char *conset_strerror(int err);

#ifdef __cplusplus
}

#pragma GCC diagnostic pop
#endif

#endif
