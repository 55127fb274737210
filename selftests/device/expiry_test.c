// SPDX-License-Identifier: GPL-2.0
/*
 * Keys and addresses that expire. A call reads the clock at some instant while it runs, so a test
 * asserts only what follows from its own readings before and after the calls.
 */
#include <poll.h>

#include "addresses.h"
#include "fixture.h"

#define DEFAULT_TTL (2 * NS_PER_HOUR)
#define INSTANT 1	/* a time to live that is over before the call returns */
#define MANY 1000

/* A set of keys; or an ip set, in which a key stands for two addresses that touch no others. */
struct bans {
	int fd;
	__uint128_t base;	/* 0 for a set of keys */
};

FIXTURE(bans) {
	struct bans set;
};

FIXTURE_VARIANT(bans) {
	__uint128_t base;
};

FIXTURE_VARIANT_ADD(bans, hash) { 0 };
FIXTURE_VARIANT_ADD(bans, v4) { V4(0xc0000200) };
FIXTURE_VARIANT_ADD(bans, v6) { V6_CARRY - 9 };

static struct bans create(__uint128_t base, uint64_t capacity, uint64_t ttl_ns)
{
	const struct conset_spec spec = {
		base ? CONSET_TYPE_IP : CONSET_TYPE_SET, NULL, capacity, ttl_ns,
	};

	return (struct bans){ conset_create_from(&spec), base };
}

FIXTURE_SETUP(bans)
{
	self->set = create(variant->base, 0, DEFAULT_TTL);
	SKIP_WITHOUT_DEVICE(self->set.fd);
	ASSERT_GE(self->set.fd, 0);
}

FIXTURE_TEARDOWN(bans)
{
	close(self->set.fd);
}

static __uint128_t address_of(struct bans set, uint64_t key)
{
	return set.base + (__uint128_t)key * 4;
}

static int ban(struct bans set, uint64_t key, uint64_t ttl_ns)
{
	const __uint128_t at = address_of(set, key);

	return set.base ? ip_add(set.fd, at, at + 1, ttl_ns) : conset_add_for(set.fd, key, ttl_ns);
}

static int unban(struct bans set, uint64_t key)
{
	const __uint128_t at = address_of(set, key);

	return set.base ? ip_remove(set.fd, at, at + 1) : conset_remove(set.fd, key);
}

static int is_banned(struct bans set, uint64_t key)
{
	const __uint128_t at = address_of(set, key);

	return set.base ? ip_contains(set.fd, at, at + key % 2) : conset_contains(set.fd, key);
}

/* One batch, on the keys @first, @first + @step... below MANY. Returns how many it found. */
static int run_many(struct bans set, uint32_t code, uint64_t first, uint64_t step, uint64_t ttl_ns)
{
	static struct conset_range_call ranges[MANY];
	static struct conset_call calls[MANY];
	size_t count = 0;
	int ret;

	for (uint64_t key = first; key < MANY; key += step, count++) {
		const __uint128_t at = address_of(set, key);

		ranges[count] = (struct conset_range_call){ range_of(at, at + 1), ttl_ns, code };
		calls[count] = (struct conset_call){ key, .ttl_ns = ttl_ns, .code = code };
	}
	ret = set.base ? conset_ip_calls(set.fd, ranges, count, NULL) :
			 conset_calls(set.fd, calls, count, NULL);
	for (size_t i = 0; ret >= 0 && i < count; i++)
		ret += (ranges[i].result | calls[i].result) & CONSET_FOUND;
	return ret;
}

/* Dumps the time left of each key below MANY, 0 if it is absent. Returns the number of keys. */
static int dump(struct bans set, uint64_t left[MANY])
{
	struct conset_timed_range *ranges = NULL;
	struct conset_pair *pairs = NULL;
	size_t count = 0;
	int err = set.base ? conset_ip_dump(set.fd, &ranges, &count) :
			     conset_dump_timed(set.fd, &pairs, &count);

	memset(left, 0, MANY * sizeof(*left));
	for (size_t i = 0; i < count && !err; i++) {
		const uint64_t key = set.base ? (address_in(ranges[i].range.first) - set.base) / 4 :
						pairs[i].key;

		if (key < MANY)
			left[key] = set.base ? ranges[i].ttl_ns : pairs[i].value;
		else
			err = -EBADMSG;
	}
	free(ranges);
	free(pairs);
	return err ?: (int)count;
}

