// SPDX-License-Identifier: GPL-2.0
/* Sets of addresses, from one thread. CONSET_SEED sets the seed. */
#include <poll.h>

#include "ip_reference.h"
#include "named.h"

#define MOST_CALLS 64

FIXTURE(ip) {
	int fd;
	struct ip_reference *ref;
};

FIXTURE_VARIANT(ip) {
	uint64_t ttl_ns;
};

FIXTURE_VARIANT_ADD(ip, lasting) { 0 };
FIXTURE_VARIANT_ADD(ip, expiring) { NS_PER_HOUR };

FIXTURE_SETUP(ip)
{
	static struct ip_reference ref;

	self->fd = ip_create(0, variant->ttl_ns);
	SKIP_WITHOUT_DEVICE(self->fd);
	ASSERT_GE(self->fd, 0);
	self->ref = &ref;
	reference_init(&ref, test_seed(), 2, variant->ttl_ns);
}

FIXTURE_TEARDOWN(ip)
{
	close(self->fd);
}

/* An address in the middle of each family. */
static const __uint128_t middles[] = { V4(1U << 31), V6_CARRY };

/* A sixth of the calls look up. Of the updates, @add_percent add. */
static uint32_t draw_code(struct ip_reference *ref, unsigned int add_percent)
{
	if (!random_below(&ref->random, 6))
		return CONSET_OP_CONTAINS;
	return random_below(&ref->random, 100) < add_percent ? CONSET_OP_ADD : CONSET_OP_REMOVE;
}

/* Runs one batch of random calls on the set and on the reference, and compares the results. */
static bool batch_matches(int fd, struct ip_reference *ref, size_t count, unsigned int add_percent,
			  unsigned int most_cells)
{
	struct conset_range_call calls[MOST_CALLS], answers[MOST_CALLS];

	for (size_t i = 0; i < count; i++) {
		const struct ip_step step =
			reference_draw(ref, draw_code(ref, add_percent), most_cells);

		calls[i] = step.call;
		answers[i] = step.call;
		answers[i].result = reference_apply(ref, &step);
	}
	return !conset_ip_calls(fd, calls, count, NULL) &&
	       !memcmp(calls, answers, count * sizeof(*calls));
}

/* A lookup of one address has a path of its own, so try both ends of every cell. */
static bool lookups_match(int fd, const struct ip_reference *ref)
{
	static struct conset_range_call calls[2 * MAX_CELLS];
	const size_t count = 2UL * ref->nr_cells;

	for (size_t i = 0; i < count; i++) {
		const __uint128_t address = ref->firsts[(i + 1) / 2 % ref->nr_cells] - i % 2;

		calls[i].range = range_of(address, address);
		calls[i].code = CONSET_OP_CONTAINS;
	}
	if (conset_ip_calls(fd, calls, count, NULL))
		return false;
	for (size_t i = 0; i < count; i++)
		if (calls[i].result != (ref->ttls[i / 2] ? CONSET_FOUND : 0))
			return false;
	return true;
}

TEST_F(ip, calls_at_the_edges_match_a_reference)
{
	for (int i = 0; i < 2000; i++) {
		const unsigned int most_cells = i % 8 ? 1 + i % 8 : 2 * self->ref->nr_cells;

		ASSERT_TRUE(batch_matches(self->fd, self->ref, 1, 55, most_cells))
			TH_LOG("call %d", i);
		ASSERT_TRUE(holds_reference(self->fd, self->ref, i % 16 ? MAX_CELLS : 1))
			TH_LOG("call %d", i);
		ASSERT_TRUE(i % 16 || lookups_match(self->fd, self->ref))
			TH_LOG("call %d", i);
	}
}

