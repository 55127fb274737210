// SPDX-License-Identifier: GPL-2.0
/* conset's algorithms, on the userspace host in tools/native/. */
#include <linux/sched.h>

#include "algo/algo.h"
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

static void ours_settle(void *set)
{
	native_settle(set);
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

static void ours_yield(void)
{
	cond_resched();
}

static void ours_mix(struct worker *worker)
{
	run_mix(worker, ours_add, ours_remove, ours_contains, ours_yield);
}

struct chunk {
	u64 keys[CONSET_BATCH_KEYS];
	unsigned long updates, adds;	/* a bit for each; the latter only counts in an update */
};

/* As run_chunk() in module/dev/batch.c. */
static void run_chunk(struct worker *worker, const struct chunk *chunk)
{
	struct native_set *set = worker->set;

	if (chunk->updates)
		native_warm(set, chunk->keys, CONSET_BATCH_KEYS);
	for (unsigned int i = 0, count; i < CONSET_BATCH_KEYS; i += count ?: 1) {
		const u64 *key = &chunk->keys[i];

		count = __ffs((chunk->updates | BIT(CONSET_BATCH_KEYS)) >> i);
		if (count)
			worker->hits += hweight32(native_contains_many(set, key, count));
		else if (chunk->adds & BIT(i))
			tally_key(&worker->net, *key, native_add(set, *key));
		else
			tally_key(&worker->net, *key, -(u64)native_remove(set, *key));
	}
}

/* The calls of run_mix(), in batches. */
static void batched_mix(struct worker *worker)
{
	const struct key_space space = worker->space;
	const u32 update_picks = update_picks_of(worker);
	u64 random = worker->random;
	struct chunk chunk;

	do {
		chunk.updates = 0;
		chunk.adds = 0;
		for (unsigned int i = 0; i < CONSET_BATCH_KEYS; i++) {
			const u64 bits = next_random(&random);

			chunk.keys[i] = key_at(&space, draw_index(&space, bits >> 32, &random));
			chunk.updates |= (unsigned long)((bits & 65535) < update_picks) << i;
			chunk.adds |= (bits & 1) << i;
		}
		run_chunk(worker, &chunk);
		ours_yield();
		worker->ops += CONSET_BATCH_KEYS;
	} while (worker->ops % OPS_PER_LAP || bench_now_ns() < worker->deadline_ns);
}

#define OURS(algorithm, suffix, timed) (&(const struct subject){			\
	algorithm suffix, ours_create, ours_destroy, native_thread_enter,		\
	native_thread_leave, ours_add, ours_remove, ours_contains, timed,		\
	ours_settle, .algo = (algorithm)						\
})

const struct subject *const subjects[] = {
	OURS("lazy", "", ours_mix), OURS("lockfree", "", ours_mix),
	OURS("hash", "", ours_mix), OURS("hash", "-batched", batched_mix),
	OURS("tree", "", ours_mix), OURS("tree", "-batched", batched_mix),
	&walk_subject, &boost_subject, &boost_bulk_subject, &tbb_subject, &absl_subject,
	&cds_lazy_hp, &cds_lazy_rcu, &cds_lazy_big, &cds_michael_hp, &cds_michael_rcu,
	&cds_michael_big, NULL
};
