/* SPDX-License-Identifier: GPL-2.0 */
/* What the harness needs of a set, and the timed loop, which each subject inlines. */
#ifndef BENCH_SUBJECT_H
#define BENCH_SUBJECT_H

#include "keys.h"
#include "platform.h"

/*
 * The number of some keys and the sum of their hashes. Equal tallies almost surely mean
 * equal sets.
 */
struct tally {
	u64 count, sum;
};

/* The number of calls between two readings of the clock, and in a batch. */
#define OPS_PER_LAP 256

struct worker {
	const struct subject *subject;
	void *set;
	struct key_space space;
	u64 random;
	u32 updates;		/* in percent */
	u64 deadline_ns;
	const u64 *keys;	/* the keys for a load; NULL for a mix */
	u32 nr_keys;
	void *scratch;		/* two words for each key to load */

	u64 began_ns, ended_ns;
	u64 ops;
	u64 hits;		/* so that an inlined lookup is not optimized away */
	struct tally net;	/* the keys added, less the keys removed */

	u64 lap[OPS_PER_LAP];	/* the keys of one batch */
};

/**
 * struct subject - a set to measure
 * @name: what commands call it
 * @create: gets @algo and the number of keys to make room for; 0 asks for a set that grows
 * @destroy: gets an empty set, and returns once its memory is free
 * @enter: optional: runs before a thread's first call, even to @create or @destroy
 * @leave: optional: runs after a thread's last call
 * @add: returns whether it changed the set. A failure must end the benchmark.
 * @remove: likewise
 * @contains: returns whether the key is present
 * @mix: the timed loop, such as run_mix() with @add, @remove and @contains
 * @settle: optional: waits for the background work that filling the set has started
 * @load: optional: adds the worker's keys, in as few batches as it can
 * @bytes: optional: the memory that the set takes
 * @algo: for conset's sets, the algorithm's name, if that is not @name
 * @only_looks_up: mixes with updates are skipped
 * @is_sequential: mixes of several threads are skipped
 */
struct subject {
	const char *name;
	void *(*create)(const char *name, u32 size);
	void (*destroy)(void *set);
	void (*enter)(void);
	void (*leave)(void);
	bool (*add)(void *set, u64 key);
	bool (*remove)(void *set, u64 key);
	bool (*contains)(void *set, u64 key);
	void (*mix)(struct worker *worker);
	void (*settle)(void *set);
	void (*load)(struct worker *worker);
	u64 (*bytes)(void *set);
	const char *algo;
	bool only_looks_up;
	bool is_sequential;
};

/* The members of a struct subject whose functions are named prefix_create and so on. */
#define SUBJECT_CALLS(prefix)							\
	.create = prefix##_create, .destroy = prefix##_destroy,			\
	.add = prefix##_add, .remove = prefix##_remove,				\
	.contains = prefix##_contains, .mix = prefix##_mix

/* Each benchmark program defines its own list, which ends with NULL. */
extern const struct subject *const subjects[];

/* What a map holds for @key. A lookup counts as a hit only if it reads this value. */
static __always_inline u64 value_of(u64 key)
{
	return ~key;
}

static __always_inline void tally_key(struct tally *tally, u64 key, u64 times)
{
	tally->count += times;
	tally->sum += times * next_random(&key);
}

/* A call is an update if the low 16 of its random bits are below this. An odd one is an add. */
static inline u32 update_picks_of(const struct worker *worker)
{
	return worker->updates * 65536 / 200 * 2;
}

/* Inlined, so that the harness adds no indirect call to a subject's operations. */
static __always_inline void run_mix(struct worker *worker, bool (*add)(void *set, u64 key),
				    bool (*remove)(void *set, u64 key),
				    bool (*contains)(void *set, u64 key), void (*after_lap)(void))
{
	const struct key_space space = worker->space;
	const u32 update_picks = update_picks_of(worker);
	u64 random = worker->random, ops = 0, hits = 0;
	struct tally net = { 0, 0 };
	void *set = worker->set;

	do {
		for (int i = 0; i < OPS_PER_LAP; i++) {
			const u64 bits = next_random(&random);
			const u64 key = key_at(&space, draw_index(&space, bits >> 32, &random));

			if ((bits & 65535) >= update_picks)
				hits += contains(set, key);
			else if (bits & 1)
				tally_key(&net, key, add(set, key));
			else
				tally_key(&net, key, -(u64)remove(set, key));
		}
		ops += OPS_PER_LAP;
		if (after_lap)
			after_lap();
	} while (bench_now_ns() < worker->deadline_ns);

	worker->ops = ops;
	worker->hits = hits;
	worker->net = net;
}

/* As run_mix() with no updates. @count_found gets the keys of a lap, and counts those present. */
static __always_inline void run_lookup_batches(struct worker *worker,
					       u32 (*count_found)(void *set, const u64 *keys),
					       void (*after_lap)(void))
{
	const struct key_space space = worker->space;
	u64 random = worker->random;

	do {
		for (int i = 0; i < OPS_PER_LAP; i++) {
			const u64 bits = next_random(&random);

			worker->lap[i] = key_at(&space, draw_index(&space, bits >> 32, &random));
		}
		worker->hits += count_found(worker->set, worker->lap);
		worker->ops += OPS_PER_LAP;
		if (after_lap)
			after_lap();
	} while (bench_now_ns() < worker->deadline_ns);
}

#endif