/* Short ranges split the nodes. Then long ones swallow them, or take them away. */
TEST_F(ip, waves_of_many_ranges_match_a_reference)
{
	static const struct {
		unsigned int nr_batches, add_percent, most_cells;
		bool leaves_many;
	} waves[] = {
		{ 50, 80, 1, true }, { 4, 100, 100 }, { 50, 20, 1, true }, { 20, 50, 4, true },
		{ 4, 0, 100 },
	};
	struct ip_reference *ref = self->ref;

	reference_init(ref, test_seed(), 250, variant->ttl_ns);
	for (size_t wave = 0; wave < ARRAY_SIZE(waves); wave++) {
		for (unsigned int i = 0; i < waves[wave].nr_batches; i++) {
			const size_t room = 1 + random_below(&ref->random, 300);

			ASSERT_TRUE(batch_matches(self->fd, ref, MOST_CALLS,
						  waves[wave].add_percent, waves[wave].most_cells))
				TH_LOG("wave %zu, batch %u", wave, i);
			ASSERT_TRUE(i % 3 || holds_reference(self->fd, ref, room))
				TH_LOG("wave %zu, batch %u", wave, i);
		}
		ASSERT_TRUE(lookups_match(self->fd, ref));
		EXPECT_TRUE(!waves[wave].leaves_many || info_of(self->fd).size > 500);
	}
}

/* Takes the first and the last address of each range that a dump must show. */
#define HOLDS(fd, ...) \
	holds(fd, (__uint128_t[]){ __VA_ARGS__ }, sizeof((__uint128_t[]){ __VA_ARGS__ }) / 32)

static bool holds(int fd, const __uint128_t *bounds, size_t count)
{
	struct conset_timed_range *ranges = NULL;
	size_t dumped;
	bool right = !conset_ip_dump(fd, &ranges, &dumped) && dumped == count;

	for (size_t i = 0; right && i < count; i++)
		right = address_in(ranges[i].range.first) == bounds[2 * i] &&
			address_in(ranges[i].range.last) == bounds[2 * i + 1];
	free(ranges);
	return right && info_of(fd).size == count;
}

TEST_F(ip, each_family_has_its_own_addresses)
{
	ASSERT_EQ(1, ip_add(self->fd, 0, V6_LAST, CONSET_FOREVER));
	EXPECT_TRUE(HOLDS(self->fd, 0, V6_LAST));
	EXPECT_EQ(0, ip_contains(self->fd, V4(1), V4(1)));
	EXPECT_EQ(0, ip_remove(self->fd, V4_FIRST, V4_LAST));

	ASSERT_EQ(1, ip_add(self->fd, V4_FIRST, V4_LAST, CONSET_FOREVER));
	EXPECT_TRUE(HOLDS(self->fd, V4_FIRST, V4_LAST, 0, V6_LAST));
	ASSERT_EQ(1, ip_remove(self->fd, V4(7), V6_LAST));
	EXPECT_TRUE(HOLDS(self->fd, V4_FIRST, V4_LAST, 0, V4_LAST));	/* ::/80 */
	ASSERT_EQ(1, ip_remove(self->fd, 0, V6_LAST));
	EXPECT_TRUE(HOLDS(self->fd, V4_FIRST, V4_LAST));
}

