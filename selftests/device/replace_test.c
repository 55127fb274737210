// SPDX-License-Identifier: GPL-2.0
/* Replacing a set's keys, alone and while other calls run on the target and the source. */
#include <poll.h>
#include <sched.h>

#define WITH_MAPS
#include "fixture.h"

#define NR_ROUNDS 8

TEST_F(set, the_keys_move)
{
	const int fd = any_create(self->type, self->algo.name, 200);
	const int source = conset_create_like(fd);

	EXPECT_STREQ(self->algo.name, info_of(source).algo);
	ASSERT_EQ(0, fill(fd, 200, 3));
	ASSERT_EQ(0, fill(source, 150, 2));
	ASSERT_EQ(0, conset_replace(fd, source));
	EXPECT_TRUE(holds_filled(fd, 150, 2));
	EXPECT_TRUE(holds_filled(source, 0, 1));
	EXPECT_TRUE(counts_exactly(fd));

	ASSERT_EQ(0, conset_replace(fd, source));
	EXPECT_TRUE(counts_exactly(source));
	close(source);
	EXPECT_TRUE(holds_filled(fd, 0, 1));
}

static int create_like_with(int flags, int model)
{
	const int fd = conset_open_device(flags);

	return raw(fd, CONSET_IOC_CREATE_LIKE, &(struct conset_other){ model }) ?: fd;
}

TEST_F(set, a_refusal_changes_nothing)
{
	const int source = conset_create_like(self->fd), bare = conset_open_device(O_RDWR);
	const int unlike = any_create(self->type, self->algo.name, 0);
	const struct {
		int fd, err;
	} others[] = {
		{ -1, -EBADF },
		{ 1000, -EBADF },
		{ open(CONSET_DEVICE, O_PATH), -EBADF },
		{ conset_open_device(O_RDONLY), -EBADF },
		{ open("/dev/null", O_RDWR), -EINVAL },
		{ bare, -ENXIO },
	};

	ASSERT_EQ(0, fill(self->fd, 3, 1) ?: fill(source, 4, 1) ?: fill(unlike, 5, 1));
	for (size_t i = 0; i < ARRAY_SIZE(others); i++) {
		EXPECT_EQ(others[i].err, conset_replace(self->fd, others[i].fd));
		EXPECT_EQ(others[i].err, conset_create_like(others[i].fd));
	}
	EXPECT_EQ(-EINVAL, conset_replace(self->fd, self->fd));
	EXPECT_EQ(-EINVAL, conset_replace(self->fd, dup(self->fd)));
	EXPECT_EQ(-EINVAL, conset_replace(self->fd, unlike));
	EXPECT_EQ(-ENXIO, conset_replace(bare, source));
	EXPECT_EQ(-EBADF, conset_replace(self->fd, create_like_with(O_WRONLY, self->fd)));
	EXPECT_EQ(-EBADF, create_like_with(O_RDONLY, self->fd));
	EXPECT_EQ(-EBUSY, raw(source, CONSET_IOC_CREATE_LIKE, &(struct conset_other){ self->fd }));
	EXPECT_TRUE(holds_filled(self->fd, 3, 1));
	EXPECT_TRUE(holds_filled(source, 4, 1));
	EXPECT_TRUE(holds_filled(unlike, 5, 1));
}

/* The even keys below 2 * NR_LASTING are in every version of the set. */
#define NR_LASTING 60ULL

static bool dump_has_lasting_keys(int fd)
{
	uint64_t cursor = 0, keys[7], seen = 0;
	size_t count;
	int more;

	do {
		more = any_dump_page(fd, &cursor, keys, ARRAY_SIZE(keys), &count);
		for (size_t i = 0; i < count; i++) {
			const uint64_t bit = keys[i] % 2 ? 0 : 1ULL << keys[i] / 2;

			if (seen & bit)
				return false;
			seen |= bit;
		}
	} while (more > 0);
	return !more && seen == (1ULL << NR_LASTING) - 1;
}

static int watch_lasting_keys(int fd, bool has_next, atomic_int *looks)
{
	for (uint64_t key = 0, found;; key = (key + 2) % (2 * NR_LASTING)) {
		if (any_contains(fd, key) != 1)
			return 1;
		if (has_next && (any_next(fd, key, &found) != 1 || found != key))
			return 2;
		if (!dump_has_lasting_keys(fd))
			return 3;
		++*looks;
	}
}

