// SPDX-License-Identifier: GPL-2.0
/* What only a map does: overwrites, alone and in races with a structure that changes. */
#include <signal.h>

#define ONLY_MAPS
#include "named.h"

#define KILLED (128 + SIGKILL)

TEST_F(set, a_dump_pages_through_every_pair_once)
{
	static const size_t rooms[] = { 1, 2, 7, NR_EDGE_KEYS - 1, NR_EDGE_KEYS, NR_EDGE_KEYS + 1 };
	struct conset_pair pairs[3 * NR_EDGE_KEYS];

	for (int i = 0; i < NR_EDGE_KEYS; i++)
		ASSERT_EQ(0, conset_map_store(self->fd, edge_key(i), ~(uint64_t)i, NULL));
	for (size_t r = 0; r < ARRAY_SIZE(rooms); r++) {
		bool seen[NR_EDGE_KEYS] = { 0 };
		size_t total = 0, count;
		uint64_t cursor = 0;

		for (int more = 1; more; total += count) {
			ASSERT_LE(total, NR_EDGE_KEYS);
			more = conset_map_dump_page(self->fd, &cursor, pairs + total, rooms[r],
						    &count);
			ASSERT_TRUE(more >= 0 && count <= rooms[r]);
		}
		ASSERT_EQ(NR_EDGE_KEYS, total);
		for (size_t i = 0; i < total; i++) {
			const uint64_t n = ~pairs[i].value;

			ASSERT_TRUE(n < NR_EDGE_KEYS && !seen[n] && (n == i || !self->has_next));
			ASSERT_EQ(edge_key(n), pairs[i].key);
			seen[n] = true;
		}
	}
}

TEST_F(set, a_cleared_map_forgets_its_values_and_frees_its_memory)
{
	const uint64_t count = CONSET_DUMP_MAX + 100, empty = info_of(self->fd).bytes;
	uint64_t expected = value_for(3);

	/* Counted on two CPUs, an empty hash may seem to have keys, and keep a larger table. */
	pin(0);
	ASSERT_EQ(0, fill(self->fd, count, 3));
	EXPECT_TRUE(holds_filled(self->fd, count, 3));
	EXPECT_GE(info_of(self->fd).bytes, empty + count * sizeof(struct conset_pair));

	ASSERT_EQ(0, conset_clear(self->fd));
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
	EXPECT_TRUE(EVENTUALLY(info_of(self->fd).bytes == empty));
	EXPECT_EQ(-ENOKEY, conset_map_cmpxchg(self->fd, 3, &expected, 1));
}

TEST_F(set, a_full_map_still_takes_new_values)
{
	const int fd = conset_map_create(self->algo.name, 50);

	ASSERT_EQ(0, fill(fd, 50, 1));
	for (uint64_t round = 0; round < 200; round++) {
		const uint64_t key = round % 50;
		struct conset_call calls[] = {
			{ .code = CONSET_OP_STORE, .key = key, .value = value_for(key) },
			{ .code = CONSET_OP_STORE, .key = 50 },
		};
		uint64_t value = 0;
		size_t done;

		pin(round / 25);
		ASSERT_EQ(0, conset_map_insert(fd, key, 1, &value));
		ASSERT_EQ(1, conset_map_cmpxchg(fd, key, &value, 2));
		ASSERT_EQ(1, conset_map_store(fd, key, 3, &value));
		ASSERT_EQ(2, value);
		ASSERT_EQ(-ENOSPC, conset_map_insert(fd, 50, 1, NULL));
		ASSERT_EQ(-ENOSPC, conset_map_store(fd, 50, 1, NULL));
		ASSERT_EQ(-ENOKEY, conset_map_cmpxchg(fd, 50, &value, 1));
		ASSERT_EQ(-ENOSPC, conset_calls(fd, calls, 2, &done));
		ASSERT_EQ(1, done);
	}
	EXPECT_TRUE(holds_filled(fd, 50, 1));
}

/* Makes every kind of update, on keys enough to overfill the map. */
static int update_at_random(int fd, uint64_t seed)
{
	for (int i = 0; i < 4000; i++) {
		struct conset_call call = {
			.code = CONSET_OP_INSERT + random_below(&seed, 5),
			.key = random_below(&seed, 100),
		};
		int ret;

		if (call.code <= CONSET_OP_CMPXCHG)
			call.value = value_for(call.key);
		if (call.code == CONSET_OP_CMPXCHG || call.code == CONSET_OP_ERASE_IF_EQUAL)
			call.expected = value_for(call.key) + random_below(&seed, 2);
		ret = conset_call(fd, &call, 0);
		if (ret < 0 && (ret != -ENOSPC || call.code > CONSET_OP_STORE))
			return 1;
	}
	return 0;
}

