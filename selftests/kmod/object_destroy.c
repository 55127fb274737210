// SPDX-License-Identifier: GPL-2.0
/* conset_objects_destroy() hands back each key's object once, after the readers have left. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	1

#include <linux/conset_objects.h>
#include <linux/delay.h>

#include "algo/hash/bucket.h"
#include "host/update.h"
#include "inside.h"
#include "test.h"

#define MOST_KEYS 3000

/* An object is its own count of releases. */
static DECLARE_CONSET_OBJECTS(counts, u8);
static u8 releases[MOST_KEYS];

/* The keys run from U64_MAX down, in large steps, but the second is 0. */
static u64 key_at(unsigned int index)
{
	return index == 1 ? 0 : U64_MAX - index * (U64_MAX / MOST_KEYS);
}

static bool create(const char *algo)
{
	memset(releases, 0, sizeof(releases));
	return EXPECT(!conset_objects_init(&counts, &(struct conset_params){ algo }));
}

static void fill(unsigned int nr_keys)
{
	for (unsigned int i = 0; i < nr_keys; i++)
		EXPECT(!conset_objects_insert(&counts, key_at(i), &releases[i], GFP_KERNEL));
}

static void release(void *object, void *arg)
{
	u8 *count = object;

	EXPECT(arg == releases);
	/* It may sleep, and a destroy that did not wait for it would return meanwhile. */
	if (count == releases)
		msleep(20);
	WRITE_ONCE(*count, *count + 1);
}

static void destroy(unsigned int nr_keys)
{
	/* The second call must do nothing. */
	for (int call = 0; call < 2; call++) {
		conset_objects_destroy(&counts, release, releases);
		for (unsigned int i = 0; i < MOST_KEYS; i++)
			EXPECT(releases[i] == (i < nr_keys));
	}
}

/* The callbacks go by pages of 16. The largest "hash" may still be resizing. */
void test_destroy(struct conset *set, const char *algo)
{
	static const unsigned int sizes[] = { 0, 1, 16, 17, MOST_KEYS };

	for (int i = 0; i < ARRAY_SIZE(sizes) && create(algo); i++) {
		fill(sizes[i]);
		destroy(sizes[i]);
	}

	/* An object under two keys comes back twice. */
	if (!create(algo))
		return;
	fill(1);
	EXPECT(!conset_objects_insert(&counts, 7, releases, GFP_KERNEL));
	conset_objects_destroy(&counts, release, releases);
	EXPECT(releases[0] == 2);
}

/* From now on, a step of upkeep moves one bucket at most, and queues no further step. */
static void stop_upkeep(void)
{
	WRITE_ONCE(contents_in(counts.map)->upkeep.is_stopping, true);
}

static void move_half_the_buckets(struct conset_contents *contents)
{
	struct host_update update = { .contents = contents, .gfp = GFP_KERNEL, .is_upkeep = true };
	const struct hash_set *hash = (void *)contents->root;
	const struct hash_table *table = rcu_dereference_protected(hash->table, true);
	const u32 middle = table->mask / 2;

	if (!watch_writes(&table->buckets[middle].state, sizeof(u32), stop_upkeep))
		return;
	EXPECT(contents->algo->upkeep(contents->root, &update.base) == -EINTR);
	stop_watching();
	EXPECT(hash->nr_moved == middle + 1);
}

/* For "hash". The worker's one step before the destroy cannot finish the resize. */
void test_destroy_resizing(struct conset *set, const char *algo)
{
	const unsigned int nr_keys = min_t(u32, 300 * num_possible_cpus(), MOST_KEYS);
	struct conset_contents *contents;

	if (!create(algo))
		return;
	contents = contents_in(counts.map);
	mutex_lock(&contents->upkeep.lock);
	for (unsigned int i = 0; i < nr_keys; i++)
		EXPECT(!conset_objects_insert(&counts, key_at(i), &releases[i], GFP_NOFS));
	move_half_the_buckets(contents);
	mutex_unlock(&contents->upkeep.lock);
	destroy(nr_keys);
}

#define NR_READ_KEYS 100

struct stages {
	struct completion is_reading;
	bool is_destroying;
};

/* Takes a copy of the map's pointer, which a wrong destroy would clear under the lookup. */
static bool is_found(unsigned int index)
{
	typeof(counts) copy = { READ_ONCE(counts.map) };

	return copy.map && conset_objects_lookup(&copy, key_at(index)) == &releases[index];
}

/* Spins, since a read section must not sleep. The time is for a wrong destroy to get ahead. */
static void read_during_destroy(void *arg)
{
	struct stages *stages = arg;
	unsigned long end;

	rcu_read_lock();
	complete(&stages->is_reading);
	while (!READ_ONCE(stages->is_destroying))
		cpu_relax();
	for (end = jiffies + HZ / 10; time_before(jiffies, end) && !test_has_failed();)
		for (unsigned int i = 0; i < NR_READ_KEYS; i++)
			EXPECT(!READ_ONCE(releases[i]) && is_found(i));
	rcu_read_unlock();
}

static void destroy_during_read(void *arg)
{
	struct stages *stages = arg;

	wait_for_completion(&stages->is_reading);
	WRITE_ONCE(stages->is_destroying, true);
	destroy(NR_READ_KEYS);
}

void test_destroy_reader(struct conset *set, const char *algo)
{
	struct stages stages = {};

	if (!create(algo))
		return;
	fill(NR_READ_KEYS);
	init_completion(&stages.is_reading);
	run_pair(destroy_during_read, read_during_destroy, &stages);
	conset_objects_destroy(&counts, NULL, NULL);	/* if the threads did not start */
}
