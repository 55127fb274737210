// SPDX-License-Identifier: GPL-2.0
/* The API from one thread. */
#include <linux/bitmap.h>
#include <linux/jiffies.h>
#include <linux/rcupdate.h>
#include <linux/sched.h>

#include "test.h"

static void test_creation(const char *algo)
{
	struct conset *set = conset_create(&(struct conset_params){ .algo = "none" });

	EXPECT(set == ERR_PTR(-ENOENT));
	conset_put(set);
	conset_put(NULL);
	EXPECT(conset_create(&(struct conset_params){ algo, U64_MAX }) == ERR_PTR(-ERANGE));

	set = conset_create(NULL);
	EXPECT(!IS_ERR(set) && !conset_add(set, 1, GFP_KERNEL));
	conset_put(set);

	set = conset_create(&(struct conset_params){ algo, 1 });
	if (!EXPECT(!IS_ERR(set)))
		return;
	EXPECT(conset_add(set, 1, GFP_KERNEL) == 0);
	EXPECT(conset_add(set, 2, GFP_KERNEL) == -ENOSPC);
	EXPECT(conset_add(set, 1, GFP_KERNEL) == -EEXIST);
	conset_put(set);
}

static void test_ordered(struct conset *set)
{
	u64 key = 5;

	if (conset_next(set, 1, &key) == -EOPNOTSUPP) {
		EXPECT(key == 5);
	} else {
		EXPECT(key == U64_MAX);
		EXPECT(conset_next(set, 0, &key) == 0 && key == 0);
	}
	if (conset_remove_ge(set, 1, &key) == -EOPNOTSUPP) {
		EXPECT(conset_remove(set, U64_MAX));
	} else {
		EXPECT(key == U64_MAX);
		key = 5;
		EXPECT(conset_remove_ge(set, 1, &key) == -ENOENT && key == 5);
		EXPECT(conset_next(set, 1, &key) == -ENOENT && key == 5);
	}
}

void test_basics(struct conset *set, const char *algo)
{
	test_creation(algo);

	EXPECT(!conset_contains(set, 0));
	EXPECT(conset_add(set, 0, GFP_KERNEL) == 0);
	EXPECT(conset_add(set, U64_MAX, GFP_ATOMIC) == 0);
	EXPECT(conset_add(set, U64_MAX, GFP_NOWAIT) == -EEXIST);
	EXPECT(conset_contains(set, 0) && conset_contains(set, U64_MAX));
	test_ordered(set);
	EXPECT(!conset_contains(set, U64_MAX));
	EXPECT(conset_remove(set, 0));
	EXPECT(!conset_remove(set, 0));
}

#define MOST_KEYS (2 * BITS_PER_LONG + 2)

/* Every count, into a bitmap of zeroes and into one of ones. The set has the multiples of 3. */
void test_many(struct conset *set, const char *algo)
{
	const u32 range = conset_features(set) & CONSET_FEATURE_SCALES ? 30000 : 90;
	DECLARE_BITMAP(found, MOST_KEYS + BITS_PER_LONG);
	static u64 keys[MOST_KEYS];
	u32 seed = 1;

	conset_contains_many(set, NULL, 0, NULL);
	for (u64 key = 0; key < range; key += 3)
		EXPECT(!conset_add(set, key, GFP_KERNEL));

	for (unsigned int turn = 0; turn < 2 * MOST_KEYS; turn++) {
		const unsigned int count = turn / 2;
		const bool before = turn % 2;

		for (unsigned int i = 0; i < count; i++)
			keys[i] = next_random(&seed, range);
		memset(found, before ? 0xff : 0, sizeof(found));
		conset_contains_many(set, keys, count, found);
		for (unsigned int i = 0; i < MOST_KEYS + BITS_PER_LONG; i++)
			EXPECT(test_bit(i, found) == (i < count ? keys[i] % 3 == 0 : before));
		cond_resched();
	}
}

/*
 * Nothing is freed inside an RCU read section, so atomic adds must eventually fail. But a counted
 * list reuses its nodes at once.
 */
void test_backlog(struct conset *set, const char *algo)
{
	const bool is_counted = strstr(algo, "-rc");
	int err = 0;

	rcu_read_lock();
	for (int round = 0; round < (is_counted ? 200 : 20000) && !err; round++) {
		for (int key = 99; key >= 0 && !err; key--)
			err = conset_add(set, 100 * round + key, GFP_ATOMIC);
		for (int key = 0; key < 100; key++)
			conset_remove(set, 100 * round + key);
	}
	rcu_read_unlock();
	EXPECT(err == (is_counted ? 0 : -ENOMEM));
	EXPECT(conset_add(set, 1, GFP_KERNEL) == 0);
}

/* Not a test itself: it provides a stalled RCU reader for the tests in userspace. */
void test_stall(struct conset *set, const char *algo)
{
	const unsigned long end = jiffies + 2 * HZ;

	rcu_read_lock();
	while (time_before(jiffies, end))
		cpu_relax();
	rcu_read_unlock();
}