TEST_F(ip, a_full_set_trims_and_joins_but_cuts_no_hole)
{
	for (size_t i = 0; i < ARRAY_SIZE(middles); i++) {
		const __uint128_t at = middles[i];
		const int fd = ip_create(2, variant->ttl_ns);

		ASSERT_EQ(1, ip_add(fd, at - 30, at - 10, CONSET_FOREVER));
		ASSERT_EQ(1, ip_add(fd, at + 10, at + 30, CONSET_FOREVER));
		EXPECT_EQ(-ENOSPC, ip_add(fd, at, at, CONSET_FOREVER));
		EXPECT_EQ(-ENOSPC, ip_add(fd, 1, 1, CONSET_FOREVER));
		EXPECT_EQ(-ENOSPC, ip_remove(fd, at + 15, at + 20));
		EXPECT_EQ(0, ip_add(fd, at + 15, at + 20, 0));
		EXPECT_EQ(0, ip_remove(fd, at, at));
		ASSERT_TRUE(HOLDS(fd, at - 30, at - 10, at + 10, at + 30));

		EXPECT_EQ(1, ip_remove(fd, at - 40, at - 26));
		EXPECT_EQ(1, ip_remove(fd, at + 26, at + 40));
		EXPECT_EQ(1, ip_remove(fd, at - 14, at + 14));
		ASSERT_TRUE(HOLDS(fd, at - 25, at - 15, at + 15, at + 25));
		EXPECT_EQ(1, ip_add(fd, at - 50, at - 26, CONSET_FOREVER));
		EXPECT_EQ(1, ip_add(fd, at + 20, at + 50, CONSET_FOREVER));
		ASSERT_TRUE(HOLDS(fd, at - 50, at - 15, at + 15, at + 50));

		EXPECT_EQ(1, ip_add(fd, at - 14, at + 14, CONSET_FOREVER));
		ASSERT_TRUE(HOLDS(fd, at - 50, at + 50));
		EXPECT_EQ(1, ip_remove(fd, at, at));
		EXPECT_TRUE(HOLDS(fd, at - 50, at - 1, at + 1, at + 50));
		EXPECT_EQ(-ENOSPC, ip_remove(fd, at + 2, at + 2));
		close(fd);
	}
}

/* Whatever is refused, the set keeps within its capacity, and no other address changes. */
TEST_F(ip, a_small_set_refuses_only_near_its_capacity)
{
	const int fd = ip_create(4, variant->ttl_ns);
	struct ip_reference *ref = self->ref;
	int refusals = 0;

	for (int i = 0; i < 1000; i++) {
		struct ip_step step = reference_draw(ref, draw_code(ref, 50), 4);
		const int err = conset_ip_calls(fd, &step.call, 1, NULL);

		ASSERT_LE(info_of(fd).size, 4);
		if (!err) {
			ASSERT_EQ(reference_apply(ref, &step), step.call.result);
			ASSERT_TRUE(holds_reference(fd, ref, MAX_CELLS));
			continue;
		}
		refusals++;
		ASSERT_EQ(-ENOSPC, err);
		ASSERT_TRUE(holds_part_of(fd, ref, &step));
		/* Without deadlines an update needs one more range at most, and is whole. */
		if (!ref->expires) {
			ASSERT_TRUE(holds_reference(fd, ref, MAX_CELLS));
			ASSERT_EQ(4, info_of(fd).size);
			continue;
		}
		ASSERT_EQ(0, conset_clear(fd));
		memset(ref->ttls, 0, sizeof(ref->ttls));
	}
	EXPECT_GT(refusals, 20);
}

TEST_F(ip, a_batch_stops_at_a_bad_call)
{
	const struct conset_range good = range_of(V4(1), V4(2)), other = range_of(5, 6);
	const struct conset_range_call bad[] = {
		{ other },
		{ other, .code = UINT32_MAX },
		{ range_of(V4(6), V4(5)), .code = CONSET_OP_ADD },
		{ range_of(V6_CARRY, V6_CARRY - 1), .code = CONSET_OP_ADD },
		{ range_of(V4(2), V4(1)), .code = CONSET_OP_REMOVE },
		{ range_of(V4(2), V4(1)), .code = CONSET_OP_CONTAINS },
		{ good, 1, CONSET_OP_REMOVE },
		{ good, 1, CONSET_OP_CONTAINS },
	};

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		struct conset_range_call calls[] = {
			{ good, .code = CONSET_OP_ADD }, bad[i], { other, .code = CONSET_OP_ADD },
		};
		size_t done;

		EXPECT_EQ(-EINVAL, conset_ip_calls(self->fd, calls, 3, &done))
			TH_LOG("call %zu", i);
		EXPECT_EQ(1, done);
		EXPECT_TRUE(HOLDS(self->fd, V4(1), V4(2)));
	}
}

