// SPDX-License-Identifier: GPL-2.0
/* conset's sets and maps, through libconset. */
#include <conset.h>

#include "subjects.h"

#define ours_destroy close_set
#define map_destroy close_set

static void *ours_create(const char *name, u32 size)
{
	return set_of(conset_create(name, 0));
}

static bool checked(int ret)
{
	if (ret < 0)
		die("%s", conset_strerror(ret));
	return ret;
}

static bool ours_add(void *set, u64 key)
{
	return checked(conset_add(fd_of(set), key));
}

static bool ours_remove(void *set, u64 key)
{
	return checked(conset_remove(fd_of(set), key));
}

static bool ours_contains(void *set, u64 key)
{
	return checked(conset_contains(fd_of(set), key));
}

static void ours_mix(struct worker *worker)
{
	run_mix(worker, ours_add, ours_remove, ours_contains, NULL);
}

static void ours_load(struct worker *worker)
{
	struct conset_op *ops = worker->scratch;

	for (u32 i = 0; i < worker->nr_keys; i++)
		ops[i] = (struct conset_op){ worker->keys[i], CONSET_OP_ADD };
	checked(conset_batch(fd_of(worker->set), ops, worker->nr_keys, NULL));
	worker->ops = worker->nr_keys;
}

static void *map_create(const char *name, u32 size)
{
	return set_of(conset_map_create(name, 0));
}

static bool map_add(void *map, u64 key)
{
	return checked(conset_map_insert(fd_of(map), key, value_of(key), NULL));
}

static bool map_remove(void *map, u64 key)
{
	return checked(conset_map_erase(fd_of(map), key, NULL));
}

static bool map_contains(void *map, u64 key)
{
	uint64_t value;

	return checked(conset_map_lookup(fd_of(map), key, &value)) && value == value_of(key);
}

static void map_mix(struct worker *worker)
{
	run_mix(worker, map_add, map_remove, map_contains, NULL);
}

static u64 map_bytes(void *map)
{
	struct conset_info info;

	checked(conset_get_info(fd_of(map), &info));
	return info.bytes;
}

const struct subject *const subjects[] = {
	&(const struct subject){ "hash", SUBJECT_CALLS(ours), .load = ours_load },
	&(const struct subject){ "tree", SUBJECT_CALLS(ours), .load = ours_load },
	&(const struct subject){ "hash-map", SUBJECT_CALLS(map), .bytes = map_bytes, "hash" },
	&(const struct subject){ "tree-map", SUBJECT_CALLS(map), .bytes = map_bytes, "tree" },
	&bpf_subject,
	NULL
};
