// SPDX-License-Identifier: GPL-2.0
/* Bounds on what a call costs. They cannot be seen from outside, so these tests look into a set. */
#define element_key_t		u64
#define ELEMENT_DATA_WORDS	0

#include <linux/delay.h>

#include "algo/hash/bucket.h"
#include "compat.h"
#include "inside.h"
#include "test.h"

static atomic_t nr_writes;

static void count_write(void)
{
	atomic_inc(&nr_writes);
}

/* Counts the writes to one word while an add returns @result. */
static int writes_by_add(struct conset *set, u64 key, int result, const void *word, size_t bytes)
{
	if (!watch_writes(word, bytes, count_write))
		return -1;
	atomic_set(&nr_writes, 0);
	EXPECT(conset_add(set, key, GFP_KERNEL) == result);
	stop_watching();
	return atomic_read(&nr_writes);
}

/* The kernel keeps all per-CPU counters on one list, so any fork or exit may write this link. */
static bool is_counter_link(struct conset *set, const void *word)
{
#ifdef CONFIG_HOTPLUG_CPU
	const struct hash_set *hash = (void *)contents_in(set)->root;

	if (!strcmp(set->kind.algo->name, "hash"))
		return word == &hash->size.list.next || word == &hash->size.list.prev;
#endif
	return false;
}

static void expect_untouched(struct conset *set, const void *start, size_t bytes)
{
	for (size_t offset = 0; offset < bytes; offset += 8) {
		/* Nothing past the end is watched: it belongs to someone else. */
		const size_t width = min_t(size_t, bytes - offset, 8);

		if (!is_counter_link(set, start + offset) &&
		    !EXPECT(writes_by_add(set, 2, -ENOSPC, start + offset, width) == 0))
			pr_info("conset_test: a write at byte %zu of %zu\n", offset, bytes);
	}
}

/* A lazy list's root holds the lock that an add before its first key takes. */
void test_full(struct conset *unused, const char *algo)
{
	struct conset *set = conset_create(&(struct conset_params){ algo, 1 });
	struct conset_contents *contents;
	unsigned int cpu;

	if (!EXPECT(!IS_ERR(set)))
		return;
	contents = contents_in(set);
	EXPECT(writes_by_add(set, 7, 0, &contents->quota.pool, sizeof(atomic_long_t)) > 0);
	EXPECT(conset_add(set, 2, GFP_KERNEL) == -ENOSPC);

	expect_untouched(set, set, sizeof(*set));
	expect_untouched(set, contents, sizeof(*contents) + set->kind.algo->root_size);
	for_each_possible_cpu(cpu)
		expect_untouched(set, per_cpu_ptr(contents->quota.stock, cpu), sizeof(atomic_t));

	EXPECT(conset_remove(set, 7));
	EXPECT(conset_add(set, 2, GFP_KERNEL) == 0);
	conset_put(set);
}

/* With no upkeep, a hash set refuses keys rather than let its chains grow. */
void test_chains(struct conset *set, const char *algo)
{
	const u64 too_many = 200 * roundup_pow_of_two(16 * num_possible_cpus());
	struct mutex *upkeep = &contents_in(set)->upkeep.lock;
	u64 key = 0;
	int err;

	mutex_lock(upkeep);
	while (!(err = conset_add(set, key, GFP_ATOMIC)) && key < too_many)
		key++;
	EXPECT(err == -ENOMEM && key > too_many / 2);
	EXPECT(conset_add(set, key, GFP_NOFS) == -ENOMEM);
	mutex_unlock(upkeep);

	/* Whether or not the worker has run by now. */
	for (; key < 2 * too_many; key++)
		EXPECT(conset_add(set, key, GFP_KERNEL) == 0);
}

static bool upkeep_ends(struct conset *set)
{
	struct delayed_work *work = &contents_in(set)->upkeep.work;

	for (const unsigned long limit = jiffies + PATIENCE; work_busy(&work->work); msleep(20))
		if (time_after(jiffies, limit))
			return false;
	return true;
}