/* Whether the key has what is left of @ttl_ns, from a call that began after @began. */
static bool has_life(struct bans set, uint64_t key, uint64_t ttl_ns, uint64_t began)
{
	uint64_t left[MANY];

	return dump(set, left) > 0 && left[key] <= ttl_ns &&
	       ttl_ns - left[key] <= (ttl_ns == CONSET_FOREVER ? 0 : boot_ns() - began);
}

/* After a sweep that was held up, the worker rests for up to a minute. */
static bool is_swept_to(struct bans set, uint64_t size)
{
	return WITHIN(80, info_of(set.fd).size == size);
}

TEST_F(bans, a_key_is_present_until_its_deadline_and_no_longer)
{
	for (uint64_t key = 0; key < 10; key++) {
		const uint64_t ttl_ns = 1ULL << (16 + key), earliest = boot_ns() + ttl_ns;
		uint64_t latest, asked;
		int found;

		ASSERT_EQ(1, ban(self->set, key, ttl_ns));
		latest = boot_ns() + ttl_ns;
		do {
			asked = boot_ns();
			found = is_banned(self->set, key);
		} while (found == 1 && asked <= latest);
		ASSERT_EQ(0, found);
		ASSERT_GE(boot_ns(), earliest);
	}
}

TEST_F(bans, an_expired_key_is_absent_for_every_call)
{
	struct pollfd readable = { self->set.fd, POLLIN };
	const uint64_t began = boot_ns();
	pid_t poller;

	ASSERT_EQ(1, ban(self->set, 0, INSTANT));
	EXPECT_EQ(0, poll(&readable, 1, 0));
	EXPECT_EQ(1, ban(self->set, 0, INSTANT));
	EXPECT_EQ(0, unban(self->set, 0));

	ASSERT_EQ(1, ban(self->set, 0, INSTANT));
	poller = SPAWN_ASLEEP(poll(&readable, 1, -1));
	EXPECT_EQ(1, ban(self->set, 0, NS_PER_HOUR));
	EXPECT_EQ(1, reap(poller));
	EXPECT_TRUE(has_life(self->set, 0, NS_PER_HOUR, began));
	EXPECT_EQ(1, info_of(self->set.fd).size);
	EXPECT_EQ(1, unban(self->set, 0));
}

TEST_F(bans, the_later_deadline_wins)
{
	static const struct {
		uint64_t given, kept;
	} adds[] = {
		{ NS_PER_HOUR, NS_PER_HOUR }, { INSTANT, NS_PER_HOUR }, { 0, DEFAULT_TTL },
		{ NS_PER_HOUR, DEFAULT_TTL }, { CONSET_TTL_MAX, CONSET_TTL_MAX },
		{ CONSET_FOREVER, CONSET_FOREVER }, { CONSET_TTL_MAX, CONSET_FOREVER },
	};
	const uint64_t began = boot_ns();

	for (size_t i = 0; i < ARRAY_SIZE(adds); i++) {
		EXPECT_EQ(!i, ban(self->set, 5, adds[i].given));
		EXPECT_TRUE(has_life(self->set, 5, adds[i].kept, began))
			TH_LOG("add %zu", i);
	}
	EXPECT_EQ(1, info_of(self->set.fd).size);
}

TEST_F(bans, a_bad_time_to_live_is_refused)
{
	static const uint64_t bad[] = { CONSET_TTL_MAX + 1, INT64_MAX, 1ULL << 63, -2ULL };
	const struct bans lasting = create(variant->base, 0, 0);
	const uint64_t began = boot_ns();

	ASSERT_EQ(1, ban(self->set, 0, 0));
	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		EXPECT_EQ(-EOVERFLOW, create(variant->base, 0, bad[i]).fd);
		EXPECT_EQ(-EOVERFLOW, ban(self->set, 0, bad[i]));
		EXPECT_EQ(-EOVERFLOW, ban(self->set, 1, bad[i]));
	}
	EXPECT_EQ(-EINVAL, run_many(self->set, CONSET_OP_REMOVE, 0, 1, 1));
	EXPECT_EQ(-EINVAL, run_many(self->set, CONSET_OP_CONTAINS, 0, 1, 1));
	EXPECT_TRUE(has_life(self->set, 0, DEFAULT_TTL, began));
	EXPECT_EQ(1, info_of(self->set.fd).size);

	EXPECT_EQ(-EOPNOTSUPP, ban(lasting, 0, NS_PER_HOUR));
	EXPECT_EQ(1, ban(lasting, 0, CONSET_FOREVER));
}

