// SPDX-License-Identifier: GPL-2.0
/* Processes that race on one set, or die in the middle of a call. */
#include <signal.h>
#include <sys/time.h>

#include "fixture.h"

#define NR_RACERS 4
#define KILLED (128 + SIGKILL)

struct race {
	int fd;
	atomic_int ready;
	atomic_long added, removed, refused;
};

static bool run_race(struct race *race, int (*racer)(struct race *race, int index))
{
	pid_t pids[NR_RACERS];
	bool ok = true;

	for (int i = 0; i < NR_RACERS; i++) {
		pids[i] = fork_child();
		if (pids[i])
			continue;
		pin(i);
		race->ready++;
		_exit(EVENTUALLY(race->ready == NR_RACERS) ? racer(race, i) : 1);
	}
	for (int i = 0; i < NR_RACERS; i++)
		ok &= !reap(pids[i]);
	return ok;
}

static struct race *new_race(int fd)
{
	struct race *race = shared_memory(sizeof(*race));

	race->fd = fd;
	return race;
}

static int flip_one_key(struct race *race, int index)
{
	struct conset_op ops[64];

	for (int round = 0; round < 150; round++) {
		for (int i = 0; i < 64; i++)
			ops[i] = (struct conset_op){ 7, CONSET_OP_ADD + (i + index) % 2 };
		if (conset_batch(race->fd, ops, 64, NULL))
			return 1;
		for (int i = 0; i < 64; i++)
			*(ops[i].code == CONSET_OP_ADD ? &race->added : &race->removed) +=
				ops[i].result;
	}
	return 0;
}

TEST_F(set, adds_and_removes_of_one_key_alternate)
{
	struct race *race = new_race(self->fd);

	ASSERT_TRUE(run_race(race, flip_one_key));
	EXPECT_GT((long)race->removed, 0);
	EXPECT_EQ(race->added - race->removed, conset_contains(self->fd, 7));
	EXPECT_EQ(race->added - race->removed, info_of(self->fd).size);
}

static int add_all(struct race *race, int index)
{
	for (int key = 999; key >= 0; key--) {
		const int ret = conset_add(race->fd, key);

		race->added += ret == 1;
		race->refused += ret == -ENOSPC;
	}
	return 0;
}

static int remove_all(struct race *race, int index)
{
	for (int key = 0; key < 1000; key++)
		race->removed += conset_remove(race->fd, key);
	return 0;
}

TEST_F(set, each_key_has_one_winner)
{
	struct race *adding = new_race(self->fd), *removing = new_race(self->fd);

	ASSERT_TRUE(run_race(adding, add_all));
	EXPECT_EQ(1000, (long)adding->added);
	EXPECT_TRUE(holds_filled(self->fd, 1000, 1));
	ASSERT_TRUE(run_race(removing, remove_all));
	EXPECT_EQ(1000, (long)removing->removed);
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
}

TEST_F(set, racers_fill_the_capacity_exactly)
{
	struct race *race = new_race(conset_create(self->algo.name, 100));

	ASSERT_TRUE(run_race(race, add_all));
	EXPECT_EQ(100, (long)race->added);
	EXPECT_GT((long)race->refused, 0);
	EXPECT_EQ(100, info_of(race->fd).size);
}

static int create_on_the_file(struct race *race, int index)
{
	const int err = raw(race->fd, CONSET_IOC_CREATE, &(struct conset_create){ 0 });

	race->added += !err;
	return (err && err != -EBUSY) || conset_add(race->fd, index) != 1;
}

TEST_F(set, a_file_gets_one_set)
{
	struct race *race = new_race(conset_open_device(O_RDWR));

	ASSERT_TRUE(run_race(race, create_on_the_file));
	EXPECT_EQ(1, (long)race->added);
	EXPECT_TRUE(holds_filled(race->fd, NR_RACERS, 1));
}

/* Whether a dump, in pages of @room, shows each even key below 128 once. */
static bool dumps_even_keys(int fd, size_t room)
{
	uint64_t keys[128], cursor = 0, seen = 0;
	size_t count;
	int more;

	do {
		more = conset_dump_page(fd, &cursor, keys, room, &count);
		for (size_t i = 0; i < count; i++) {
			const uint64_t bit = keys[i] % 2 ? 0 : 1ULL << keys[i] / 2 % 64;

			if (keys[i] >= 128 || seen & bit)
				return false;
			seen |= bit;
		}
	} while (more > 0);
	return !more && seen == UINT64_MAX;
}

TEST_F(set, keys_that_stay_are_seen_through_churn)
{
	pid_t churner;

	ASSERT_EQ(0, fill(self->fd, 64, 2));
	pin(1);
	churner = SPAWN(churn(self->fd, 128, 1));
	pin(0);
	for (uint64_t round = 0; round < 400; round++) {
		const uint64_t odd = round % 63 * 2 + 1;
		uint64_t next = odd;

		ASSERT_TRUE(dumps_even_keys(self->fd, 5 + round % 100));
		ASSERT_EQ(1, conset_contains(self->fd, odd + 1));
		ASSERT_EQ(self->has_next ? 1 : -EOPNOTSUPP, conset_next(self->fd, odd, &next));
		ASSERT_LE(next - odd, 1);
	}
	EXPECT_EQ(KILLED, kill_and_reap(churner));
}

/* Adds of ascending keys, which on a list take long enough to be interrupted. */
static struct conset_op *long_batch(void)
{
	struct conset_op *ops = shared_memory(CONSET_BATCH_MAX * sizeof(*ops));

	for (int i = 0; i < CONSET_BATCH_MAX; i++)
		ops[i] = (struct conset_op){ .key = i, .code = CONSET_OP_ADD };
	return ops;
}

static size_t count_results(const struct conset_op *ops)
{
	size_t count = 0;

	while (count < CONSET_BATCH_MAX && ops[count].result)
		count++;
	return count;
}

/* A fast set can finish before the signal, so the next two tests retry until it is cut short. */
TEST_F(set, a_client_is_killed_in_mid_batch)
{
	size_t done = CONSET_BATCH_MAX;

	for (int tries = 0; tries < 100 && done == CONSET_BATCH_MAX; tries++) {
		struct conset_op *ops = long_batch();
		pid_t client;

		ASSERT_EQ(0, conset_clear(self->fd));
		client = SPAWN(conset_batch(self->fd, ops, CONSET_BATCH_MAX, NULL));
		ASSERT_TRUE(EVENTUALLY(__atomic_load_n(&ops[40].result, __ATOMIC_RELAXED)));
		kill_and_reap(client);
		done = count_results(ops);
		ASSERT_TRUE(holds_filled(self->fd, done, 1));
	}
	ASSERT_LT(done, CONSET_BATCH_MAX);
	EXPECT_EQ(1, conset_add(self->fd, done));
}

TEST_F(set, a_signal_stops_a_batch)
{
	const struct itimerval often = { { 0, 2000 }, { 0, 2000 } }, never = { 0 };
	size_t done;
	int err = 0;

	catch_signal(SIGALRM);
	for (int tries = 0; tries < 100 && !err; tries++) {
		struct conset_op *ops = long_batch();

		ASSERT_EQ(0, conset_clear(self->fd));
		setitimer(ITIMER_REAL, &often, NULL);
		err = conset_batch(self->fd, ops, CONSET_BATCH_MAX, &done);
		setitimer(ITIMER_REAL, &never, NULL);
		ASSERT_EQ(done, count_results(ops));
		ASSERT_TRUE(holds_filled(self->fd, done, 1));
	}
	EXPECT_EQ(-EINTR, err);
}

TEST_HARNESS_MAIN