TEST_F(set, a_key_in_both_is_never_missing)
{
	const int fd = any_create(self->type, self->algo.name, 300);
	const int source = conset_create_like(fd);
	atomic_int *looks = shared_memory(sizeof(*looks));
	pid_t children[3];

	ASSERT_EQ(0, fill(fd, NR_LASTING, 2));
	children[0] = SPAWN((pin(0), watch_lasting_keys(fd, self->has_next, looks)));
	children[1] = SPAWN((pin(1), churn(fd, 2 * NR_LASTING, 1)));
	children[2] = SPAWN((pin(1), churn(source, 2 * NR_LASTING, 2)));
	ASSERT_TRUE(EVENTUALLY(*looks));
	for (int round = 0; round < NR_ROUNDS; round++) {
		ASSERT_EQ(0, fill(source, NR_LASTING, 2));
		ASSERT_EQ(0, conset_replace(fd, source));
	}
	for (size_t i = 0; i < ARRAY_SIZE(children); i++)
		EXPECT_EQ(128 + SIGKILL, kill_and_reap(children[i]));
	EXPECT_TRUE(counts_exactly(fd));
	EXPECT_TRUE(counts_exactly(source));
}

#define MAX_ADDS 50000
#define SCRATCH (1ULL << 32)	/* keys from here on come and go */

struct adder {
	atomic_bool stop;
	atomic_int added;
};

/* Adds 0, 1, 2 and so on. In between it retires nodes, so that its adds have to sleep. */
static int add_in_order(int fd, struct adder *adder)
{
	struct conset_op ops[128];

	for (int i = 0; i < 128; i++)
		ops[i] = (struct conset_op){ SCRATCH + i % 64, CONSET_OP_ADD + i / 64 };
	for (; !adder->stop && adder->added < MAX_ADDS; adder->added++)
		if (any_add(fd, adder->added) != 1 || any_batch(fd, ops, 128, NULL))
			return 1;
	return 0;
}

static void tally_keys(int fd, unsigned char *times_seen)
{
	uint64_t *keys;
	size_t count;

	if (any_dump(fd, &keys, &count))
		abort();
	for (size_t i = 0; i < count; i++)
		if (keys[i] < MAX_ADDS)
			times_seen[keys[i]]++;
	free(keys);
}

/* An add before a replace moves to the target. A later add stays for the next replace. */
TEST_F(set, no_add_to_the_source_is_lost)
{
	const int source = conset_create_like(self->fd);
	const long usual = read_number(BACKLOG_KB, "");
	struct adder *adder = shared_memory(sizeof(*adder));
	static unsigned char times_seen[MAX_ADDS];
	pid_t pid;

	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(write_file(BACKLOG_KB, "1"));
	pid = SPAWN(add_in_order(source, adder));
	for (int round = 0; round < NR_ROUNDS; round++) {
		const int before = adder->added;

		EXPECT_TRUE(EVENTUALLY(adder->added > before));
		EXPECT_EQ(0, conset_replace(self->fd, source));
		tally_keys(self->fd, times_seen);
	}
	adder->stop = true;
	write_file(BACKLOG_KB, "%ld", usual);
	ASSERT_EQ(0, reap(pid));
	tally_keys(source, times_seen);
	for (int key = 0; key < adder->added; key++)
		ASSERT_EQ(1, times_seen[key]);
}

enum { WATCHING, HOLDING, RELEASED };

/*
 * Holds up the freeing of nodes from the other CPU, since a slow adder would never outrun it.
 * Then moves to the adder's CPU, and returns whether the adder still sleeps.
 */
static bool takes_cpu_of_sleeper(pid_t adder)
{
	pin(0);
	if (!write_file(RUN_IN_KERNEL, "stall lazy"))
		return false;
	pin(1);
	return state_of(adder) == 'D';
}

/* Once the adder sleeps for memory, keeps it from its CPU until released, or for a second. */
static int hold_in_mid_add(pid_t adder, atomic_int *stage)
{
	uint64_t limit;

	if (sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ 1 }) ||
	    !EVENTUALLY(takes_cpu_of_sleeper(adder)))
		return 1;
	*stage = HOLDING;
	for (limit = now_ns() + NS_PER_SECOND; *stage != RELEASED && now_ns() < limit;)
		;
	return 0;
}