TEST_F(bans, the_default_may_be_for_ever)
{
	const struct bans set = create(variant->base, 0, CONSET_FOREVER);

	ASSERT_EQ(2, ban(set, 0, 0) + ban(set, 1, INSTANT));
	EXPECT_TRUE(has_life(set, 0, CONSET_FOREVER, 0));
	EXPECT_EQ(0, is_banned(set, 1));
}

TEST_F(bans, dumps_and_batches_skip_expired_keys)
{
	uint64_t left[MANY];

	ASSERT_EQ(0, run_many(self->set, CONSET_OP_ADD, 0, 1, INSTANT));
	EXPECT_EQ(0, dump(self->set, left));
	ASSERT_EQ(0, run_many(self->set, CONSET_OP_ADD, 0, 100, 0));
	EXPECT_EQ(MANY / 100, dump(self->set, left));
	for (int key = 0; key < MANY; key++)
		ASSERT_EQ(key % 100 == 0, left[key] > 0);
	EXPECT_EQ(MANY / 100, run_many(self->set, CONSET_OP_CONTAINS, 0, 1, 0));
	EXPECT_EQ(MANY / 100, run_many(self->set, CONSET_OP_REMOVE, 0, 2, 0));

	ASSERT_EQ(0, conset_clear(self->set.fd));
	EXPECT_EQ(0, info_of(self->set.fd).size);
}

/* The calls that know nothing of deadlines. */
TEST(a_set_of_keys_serves_the_plain_calls_but_no_ordered_one)
{
	const struct bans set = create(0, 0, DEFAULT_TTL);
	struct conset_op ops[] = {
		{ 0, CONSET_OP_CONTAINS }, { 1, CONSET_OP_CONTAINS }, { 2, CONSET_OP_CONTAINS },
		{ 2, CONSET_OP_ADD }, { 3, CONSET_OP_REMOVE },
	};
	const uint64_t began = boot_ns();
	uint64_t key, *keys;
	size_t count;

	SKIP_WITHOUT_DEVICE(set.fd);
	ASSERT_EQ(0, run_many(set, CONSET_OP_ADD, 0, 1, INSTANT));
	ASSERT_EQ(1, conset_add(set.fd, 1));
	ASSERT_EQ(0, conset_dump(set.fd, &keys, &count));
	EXPECT_TRUE(count == 1 && keys[0] == 1);
	free(keys);
	ASSERT_EQ(0, conset_batch(set.fd, ops, ARRAY_SIZE(ops), NULL));
	for (size_t i = 0; i < ARRAY_SIZE(ops); i++)
		EXPECT_EQ(i % 2, ops[i].result);

	EXPECT_EQ(-EOPNOTSUPP, conset_next(set.fd, 0, &key));
	EXPECT_EQ(-EOPNOTSUPP, conset_prev(set.fd, 9, &key));
	EXPECT_EQ(-EOPNOTSUPP, conset_remove_ge(set.fd, 0, &key));
	EXPECT_EQ(-EOPNOTSUPP, conset_remove_between(set.fd, 0, 9, &key, CONSET_FOREVER));
	/* It stores a word with each key, but is no map. */
	for (uint32_t code = CONSET_OP_LOOKUP; code <= CONSET_OP_ERASE_IF_EQUAL; code++)
		EXPECT_EQ(-EOPNOTSUPP,
			  conset_call(set.fd, &(struct conset_call){ 1, .code = code }, 0));
	EXPECT_TRUE(has_life(set, 1, DEFAULT_TTL, began) && has_life(set, 2, DEFAULT_TTL, began));
}