/* Key 1000 is always present, so no store of it needs room. */
static int overwrite_for_ever(int fd)
{
	while (conset_map_store(fd, 1000, value_for(1000), NULL) == 1)
		;
	return 1;
}

TEST_F(set, racing_updates_of_a_full_map_lose_no_capacity)
{
	const int fd = conset_map_create(self->algo.name, 50);
	pid_t updaters[3], overwriter;

	ASSERT_EQ(1, any_add(fd, 1000));
	overwriter = SPAWN(overwrite_for_ever(fd));
	for (size_t i = 0; i < ARRAY_SIZE(updaters); i++)
		updaters[i] = SPAWN((pin(i), update_at_random(fd, i)));
	for (size_t i = 0; i < ARRAY_SIZE(updaters); i++)
		EXPECT_EQ(0, reap(updaters[i]));
	EXPECT_EQ(KILLED, kill_and_reap(overwriter));
	EXPECT_TRUE(counts_exactly(fd));
}

/* Counters are at the multiples of SPACING. The keys between them come and go. */
#define NR_COUNTERS 32
#define SPACING 64
#define NR_WAVES 12
#define NR_INCREMENTERS 3

struct counting {
	atomic_bool stop;
	atomic_int waves;
	atomic_ulong increments[NR_COUNTERS];
};

/* Fills the gaps between the counters and empties them, so that the counters keep moving. */
static int make_waves(int fd, struct counting *counting)
{
	static struct conset_op ops[NR_COUNTERS * (SPACING - 1)];

	for (int half = 0; !counting->stop; counting->waves = ++half / 2) {
		for (size_t i = 0; i < ARRAY_SIZE(ops); i++) {
			ops[i].code = half % 2 ? CONSET_OP_REMOVE : CONSET_OP_ADD;
			ops[i].key = i % NR_COUNTERS * SPACING + i / NR_COUNTERS + 1;
		}
		if (any_batch(fd, ops, ARRAY_SIZE(ops), NULL))
			return 1;
		/* A hash table is resized by a worker, which needs a turn on a CPU. */
		usleep(1000);
	}
	return 0;
}

/* A failed cmpxchg returns the value that it found, which is the next round's guess. */
static int increment(int fd, struct counting *counting)
{
	struct conset_call calls[NR_COUNTERS];
	uint64_t guesses[NR_COUNTERS] = { 0 };

	while (!counting->stop) {
		for (uint64_t i = 0; i < NR_COUNTERS; i++)
			calls[i] = (struct conset_call){
				.code = CONSET_OP_CMPXCHG,
				.key = i * SPACING,
				.expected = guesses[i],
				.value = guesses[i] + 1,
			};
		if (conset_calls(fd, calls, NR_COUNTERS, NULL))
			return 1;
		for (int i = 0; i < NR_COUNTERS; i++) {
			const bool changed = calls[i].result & CONSET_CHANGED;

			if (!(calls[i].result & CONSET_FOUND) || calls[i].value < guesses[i])
				return 2;
			counting->increments[i] += changed;
			guesses[i] = calls[i].value + changed;
		}
	}
	return 0;
}

static void read_counters(int fd, uint64_t values[static NR_COUNTERS])
{
	for (uint64_t i = 0; i < NR_COUNTERS; i++)
		if (conset_map_lookup(fd, i * SPACING, &values[i]) != 1)
			abort();
}

/* Whether a dump shows each counter once, with a value that it had during the dump. */
static bool dump_is_current(int fd, size_t room)
{
	uint64_t before[NR_COUNTERS], dumped[NR_COUNTERS], after[NR_COUNTERS], cursor = 0;
	int times_seen[NR_COUNTERS] = { 0 }, more;
	struct conset_pair pairs[room];
	size_t count;

	read_counters(fd, before);
	do {
		more = conset_map_dump_page(fd, &cursor, pairs, room, &count);
		for (const struct conset_pair *pair = pairs; pair < pairs + count; pair++) {
			const uint64_t counter = pair->key / SPACING;
			const bool is_counter = pair->key % SPACING == 0;

			if (counter >= NR_COUNTERS ||
			    (!is_counter && pair->value != value_for(pair->key)))
				return false;
			times_seen[counter] += is_counter;
			if (is_counter)
				dumped[counter] = pair->value;
		}
	} while (more > 0);
	read_counters(fd, after);

	for (int i = 0; i < NR_COUNTERS; i++)
		if (times_seen[i] != 1 || dumped[i] < before[i] || dumped[i] > after[i])
			return false;
	return !more;
}

