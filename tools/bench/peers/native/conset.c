// SPDX-License-Identifier: GPL-2.0
/* conset's algorithms, on the userspace host in tools/native/. */
#include "native/set.h"
#include "subjects.h"

static void *ours_create(const char *name, u32 size)
{
	return native_create(name);
}

static void ours_destroy(void *set)
{
	native_destroy(set);
}

static bool ours_add(void *set, u64 key)
{
	return native_add(set, key);
}

static bool ours_remove(void *set, u64 key)
{
	return native_remove(set, key);
}

static bool ours_contains(void *set, u64 key)
{
	return native_contains(set, key);
}

static void ours_mix(struct worker *worker)
{
	run_mix(worker, ours_add, ours_remove, ours_contains, NULL);
}

#define OURS(name) (&(const struct subject){					\
	name, SUBJECT_CALLS(ours), .enter = native_thread_enter, .leave = native_thread_leave \
})

const struct subject *const subjects[] = {
	OURS("lazy"), OURS("lockfree"), OURS("hash"), OURS("tree"), &walk_subject, &lfht_subject,
	&cds_lazy_hp, &cds_lazy_rcu, &cds_lazy_big, &cds_michael_hp, &cds_michael_rcu,
	&cds_michael_big, &cds_skip_hp, &cds_skip_big, NULL
};