TEST(a_long_ban_in_a_short_one_outlasts_it)
{
	const struct bans set = create(V4_FIRST, 0, DEFAULT_TTL);

	SKIP_WITHOUT_DEVICE(set.fd);
	ASSERT_EQ(1, ip_add(set.fd, V4(10), V4(19), 0));
	ASSERT_EQ(1, ip_add(set.fd, V4(0), V4(29), INSTANT));
	EXPECT_EQ(0, ip_contains(set.fd, V4(9), V4(19)) + ip_contains(set.fd, V4(10), V4(20)));
	EXPECT_EQ(1, ip_contains(set.fd, V4(10), V4(19)));

	/* A ban beside expired addresses, or in their midst, revives no other. */
	ASSERT_EQ(2, ip_add(set.fd, V4(30), V4(30), 0) + ip_add(set.fd, V4(5), V4(5), 0));
	for (int at = 0; at <= 31; at++)
		EXPECT_EQ(at == 5 || at / 10 == 1 || at == 30, ip_contains(set.fd, V4(at), V4(at)));
	EXPECT_TRUE(is_swept_to(set, 3));
	EXPECT_EQ(1, ip_contains(set.fd, V4(10), V4(19)));
}

/* A sweep that is due in an hour must be brought forward, and one must follow another. */
TEST_F(bans, size_and_memory_return_with_no_call)
{
	const uint64_t empty = info_of(self->set.fd).bytes;

	ASSERT_EQ(1, ban(self->set, MANY, NS_PER_HOUR));
	ASSERT_EQ(0, run_many(self->set, CONSET_OP_ADD, 0, 2, INSTANT));
	ASSERT_EQ(0, run_many(self->set, CONSET_OP_ADD, 1, 2, 1500 * NS_PER_MS));
	ASSERT_TRUE(is_swept_to(self->set, 1));
	EXPECT_EQ(1, unban(self->set, MANY));
	EXPECT_TRUE(EVENTUALLY(is_as_small_as(self->set.fd, empty)))
		TH_LOG("%llu bytes, not %lu", info_of(self->set.fd).bytes, empty);
}

TEST_F(bans, a_full_set_sweeps_before_it_refuses)
{
	const struct bans set = create(variant->base, MANY, DEFAULT_TTL);

	ASSERT_EQ(0, run_many(set, CONSET_OP_ADD, 10, 1, 0));
	for (uint64_t key = 0; key < 10; key++)
		ASSERT_EQ(1, ban(set, key, INSTANT));
	for (uint64_t key = MANY; key < MANY + 30; key++)
		ASSERT_EQ(1, ban(set, key, key < MANY + 20 ? INSTANT : 0));
	EXPECT_EQ(-ENOSPC, ban(set, 0, 0));

	/* A longer life needs no room. */
	EXPECT_EQ(MANY - 10, run_many(set, CONSET_OP_ADD, 10, 1, 2 * DEFAULT_TTL));
	EXPECT_EQ(MANY, info_of(set.fd).size);
}

TEST_F(bans, both_sets_of_a_replace_go_on_being_swept)
{
	const struct bans source = { conset_create_like(self->set.fd), variant->base };
	const uint64_t began = boot_ns();

	EXPECT_EQ(DEFAULT_TTL, info_of(source.fd).ttl_ns);
	ASSERT_EQ(1, ban(self->set, 0, CONSET_FOREVER));
	ASSERT_EQ(1, ban(source, 0, NS_PER_HOUR));
	ASSERT_EQ(0, run_many(source, CONSET_OP_ADD, 1, 10, 200 * NS_PER_MS));
	ASSERT_EQ(0, conset_replace(self->set.fd, source.fd));
	ASSERT_EQ(1, ban(source, 0, INSTANT));

	EXPECT_TRUE(is_swept_to(self->set, 1));
	EXPECT_TRUE(is_swept_to(source, 0));
	EXPECT_TRUE(has_life(self->set, 0, NS_PER_HOUR, began));
}

/* A sweep of a set that is gone makes the kernel complain, which fails the run. */
TEST_F(bans, a_set_may_end_before_its_sweep_or_during_it)
{
	struct bans sets[4];

	for (size_t i = 0; i < ARRAY_SIZE(sets); i++) {
		sets[i] = create(variant->base, 0, DEFAULT_TTL);
		ASSERT_EQ(0, run_many(sets[i], CONSET_OP_ADD, 0, 1, i ? INSTANT : 0));
	}
	ASSERT_EQ(0, close(sets[0].fd) ?: close(sets[1].fd));
	ASSERT_EQ(0, conset_replace(sets[2].fd, conset_create_like(sets[2].fd)));
	ASSERT_EQ(1, ban(self->set, 0, INSTANT));
	ASSERT_TRUE(EVENTUALLY(info_of(sets[3].fd).size < MANY));
	ASSERT_EQ(0, close(sets[3].fd));
	EXPECT_TRUE(is_swept_to(self->set, 0));
}