TEST_F(set, counters_lose_nothing_and_dump_truly_while_the_map_grows_and_drains)
{
	struct counting *counting = shared_memory(sizeof(*counting));
	pid_t children[NR_INCREMENTERS + 1];
	uint64_t values[NR_COUNTERS];

	for (uint64_t i = 0; i < NR_COUNTERS; i++)
		ASSERT_EQ(1, conset_map_insert(self->fd, i * SPACING, 0, NULL));
	for (int i = 0; i < NR_INCREMENTERS; i++)
		children[i] = SPAWN((pin(i), increment(self->fd, counting)));
	children[NR_INCREMENTERS] = SPAWN((pin(1), make_waves(self->fd, counting)));
	for (int round = 0; counting->waves < NR_WAVES || counting->increments[0] < 1000; round++)
		ASSERT_TRUE(dump_is_current(self->fd, 5 + round % 300));

	counting->stop = true;
	for (size_t i = 0; i < ARRAY_SIZE(children); i++)
		EXPECT_EQ(0, reap(children[i]));
	read_counters(self->fd, values);
	for (int i = 0; i < NR_COUNTERS; i++)
		EXPECT_EQ((uint64_t)counting->increments[i], values[i]);
}

TEST_F(set, a_replace_brings_the_values_of_the_source)
{
	const int source = conset_create_reseeded(self->fd);

	EXPECT_EQ(CONSET_TYPE_MAP, info_of(source).type);
	for (uint64_t key = 0; key < 100; key++)
		ASSERT_EQ(0, conset_map_store(self->fd, key, key, NULL));
	ASSERT_EQ(0, fill(source, 70, 2));
	ASSERT_EQ(0, conset_replace(self->fd, source));
	EXPECT_TRUE(holds_filled(self->fd, 70, 2));
}

TEST_F(set, a_set_and_a_map_cannot_replace_each_other)
{
	const int map = conset_map_create(self->algo.name, 100);
	const int set = conset_create(self->algo.name, 100);

	ASSERT_EQ(0, fill(map, 3, 1) ?: fill(set, 4, 1));
	EXPECT_EQ(-EINVAL, conset_replace(map, set));
	EXPECT_EQ(-EINVAL, conset_replace(set, map));
	EXPECT_TRUE(holds_filled(map, 3, 1) && holds_filled(set, 4, 1));
	EXPECT_EQ(CONSET_TYPE_MAP, info_of(map).type);
	EXPECT_EQ(CONSET_TYPE_SET, info_of(set).type);
}

TEST_F(names, a_name_tells_its_type_and_keeps_its_values)
{
	static const enum conset_type types[] = { CONSET_TYPE_MAP, CONSET_TYPE_SET };
	const int map = conset_map_create_named(numbered(0), NULL, 0, 0600, -1, -1);
	struct conset_entry entry, listed[2];
	struct conset_list list = { PREFIX, (uintptr_t)listed, .room = 2 };

	ASSERT_EQ(0, fill(map, 3, 1) ?: closed(map));
	EXPECT_EQ(-EEXIST, create(numbered(0), 0600));
	ASSERT_EQ(0, fill(create(numbered(1), 0600), 3, 1));
	ASSERT_GE(raw(self->bare, CONSET_IOC_LIST, &list), 0);
	ASSERT_EQ(2, list.count);
	for (int i = 0; i < 2; i++) {
		const int fd = conset_open(numbered(i), O_RDONLY);

		ASSERT_EQ(0, conset_stat(numbered(i), &entry));
		EXPECT_EQ(types[i], entry.type);
		EXPECT_EQ(types[i], listed[i].type);
		EXPECT_EQ(types[i], info_of(fd).type);
		EXPECT_EQ(3, entry.size);
		EXPECT_TRUE(holds_filled(fd, 3, 1));
	}
	EXPECT_EQ(-EOPNOTSUPP, conset_map_create_named(NAME, "lazy", 0, 0600, -1, -1));
	EXPECT_EQ(-ESRCH, conset_stat(NAME, &entry));
}

TEST_HARNESS_MAIN
