// SPDX-License-Identifier: GPL-2.0
/* Raising the capacity of a named set. access_test checks who may. */
#include "addresses.h"
#include "named.h"

static const struct conset_spec specs[] = {
	{ CONSET_TYPE_SET, "lazy" },
	{ CONSET_TYPE_SET, "hash" },
	{ CONSET_TYPE_SET, "hash", .ttl_ns = NS_PER_HOUR },
	{ CONSET_TYPE_SET, "tree" },
	{ CONSET_TYPE_MAP, "hash" },
	{ CONSET_TYPE_IP, "tree" },
};

#define for_each_spec(s) \
	for (const struct conset_spec *(s) = specs; (s) < specs + ARRAY_SIZE(specs); (s)++)

static int create_with(const struct conset_spec *model, uint64_t capacity)
{
	struct conset_spec spec = *model;

	spec.capacity = capacity;
	conset_destroy(NAME);
	return conset_create_named_from(NAME, &spec, 0600, -1, -1);
}

/* In an ip set, the keys are single addresses of the two families in turn. */
static int add(int fd, uint64_t key)
{
	const __uint128_t at = (key % 2 ? V4_FIRST : V6_CARRY) + key;
	const int ret = ip_add(fd, at, at, 0);

	return ret == -EOPNOTSUPP ? any_add(fd, key) : ret;
}

/* Whether the set has the keys below @size, and takes just as many more as @capacity allows. */
static bool fills_up(int fd, uint64_t size, uint64_t capacity)
{
	for (uint64_t key = 0; key < capacity; key++)
		if (add(fd, key) != (key < size ? 0 : 1))
			return false;
	return add(fd, capacity) == -ENOSPC && info_of(fd).size == capacity &&
	       info_of(fd).capacity == capacity;
}

TEST_F(names, a_full_set_takes_more_afterwards)
{
	for_each_spec(spec) {
		const int fd = create_with(spec, 1);
		struct conset_entry entry;

		ASSERT_TRUE(fills_up(fd, 0, 1));
		ASSERT_EQ(0, conset_raise(NAME, 2));
		EXPECT_TRUE(fills_up(fd, 1, 2));
		/* Quota that one CPU has cached must be available to another. */
		pin(spec - specs);
		ASSERT_EQ(0, conset_raise(NAME, 300));
		ASSERT_EQ(1, add(fd, 2));
		pin(spec - specs + 1);
		EXPECT_TRUE(fills_up(fd, 3, 300))
			TH_LOG("spec %td", spec - specs);

		ASSERT_EQ(0, conset_stat(NAME, &entry));
		EXPECT_EQ(300, entry.capacity);
		EXPECT_EQ(300, info_of(conset_create_like(fd)).capacity);
		EXPECT_EQ(0, info_of(fd).generation);
	}
}

TEST_F(names, a_capacity_never_falls_nor_passes_the_maximum)
{
	EXPECT_EQ(-ESRCH, conset_raise(NAME, 10));
	EXPECT_EQ(-EILSEQ, conset_raise("a b", 10));
	for_each_spec(spec) {
		const int fd = create_with(spec, 10);
		struct conset_algo_info algo;
		uint64_t most;

		ASSERT_EQ(0, find_algo(spec->algo, &algo));
		most = max_capacity_of(&algo, spec->type, spec->ttl_ns);
		EXPECT_EQ(-EINVAL, conset_raise(NAME, 9));
		EXPECT_EQ(-EINVAL, conset_raise(NAME, 0));
		EXPECT_EQ(-ERANGE, conset_raise(NAME, most + 1));
		EXPECT_EQ(-ERANGE, conset_raise(NAME, (1ULL << 32) + 20));
		EXPECT_EQ(0, conset_raise(NAME, 10));
		EXPECT_TRUE(fills_up(fd, 0, 10));

		EXPECT_EQ(0, conset_raise(NAME, most));
		EXPECT_EQ(most, info_of(fd).capacity);
		EXPECT_EQ(1, add(fd, 10));
	}
}

TEST_F(names, a_source_from_before_brings_no_old_limit)
{
	for_each_spec(spec) {
		const int fd = create_with(spec, 5), source = conset_create_like(fd);

		ASSERT_TRUE(fills_up(source, 0, 5));
		ASSERT_EQ(0, conset_raise(NAME, 40));
		ASSERT_EQ(0, conset_replace(fd, source));
		EXPECT_TRUE(fills_up(fd, 5, 40));
		EXPECT_TRUE(fills_up(source, 0, 5));
	}
}

/* Replaces the keys of @fd with the key 0, and then sets *is_done. */
static int replace(int fd, atomic_bool *is_done)
{
	const int source = conset_create_like(fd);
	const bool ok = add(source, 0) == 1 && !conset_replace(fd, source);

	*is_done = true;
	return !ok;
}

/* Only the last raise shows in the end, so it comes at another point of the replace each time. */
TEST_F(names, no_raise_is_lost_to_a_replace)
{
	atomic_bool *is_done = shared_memory(sizeof(*is_done));

	for_each_spec(spec) {
		for (uint64_t most = 2; most <= 128; most *= 4) {
			const int fd = create_with(spec, 1);
			uint64_t capacity = 1;
			pid_t replacer;

			*is_done = false;
			replacer = SPAWN((pin(1), replace(fd, is_done)));
			pin(0);
			while (!*is_done && capacity < most) {
				ASSERT_EQ(0, conset_raise(NAME, ++capacity));
				ASSERT_EQ(capacity, info_of(fd).capacity);
			}
			ASSERT_EQ(0, reap(replacer));
			EXPECT_TRUE(fills_up(fd, 1, capacity));
		}
	}
}

TEST_HARNESS_MAIN
