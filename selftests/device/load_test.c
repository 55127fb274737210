// SPDX-License-Identifier: GPL-2.0
/* A long batch that starts with new keys makes a hash table grow ahead of it. */
#include "fixture.h"

#define NR_NEW_KEYS 32
#define NR_ROUNDS 10

/* Each batch starts like a bulk add, but then only looks keys up. */
static int fake_bulk_adds(int fd)
{
	static struct conset_op ops[CONSET_BATCH_MAX];
	int err = 0;

	for (int i = 0; i < CONSET_BATCH_MAX; i++)
		ops[i] = (struct conset_op){ i, CONSET_OP_CONTAINS };
	for (int i = 0; i < NR_NEW_KEYS; i++)
		ops[i].code = CONSET_OP_ADD;
	while (!err)
		err = conset_clear(fd) ?: conset_batch(fd, ops, CONSET_BATCH_MAX, NULL);
	return -err;
}

TEST(room_is_made_and_given_back)
{
	const int fd = conset_create("hash", 0);

	if (fd < 0)
		SKIP(return, "%s", conset_strerror(fd));
	/* If the table is still growing when the batch ends, the next step shrinks it unasked. */
	for (int round = 0; round < NR_ROUNDS; round++) {
		const pid_t loader = SPAWN(fake_bulk_adds(fd));

		ASSERT_TRUE(EVENTUALLY(info_of(fd).bytes > 8ULL * CONSET_BATCH_MAX));
		ASSERT_EQ(128 + SIGKILL, kill_and_reap(loader));
		ASSERT_TRUE(EVENTUALLY(info_of(fd).bytes < 4ULL * CONSET_BATCH_MAX));
	}
}

TEST_HARNESS_MAIN