/* While the add sleeps, the source's contents move to the target. The add must not follow. */
TEST_F(set, a_sleeping_add_stays_with_its_set)
{
	const long usual = read_number(BACKLOG_KB, "");
	struct adder *adder = shared_memory(sizeof(*adder));
	atomic_int *stage = shared_memory(sizeof(*stage));
	pid_t pid, holder;
	uint64_t size;
	int source;

	NEED_RETIRED_NODES();
	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(load_test_module());
	ASSERT_TRUE(write_file(BACKLOG_KB, "1"));
	source = conset_create_like(self->fd);
	write_file(BACKLOG_KB, "%ld", usual);
	pin(0);
	pid = SPAWN((pin(1), add_in_order(source, adder)));
	holder = SPAWN(hold_in_mid_add(pid, stage));
	ASSERT_TRUE(EVENTUALLY(*stage == HOLDING));
	ASSERT_EQ(0, conset_replace(self->fd, source));
	size = info_of(self->fd).size;

	adder->stop = true;
	*stage = RELEASED;
	EXPECT_EQ(0, reap(holder));
	EXPECT_EQ(0, reap(pid));
	EXPECT_EQ(size, info_of(self->fd).size);
	EXPECT_TRUE(unload_test_module());
}

TEST_F(set, updates_race_on_both_sets)
{
	const int fd = any_create(self->type, self->algo.name, 500);
	const int source = conset_create_like(fd);
	const long usual = read_number(BACKLOG_KB, "");
	pid_t churners[2];

	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(write_file(BACKLOG_KB, "1"));
	churners[0] = SPAWN(churn(fd, 800, 1));
	churners[1] = SPAWN(churn(source, 800, 2));
	for (int round = 0; round < NR_ROUNDS; round++)
		EXPECT_EQ(0, conset_replace(fd, source));
	write_file(BACKLOG_KB, "%ld", usual);
	for (size_t i = 0; i < ARRAY_SIZE(churners); i++)
		EXPECT_EQ(128 + SIGKILL, kill_and_reap(churners[i]));
	EXPECT_TRUE(counts_exactly(fd));
	EXPECT_TRUE(counts_exactly(source));
}

/* Which fill() the set holds: 0 for none, 1 or 2 for its step, or -1 for anything else. */
static int version_of(int fd)
{
	if (holds_filled(fd, 0, 1))
		return 0;
	return holds_filled(fd, 20, 1) ? 1 : holds_filled(fd, 30, 2) ? 2 : -1;
}

TEST_F(set, two_replaces_cross)
{
	for (int round = 0; round < 3; round++) {
		const int a = any_create(self->type, self->algo.name, 50);
		const int b = conset_create_like(a);
		pid_t rival;
		int outcome;

		ASSERT_EQ(0, fill(a, 20, 1) ?: fill(b, 30, 2));
		rival = SPAWN(-conset_replace(b, a));
		EXPECT_EQ(0, conset_replace(a, b));
		EXPECT_EQ(0, reap(rival));

		/* The replaces ran in turn, or both emptied their sources before either went on. */
		outcome = 10 * version_of(a) + version_of(b);
		EXPECT_TRUE(outcome == 2 || outcome == 10 || outcome == 21)
			TH_LOG("outcome %d", outcome);
		EXPECT_TRUE(counts_exactly(a) && counts_exactly(b));
	}
}

static int take_in_time(int fd)
{
	const uint64_t began = now_ns();
	uint64_t key;

	return any_pop(fd, 0, UINT64_MAX, &key, 10 * NS_PER_SECOND) != 1 ||
	       now_ns() - began >= 10 * NS_PER_SECOND;
}

static int poll_in_time(int fd)
{
	const uint64_t began = now_ns();

	return poll(&(struct pollfd){ fd, POLLIN }, 1, 10000) != 1 ||
	       now_ns() - began >= 10 * NS_PER_SECOND;
}

TEST_F(set, waiters_wake)
{
	const int source = conset_create_like(self->fd), nr_waiters = self->has_remove_ge ? 3 : 1;
	pid_t waiters[3];

	for (int i = 0; i < nr_waiters; i++) {
		waiters[i] = SPAWN(i ? take_in_time(self->fd) : poll_in_time(self->fd));
		ASSERT_TRUE(EVENTUALLY(is_asleep(waiters[i])));
	}
	ASSERT_EQ(0, fill(source, 3, 1));
	ASSERT_EQ(0, conset_replace(self->fd, source));
	for (int i = 0; i < nr_waiters; i++)
		EXPECT_EQ(0, reap(waiters[i]));
	EXPECT_EQ(4 - nr_waiters, info_of(self->fd).size);
}

TEST_HARNESS_MAIN