/* More than a page of a dump holds. */
TEST_F(ip, a_clear_gives_the_memory_back)
{
	static struct conset_range_call calls[CONSET_DUMP_MAX + 10];
	const uint64_t empty = info_of(self->fd).bytes;
	struct conset_timed_range *ranges;
	size_t count;

	for (size_t i = 0; i < ARRAY_SIZE(calls); i++) {
		const __uint128_t first = middles[i % 2] + (__uint128_t)i * 2;

		calls[i].range = range_of(first, first + 1);
		calls[i].code = CONSET_OP_ADD;
	}
	ASSERT_EQ(0, conset_ip_calls(self->fd, calls, ARRAY_SIZE(calls), NULL));
	ASSERT_EQ(0, conset_ip_dump(self->fd, &ranges, &count));
	ASSERT_EQ(ARRAY_SIZE(calls), count);
	for (size_t i = 0; i < count; i++)
		ASSERT_EQ(0, memcmp(&calls[i].range, &ranges[i / 2 + i % 2 * count / 2].range,
				    sizeof(calls[i].range)));
	free(ranges);
	EXPECT_GT(info_of(self->fd).bytes, 10 * empty);

	ASSERT_EQ(0, conset_clear(self->fd));
	EXPECT_TRUE(holds_reference(self->fd, self->ref, 1));
	EXPECT_TRUE(EVENTUALLY(is_as_small_as(self->fd, empty)));
}

TEST_F(ip, poll_reports_a_set_that_is_not_empty)
{
	static const __uint128_t addresses[] = { 0, V4_FIRST, V4_LAST, V6_LAST };
	struct pollfd readable = { self->fd, POLLIN };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(addresses); i++) {
		const int fd = i % 2 ? conset_create_like(self->fd) : self->fd;
		const pid_t poller = SPAWN_ASLEEP(poll(&readable, 1, -1));

		ASSERT_EQ(1, ip_add(fd, addresses[i / 2], addresses[i / 2], 0));
		ASSERT_EQ(0, i % 2 ? conset_replace(self->fd, fd) : 0);
		EXPECT_EQ(1, reap(poller));
		EXPECT_EQ(1, poll(&readable, 1, 0));
		ASSERT_EQ(1, ip_remove(self->fd, addresses[i / 2], addresses[i / 2]));
		EXPECT_EQ(0, poll(&readable, 1, 0));
	}
}

TEST_F(ip, a_replace_brings_both_families_and_is_counted)
{
	const int source = conset_create_like(self->fd);

	EXPECT_EQ(CONSET_TYPE_IP, info_of(source).type);
	EXPECT_EQ(variant->ttl_ns, info_of(source).ttl_ns);
	ASSERT_EQ(2, ip_add(self->fd, 0, V6_LAST, 0) + ip_add(self->fd, V4_FIRST, V4_LAST, 0));
	for (uint64_t round = 0; round < 3; round++) {
		EXPECT_EQ(round, info_of(self->fd).generation);
		EXPECT_EQ(round, info_of(source).generation);
		memset(self->ref->ttls, 0, sizeof(self->ref->ttls));
		ASSERT_TRUE(holds_reference(source, self->ref, 1));
		ASSERT_TRUE(batch_matches(source, self->ref, MOST_CALLS, 60, 2));
		ASSERT_EQ(0, conset_replace(self->fd, source));
		ASSERT_TRUE(holds_reference(self->fd, self->ref, 3));
		ASSERT_TRUE(batch_matches(self->fd, self->ref, MOST_CALLS, 50, 2));
	}
}

TEST_F(ip, only_a_set_made_like_it_replaces_it)
{
	const int others[] = {
		conset_create("tree", 1), ip_create(1, 0), ip_create(1, NS_PER_HOUR), self->fd,
	};

	ASSERT_EQ(1, ip_add(self->fd, 1, 2, 0));
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		EXPECT_EQ(-EINVAL, conset_replace(self->fd, others[i]));
		EXPECT_EQ(-EINVAL, conset_replace(others[i], self->fd));
	}
	EXPECT_TRUE(HOLDS(self->fd, 1, 2));
	EXPECT_EQ(0, info_of(self->fd).generation);
}