/* A large table that is empty, since it cannot shrink, is not read in one read section. */
void test_empty_table(struct conset *set, const char *algo)
{
	struct conset_contents *contents = contents_in(set);
	struct conset_scan scan = { .room = 0 };

	for (u64 key = 0; key < 80000; key++)
		EXPECT(conset_add(set, key, GFP_KERNEL) == 0);
	EXPECT(upkeep_ends(set));
	mutex_lock(&contents->upkeep.lock);
	for (u64 key = 0; key < 80000; key++) {
		EXPECT(conset_remove(set, key));
		cond_resched();
	}
	rcu_read_lock();
	set->kind.algo->scan(contents->root, &scan);
	rcu_read_unlock();
	mutex_unlock(&contents->upkeep.lock);
	EXPECT(scan.is_paused && !scan.more);
}

/* As if another cgroup's resize had failed, and were next to be tried in a day. */
void test_new_payer(struct conset *set, const char *algo)
{
	struct conset_upkeep *upkeep = &contents_in(set)->upkeep;

	upkeep->failed_payer = set;
	upkeep->is_backing_off = true;
	queue_delayed_work(system_dfl_wq, &upkeep->work, 24 * 3600 * HZ);
	for (u64 key = 0; key < 400 * num_possible_cpus(); key++)
		EXPECT(conset_add(set, key, GFP_KERNEL) == 0);
	EXPECT(upkeep_ends(set));
}

/* No test: kernel code that fills a user's set, for a test in userspace. */
void test_fill_named(struct conset *unused, const char *algo)
{
	struct conset *set = conset_open("selftest.set");

	if (!EXPECT(!IS_ERR(set)))
		return;
	EXPECT(upkeep_ends(set));	/* the user pays until then */
	for (u64 key = 1; key <= 100000; key++)
		EXPECT(conset_add(set, key << 32, GFP_KERNEL) == 0);
	EXPECT(upkeep_ends(set));
	conset_put(set);
}

static u32 features_of(const char *algo)
{
	const u32 irq = CONSET_FEATURE_IRQ_LOOKUPS | CONSET_FEATURE_IRQ_UPDATES;
	const u32 order = CONSET_FEATURE_NEXT | CONSET_FEATURE_REMOVE_GE;
	const u32 wide = CONSET_FEATURE_SCALES | CONSET_FEATURE_MAP;

	if (!strcmp(algo, "tree"))
		return irq | wide | order | CONSET_FEATURE_PREV | CONSET_FEATURE_IP;
	if (!strcmp(algo, "hash"))
		return irq | wide;
	if (!strcmp(algo, "harris-ge"))
		return irq | order;
	if (strstr(algo, "valois") || !strcmp(algo, "harris-rc"))
		return irq;
	if (!strcmp(algo, "lockfree") || !strcmp(algo, "harris"))
		return irq | CONSET_FEATURE_NEXT;
	return order | (strcmp(algo, "lazy") ? 0 : CONSET_FEATURE_IRQ_LOOKUPS);
}

/* Other tests go by the features, so one that went missing would only make them test less. */
void test_features(struct conset *set, const char *algo)
{
	EXPECT(conset_features(set) == features_of(algo));
	EXPECT(conset_publish(set, "selftest.features", 0600) == 0);
	for (u32 feature = 1; feature; feature <<= 1) {
		struct conset *opened = conset_open_checked("selftest.features", GLOBAL_ROOT_UID,
							    feature);

		EXPECT(opened == (feature & features_of(algo) ? set : ERR_PTR(-EOPNOTSUPP)));
		conset_put(opened);
	}
	EXPECT(conset_open_checked("selftest.features", KUIDT_INIT(1), 0) == ERR_PTR(-EPERM));
	EXPECT(conset_unpublish(set, "selftest.features") == 0);
}

void test_hang_up(struct conset *set, const char *algo)
{
	EXPECT(!conset_publish(set, "selftest.a", 0) && !conset_publish(set, "selftest.b", 0));
	EXPECT(!conset_unpublish(set, "selftest.a") && !conset_is_hung_up(&set->waiters));
	EXPECT(!conset_unpublish(set, "selftest.b") && conset_is_hung_up(&set->waiters));
	EXPECT(!conset_publish(set, "selftest.a", 0) && !conset_is_hung_up(&set->waiters));
	EXPECT(!conset_unpublish(set, "selftest.a") && conset_is_hung_up(&set->waiters));
}
