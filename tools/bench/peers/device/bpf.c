// SPDX-License-Identifier: GPL-2.0
/* A BPF hash map with 8-byte values. It preallocates its elements, untimed. */
#include <errno.h>
#include <linux/bpf.h>
#include <string.h>
#include <sys/syscall.h>

#include "subjects.h"

#define map_destroy close_set

/* Pass only the part of bpf_attr that the command reads, which shortens the kernel's copy. */
#define BYTES_THROUGH(member) \
	(offsetof(union bpf_attr, member) + sizeof(((union bpf_attr *)NULL)->member))

static void *map_create(const char *name, u32 size)
{
	union bpf_attr attr = {
		.map_type = BPF_MAP_TYPE_HASH,
		.key_size = sizeof(u64),
		.value_size = sizeof(u64),
		.max_entries = 2 * size + 1,
	};

	return set_of((int)syscall(SYS_bpf, BPF_MAP_CREATE, &attr, BYTES_THROUGH(max_entries)));
}

/* Returns false if the call fails with @false_errno. Any other error is fatal. */
static bool call_bpf(enum bpf_cmd command, union bpf_attr *attr, size_t bytes, int false_errno)
{
	if (!syscall(SYS_bpf, command, attr, bytes))
		return true;
	if (errno != false_errno)
		die("bpf: %s", strerror(errno));
	return false;
}

static bool call_on_key(enum bpf_cmd command, void *set, u64 key, int false_errno)
{
	u64 value = value_of(key);
	union bpf_attr attr = {
		.map_fd = fd_of(set),
		.key = (uintptr_t)&key,
		.value = command == BPF_MAP_DELETE_ELEM ? 0 : (uintptr_t)&value,
		.flags = command == BPF_MAP_UPDATE_ELEM ? BPF_NOEXIST : 0,
	};

	return call_bpf(command, &attr, BYTES_THROUGH(flags), false_errno);
}

static bool map_add(void *set, u64 key)
{
	return call_on_key(BPF_MAP_UPDATE_ELEM, set, key, EEXIST);
}

static bool map_remove(void *set, u64 key)
{
	return call_on_key(BPF_MAP_DELETE_ELEM, set, key, ENOENT);
}

static bool map_contains(void *set, u64 key)
{
	return call_on_key(BPF_MAP_LOOKUP_ELEM, set, key, ENOENT);
}

static void map_mix(struct worker *worker)
{
	run_mix(worker, map_add, map_remove, map_contains, NULL);
}

static void map_load(struct worker *worker)
{
	union bpf_attr attr = { .batch = {
		.keys = (uintptr_t)worker->keys,
		.values = (uintptr_t)worker->scratch,
		.count = worker->nr_keys,
		.map_fd = fd_of(worker->set),
	} };

	call_bpf(BPF_MAP_UPDATE_BATCH, &attr, BYTES_THROUGH(batch), 0);
	worker->ops = attr.batch.count;
}

const struct subject bpf_subject = { "bpf-hash", SUBJECT_CALLS(map), .load = map_load };