#define NR_BANS 4
#define MIN_REFRESHES 150	/* before the deadline, and as many after it */

/* Each add to a full set that has an expired key sweeps it, far more often than the timer would. */
static int keep_sweeping(struct bans set, atomic_uint *nr_tries)
{
	pin(1);
	for (;; ++*nr_tries) {
		const int ret = ban(set, MANY, 0);

		if (ret != -ENOSPC && (ret != 1 || unban(set, MANY) != 1))
			return 1;
	}
}

/* The sweeping process may hold the last room for a moment. *began gets the last try's start. */
static int ban_when_room(struct bans set, uint64_t key, uint64_t ttl_ns, uint64_t *began)
{
	int ret;

	do {
		*began = boot_ns();
		ret = ban(set, key, ttl_ns);
	} while (ret == -ENOSPC);
	return ret;
}

/* The first life adapts to the machine, so that the refreshes fall on both sides of its end. */
TEST_F(bans, refreshing_a_ban_as_it_expires_never_loses_it)
{
	const struct bans set = create(variant->base, NR_BANS, DEFAULT_TTL);
	atomic_uint *nr_tries = shared_memory(sizeof(*nr_tries));
	uint64_t ttl_ns = 100000, first_began, first_ended, began;
	unsigned int outcomes[2] = { 0 };
	pid_t sweeper;

	for (uint64_t key = 0; key < NR_BANS; key++)
		ASSERT_EQ(1, ban(set, key, 0));
	sweeper = SPAWN(keep_sweeping(set, nr_tries));
	pin(0);
	for (uint64_t turn = 0; outcomes[0] < MIN_REFRESHES || outcomes[1] < MIN_REFRESHES ||
	     *nr_tries < 4 * MIN_REFRESHES; turn++) {
		const uint64_t key = turn % NR_BANS;
		int was_absent;

		/* The ban has now stood through the other keys' turns. */
		ASSERT_EQ(1, unban(set, key));
		ASSERT_EQ(1, ban_when_room(set, key, ttl_ns, &first_began));
		first_ended = boot_ns();
		was_absent = ban_when_room(set, key, 0, &began);
		ASSERT_TRUE(was_absent == 0 || was_absent == 1);
		if (was_absent)
			ASSERT_GE(boot_ns(), first_began + ttl_ns);
		if (!was_absent)
			ASSERT_LE(began, first_ended + ttl_ns);
		ASSERT_EQ(1, is_banned(set, key));

		outcomes[was_absent]++;
		ttl_ns = was_absent ? ttl_ns + ttl_ns / 4 + 1 : ttl_ns - ttl_ns / 5;
	}
	EXPECT_EQ(128 + SIGKILL, kill_and_reap(sweeper));
	EXPECT_EQ(NR_BANS, run_many(set, CONSET_OP_CONTAINS, 0, 1, 0));
}

/* The sweeps are long, so that the refreshes overlap them even on a machine that is busy. */
TEST_F(bans, a_refresh_during_a_sweep_is_not_lost)
{
	const struct bans set = create(variant->base, MANY, DEFAULT_TTL);
	atomic_uint *nr_tries = shared_memory(sizeof(*nr_tries));
	const pid_t sweeper = SPAWN(keep_sweeping(set, nr_tries));

	pin(0);
	for (int round = 0; round < 12; round++) {
		ASSERT_EQ(0, run_many(set, CONSET_OP_ADD, 0, 1, INSTANT));
		while (info_of(set.fd).size == MANY)
			;
		/* All but one key, which leaves room for the sweeping process's. */
		ASSERT_EQ(0, run_many(set, CONSET_OP_ADD, 1, 1, 0));
		ASSERT_EQ(MANY - 1, run_many(set, CONSET_OP_REMOVE, 0, 1, 0));
	}
	EXPECT_EQ(128 + SIGKILL, kill_and_reap(sweeper));
}

TEST_HARNESS_MAIN
