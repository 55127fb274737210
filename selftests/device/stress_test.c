// SPDX-License-Identifier: GPL-2.0
/* Churn, while clients die, CPUs go away and readers stall. */
#include <signal.h>

#include "fixture.h"

#define KILLED (128 + SIGKILL)
#define SECOND_CPU "/sys/devices/system/cpu/cpu1/online"

/* Removes the odd keys that churn() left, and checks that exactly the even keys remain. */
static bool even_keys_remain(int fd, uint64_t count)
{
	for (uint64_t key = 1; key < 2 * count; key += 2)
		conset_remove(fd, key);
	return holds_filled(fd, count, 2);
}

/* Fills and clears the set, a workload under which every algorithm keeps retiring nodes. */
static int fill_and_clear(int fd)
{
	int err = 0;

	for (uint64_t step = 1; !err; step++)
		err = fill(fd, 1000, step) ?: conset_clear(fd);
	return -err;
}

TEST_F(set, clients_are_killed_at_random)
{
	uint64_t random = 1;
	pid_t clients[3];

	ASSERT_EQ(0, fill(self->fd, 100, 2));
	for (int i = 0; i < 3; i++)
		clients[i] = SPAWN(churn(self->fd, 200, i));
	for (int round = 0; round < 40; round++) {
		pid_t *victim = &clients[random_below(&random, 3)];

		usleep(random_below(&random, 5000));
		ASSERT_EQ(KILLED, kill_and_reap(*victim));
		/* Some victims hold the last reference to a set when they die. */
		*victim = SPAWN(round % 3 ? churn(self->fd, 200, random) :
					    fill_and_clear(conset_create(self->algo.name, 0)));
	}
	for (int i = 0; i < 3; i++)
		EXPECT_EQ(KILLED, kill_and_reap(clients[i]));
	EXPECT_TRUE(even_keys_remain(self->fd, 100));
}

TEST_F(set, a_cpu_goes_offline_with_retired_nodes)
{
	const int fd = conset_create(self->algo.name, 1000);
	pid_t client;

	NEED_DISPOSABLE_MACHINE();
	pin(1);
	client = SPAWN(fill_and_clear(fd));
	pin(0);
	ASSERT_TRUE(EVENTUALLY(is_counted(&self->algo) ? info_of(fd).size : info_of(fd).retired));
	ASSERT_TRUE(write_file(SECOND_CPU, "0"));
	EXPECT_EQ(KILLED, kill_and_reap(client));

	EXPECT_EQ(0, conset_clear(fd));
	EXPECT_TRUE(EVENTUALLY(!info_of(fd).retired));
	/* The quota that the offline CPU had cached must be usable too. */
	EXPECT_EQ(0, fill(fd, 1000, 1));
	EXPECT_TRUE(holds_filled(fd, 1000, 1));
	ASSERT_TRUE(write_file(SECOND_CPU, "1"));
}

/* The most retired nodes that the set has while a reader stalls, for two seconds. */
static uint64_t retired_during_stall(int fd)
{
	const pid_t reader = SPAWN((pin(1), !write_file(RUN_IN_KERNEL, "stall lazy")));
	uint64_t most = 0;

	while (!waitpid(reader, NULL, WNOHANG)) {
		const uint64_t retired = info_of(fd).retired;

		most = retired > most ? retired : most;
		usleep(5000);
	}
	return most;
}

TEST_F(set, memory_is_bounded_beside_a_stalled_reader)
{
	const long usual = read_number(BACKLOG_KB, ""), limit = 16384;
	uint64_t most;
	pid_t client;
	int fd;

	NEED_RETIRED_NODES();
	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(load_test_module());
	ASSERT_TRUE(write_file(BACKLOG_KB, "%ld", limit / 1024));
	fd = conset_create(self->algo.name, 0);
	ASSERT_TRUE(write_file(BACKLOG_KB, "%ld", usual));

	pin(0);
	client = SPAWN(fill_and_clear(fd));
	/* On a busy host, one stall may pass before the client has built up a backlog. */
	EXPECT_TRUE(EVENTUALLY((most = retired_during_stall(fd)) >=
			       limit / 2 / self->algo.node_size));
	EXPECT_EQ(KILLED, kill_and_reap(client));
	EXPECT_TRUE(unload_test_module());

	/* Removes are never throttled, so allow for the set's own nodes and for the worker's. */
	EXPECT_LE(most, 2 * limit / self->algo.node_size + 1000);
	EXPECT_TRUE(EVENTUALLY(!info_of(fd).retired));
}

TEST_HARNESS_MAIN