/* errno_test makes the calls of an ip set on the other types. */
TEST_F(ip, calls_for_other_types_change_nothing)
{
	struct conset_pair pair;
	uint64_t key, cursor = 0;
	size_t count;

	ASSERT_EQ(2, ip_add(self->fd, 0, 9, 0) + ip_add(self->fd, V4(0), V4(9), 0));
	EXPECT_EQ(-EOPNOTSUPP, conset_add(self->fd, 20));
	EXPECT_EQ(-EOPNOTSUPP, conset_remove(self->fd, 9));
	EXPECT_EQ(-EOPNOTSUPP, conset_contains(self->fd, 9));
	EXPECT_EQ(-EOPNOTSUPP, conset_next(self->fd, 0, &key));
	EXPECT_EQ(-EOPNOTSUPP, conset_remove_ge(self->fd, 0, &key));
	EXPECT_EQ(-EOPNOTSUPP, conset_remove_ge_wait(self->fd, 0, &key, CONSET_FOREVER));
	EXPECT_EQ(-EOPNOTSUPP, conset_dump_page(self->fd, &cursor, &key, 1, &count));
	EXPECT_EQ(-EOPNOTSUPP, conset_map_dump_page(self->fd, &cursor, &pair, 1, &count));
	for (uint32_t code = CONSET_OP_ADD; code <= CONSET_OP_ERASE_IF_EQUAL; code++) {
		struct conset_call calls[] = { { 9, .code = code }, { 9, .code = code } };
		struct conset_op ops[] = { { 9, code }, { 9, code } };

		EXPECT_EQ(-EOPNOTSUPP, conset_call(self->fd, calls, 0));
		EXPECT_EQ(-EOPNOTSUPP, conset_calls(self->fd, calls, 2, NULL));
		if (code <= CONSET_OP_REMOVE_GE)
			EXPECT_EQ(-EOPNOTSUPP, conset_batch(self->fd, ops, 2, NULL));
	}
	EXPECT_TRUE(HOLDS(self->fd, V4(0), V4(9), 0, 9));
}

TEST_F(names, a_name_tells_its_type_and_its_time_to_live)
{
	static const struct conset_spec specs[] = {
		{ CONSET_TYPE_IP, "tree", 7 },
		{ CONSET_TYPE_IP, "tree", 8, CONSET_TTL_MAX },
		{ CONSET_TYPE_SET, "hash", 9, CONSET_FOREVER },
	};
	struct conset_entry listed[ARRAY_SIZE(specs)];
	struct conset_list list = { PREFIX, (uintptr_t)listed, .room = ARRAY_SIZE(specs) };

	for (size_t i = 0; i < ARRAY_SIZE(specs); i++) {
		struct conset_spec spec = specs[i];

		spec.algo = NULL;
		ASSERT_EQ(0, closed(conset_create_named_from(numbered(i), &spec, 0600, -1, -1)));
	}
	ASSERT_GE(raw(self->bare, CONSET_IOC_LIST, &list), 0);
	ASSERT_EQ(ARRAY_SIZE(specs), list.count);
	for (size_t i = 0; i < ARRAY_SIZE(specs); i++) {
		const struct conset_info info = info_of(conset_open(numbered(i), O_RDONLY));
		struct conset_entry entry = listed[i];

		ASSERT_EQ(0, raw(self->bare, CONSET_IOC_STAT, &entry));
		EXPECT_TRUE(entry.type == listed[i].type && entry.ttl_ns == listed[i].ttl_ns);
		EXPECT_STREQ(specs[i].algo, entry.algo);
		EXPECT_TRUE(entry.type == specs[i].type && info.type == specs[i].type);
		EXPECT_TRUE(entry.ttl_ns == specs[i].ttl_ns && info.ttl_ns == specs[i].ttl_ns);
		EXPECT_EQ(specs[i].ttl_ns ? CONSET_EXPIRES : 0, entry.flags);
		EXPECT_EQ(specs[i].capacity, entry.capacity);
	}
}

TEST_HARNESS_MAIN
