// SPDX-License-Identifier: GPL-2.0
/* The longest batch on the longest list must yield its CPU, or the kernel's watchdogs fire. */
#include <signal.h>
#include <sys/param.h>

#include "fixture.h"

#define STALL_TIMEOUT "/sys/module/rcupdate/parameters/rcu_cpu_stall_timeout"
#define WATCHDOG "/proc/sys/kernel/watchdog_thresh"

TEST_F(set, the_longest_batch_on_the_longest_list)
{
	const long stall_timeout = read_number(STALL_TIMEOUT, "");
	const long watchdog = read_number(WATCHDOG, "");
	/* A list's maximum, and ten million for the others. */
	const uint64_t count = MIN(self->algo.max_capacity, 10000000);
	struct conset_op *ops = shared_memory(CONSET_BATCH_MAX * sizeof(*ops));
	const int fd = conset_create(self->algo.name, self->algo.max_capacity);
	size_t done;
	int err;

	NEED_DISPOSABLE_MACHINE();
	/* Both watchdogs then fire after 4 s. */
	ASSERT_TRUE(write_file(STALL_TIMEOUT, "4") && write_file(WATCHDOG, "2"));
	EXPECT_EQ(0, fill(fd, count, 1));
	for (int i = 0; i < CONSET_BATCH_MAX; i++)
		ops[i] = (struct conset_op){ count - 1, CONSET_OP_CONTAINS };

	catch_signal(SIGALRM);
	alarm(6);
	err = conset_batch(fd, ops, CONSET_BATCH_MAX, &done);
	alarm(0);
	EXPECT_EQ(done == CONSET_BATCH_MAX ? 0 : -EINTR, err);
	EXPECT_EQ(1, ops[0].result);

	EXPECT_EQ(0, conset_clear(fd));
	EXPECT_TRUE(holds_filled(fd, 0, 1));
	ASSERT_TRUE(write_file(STALL_TIMEOUT, "%ld", stall_timeout) &&
		    write_file(WATCHDOG, "%ld", watchdog));
}

TEST_HARNESS_MAIN
