// SPDX-License-Identifier: GPL-2.0
/* What the calls mean, one at a time. */
#include <sys/mman.h>
#include <sys/socket.h>

#include "fixture.h"

/* Draws a random operation, and computes its expected result from the model @present. */
static struct conset_op draw(bool *present, uint64_t *random, unsigned int codes,
			     struct conset_op *expected)
{
	const struct conset_op op = { .code = 1 + random_below(random, codes) };
	const unsigned int from = random_below(random, NR_EDGE_KEYS);
	unsigned int i = from;

	while (op.code >= CONSET_OP_NEXT && i < NR_EDGE_KEYS && !present[i])
		i++;
	*expected = op;
	expected->key = edge_key(i < NR_EDGE_KEYS ? i : from);
	expected->result = i < NR_EDGE_KEYS && present[i] != (op.code == CONSET_OP_ADD);
	if (expected->result && op.code != CONSET_OP_CONTAINS && op.code != CONSET_OP_NEXT)
		present[i] = !present[i];
	return (struct conset_op){ .key = edge_key(from), .code = op.code, .result = 7 };
}

static int run_single(int fd, uint32_t code, uint64_t *key)
{
	switch (code) {
	case CONSET_OP_ADD:
		return conset_add(fd, *key);
	case CONSET_OP_REMOVE:
		return conset_remove(fd, *key);
	case CONSET_OP_CONTAINS:
		return conset_contains(fd, *key);
	case CONSET_OP_NEXT:
		return conset_next(fd, *key, key);
	default:
		return conset_remove_ge(fd, *key, key);
	}
}

TEST_F(set, single_calls_match_a_reference)
{
	const unsigned int codes = CONSET_OP_CONTAINS + self->has_next + self->has_remove_ge;
	bool present[NR_EDGE_KEYS] = { 0 };
	uint64_t random = 1;

	for (int i = 0; i < 4000; i++) {
		struct conset_op expected;
		const struct conset_op op = draw(present, &random, codes, &expected);
		uint64_t key = op.key;

		ASSERT_EQ((int)expected.result, run_single(self->fd, op.code, &key));
		ASSERT_EQ(expected.key, key);
	}
}

TEST_F(set, batches_match_a_reference)
{
	const unsigned int codes = CONSET_OP_CONTAINS + self->has_next + self->has_remove_ge;
	struct conset_op ops[150], expected[150];
	bool present[NR_EDGE_KEYS] = { 0 };
	uint64_t random = 2;

	for (size_t count = 0; count < ARRAY_SIZE(ops); count++) {
		size_t done, size = 0;

		for (size_t i = 0; i < count; i++)
			ops[i] = draw(present, &random, codes, &expected[i]);
		ASSERT_EQ(0, conset_batch(self->fd, ops, count, &done));
		ASSERT_EQ(count, done);
		ASSERT_EQ(0, memcmp(expected, ops, count * sizeof(*ops)));

		for (int i = 0; i < NR_EDGE_KEYS; i++)
			size += present[i];
		ASSERT_EQ(size, info_of(self->fd).size);
	}
}

/* A run of lookups goes to one call, which must see the updates before it and none after it. */
TEST_F(set, long_runs_of_lookups_match_a_reference)
{
	struct conset_op ops[3000], expected[3000];
	bool present[NR_EDGE_KEYS] = { 0 };
	uint64_t random = 3;

	for (size_t i = 0, run = 0; i < ARRAY_SIZE(ops); i++) {
		const unsigned int at = random_below(&random, 4);

		ops[i] = (struct conset_op){ edge_key(at), CONSET_OP_CONTAINS, 7 };
		if (!run--) {
			ops[i].code = present[at] ? CONSET_OP_REMOVE : CONSET_OP_ADD;
			present[at] = !present[at];
			run = random_below(&random, 80);
		}
		expected[i] = ops[i];
		expected[i].result = ops[i].code != CONSET_OP_CONTAINS || present[at];
	}
	ASSERT_EQ(0, conset_batch(self->fd, ops, ARRAY_SIZE(ops), NULL));
	EXPECT_EQ(0, memcmp(expected, ops, sizeof(ops)));
}

TEST_F(set, zero_and_the_largest_are_keys)
{
	uint64_t *keys;
	size_t count;

	EXPECT_EQ(0, conset_contains(self->fd, 0));
	EXPECT_EQ(0, conset_contains(self->fd, UINT64_MAX));
	EXPECT_EQ(0, conset_remove(self->fd, 0));
	EXPECT_EQ(0, conset_remove(self->fd, UINT64_MAX));
	EXPECT_EQ(1, conset_add(self->fd, UINT64_MAX));
	EXPECT_EQ(1, conset_add(self->fd, 0));
	EXPECT_EQ(0, conset_add(self->fd, UINT64_MAX));
	EXPECT_EQ(0, conset_add(self->fd, 0));

	ASSERT_EQ(0, conset_dump(self->fd, &keys, &count));
	ASSERT_EQ(2, count);
	EXPECT_TRUE(keys[0] == ~keys[1] && (!keys[0] || !keys[1]));
	free(keys);

	EXPECT_EQ(1, conset_remove(self->fd, UINT64_MAX));
	EXPECT_TRUE(holds_filled(self->fd, 1, 1));
}

TEST_F(set, a_dump_pages_through_every_key_once)
{
	static const size_t rooms[] = { 1, 2, 7, 299, 300, 301 };
	uint64_t keys[700];

	ASSERT_EQ(0, fill(self->fd, 300, 5));
	for (size_t r = 0; r < ARRAY_SIZE(rooms); r++) {
		size_t total = 0, count;
		bool seen[300] = { 0 };
		uint64_t cursor = 0;
		int more;

		do {
			more = conset_dump_page(self->fd, &cursor, keys + total, rooms[r], &count);
			ASSERT_GE(more, 0);
			ASSERT_LE(count, rooms[r]);
			total += count;
			ASSERT_LE(total, 300);
		} while (more);

		ASSERT_EQ(300, total);
		for (size_t i = 0; i < total; i++) {
			const uint64_t n = self->has_next ? i : keys[i] / 5 % 300;

			ASSERT_EQ(5 * n, keys[i]);
			ASSERT_FALSE(seen[n]);
			seen[n] = true;
		}
	}
}

TEST_F(set, clear_empties_it_and_memory_comes_back)
{
	const uint64_t count = CONSET_DUMP_MAX + 100, empty = info_of(self->fd).bytes;

	ASSERT_EQ(0, fill(self->fd, count, 3));
	EXPECT_TRUE(holds_filled(self->fd, count, 3));
	EXPECT_GE(info_of(self->fd).bytes, empty + count * sizeof(uint64_t));

	ASSERT_EQ(0, conset_clear(self->fd));
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
	NEED_RETIRED_NODES();
	EXPECT_TRUE(EVENTUALLY(info_of(self->fd).bytes == empty));
	EXPECT_EQ(1, conset_add(self->fd, 3));
}

TEST_F(set, a_quiet_cpu_frees_its_last_node)
{
	ASSERT_EQ(1, conset_add(self->fd, 1));
	ASSERT_EQ(1, conset_remove(self->fd, 1));
	EXPECT_TRUE(EVENTUALLY(!info_of(self->fd).retired));
}

TEST_F(set, info_describes_it)
{
	struct conset_info info, zero = { 0 };

	memset(&info, 0xff, sizeof(info));
	ASSERT_EQ(0, conset_get_info(self->fd, &info));
	EXPECT_EQ(0, memcmp(self->algo.name, info.algo, sizeof(info.algo)));
	EXPECT_EQ(0, info.size);
	EXPECT_EQ(self->algo.default_capacity, info.capacity);
	EXPECT_EQ(0, memcmp(zero.reserved, info.reserved, sizeof(info.reserved)));
}

TEST_F(set, a_batch_runs_only_what_it_can_report)
{
	struct conset_op *ops = (struct conset_op *)edge_before(PROT_READ | PROT_WRITE) - 40;
	size_t done;

	for (int i = 0; i < 50; i++)
		ops[i] = (struct conset_op){ .code = CONSET_OP_ADD, .key = i };
	ASSERT_EQ(0, mprotect(ops + 40, 1, PROT_READ));
	EXPECT_EQ(-EFAULT, conset_batch(self->fd, ops, 50, &done));
	EXPECT_EQ(40, done);
	EXPECT_EQ(1, ops[39].result);
	EXPECT_TRUE(holds_filled(self->fd, 40, 1));
}

TEST_F(set, a_batch_stops_at_a_bad_operation)
{
	struct conset_op ops[] = {
		{ 0, CONSET_OP_ADD }, { 1, CONSET_OP_ADD }, { 2, 0 }, { 3, CONSET_OP_ADD },
	};
	size_t done;

	EXPECT_EQ(-EINVAL, conset_batch(self->fd, ops, 4, &done));
	EXPECT_EQ(2, done);
	ops[2].code = CONSET_OP_REMOVE_GE + 1;
	EXPECT_EQ(-EINVAL, conset_batch(self->fd, ops + 2, 2, &done));
	EXPECT_EQ(0, done);
	EXPECT_TRUE(holds_filled(self->fd, 2, 1));
}

TEST_F(set, calls_that_the_algorithm_lacks)
{
	struct conset_op ops[] = { { 5, CONSET_OP_NEXT }, { 5, CONSET_OP_REMOVE_GE } };
	const int next = self->has_next ? 0 : -EOPNOTSUPP;
	const int remove_ge = self->has_remove_ge ? 0 : -EOPNOTSUPP;
	uint64_t key;

	ASSERT_EQ(0, fill(self->fd, 3, 1));
	EXPECT_EQ(next, conset_next(self->fd, 5, &key));
	EXPECT_EQ(next, conset_batch(self->fd, &ops[0], 1, NULL));
	EXPECT_EQ(remove_ge, conset_remove_ge(self->fd, 5, &key));
	EXPECT_EQ(remove_ge, conset_remove_ge_wait(self->fd, 5, &key, 1));
	EXPECT_EQ(remove_ge, conset_batch(self->fd, &ops[1], 1, NULL));
	EXPECT_TRUE(holds_filled(self->fd, 3, 1));
}

TEST_F(set, the_library_splits_a_long_batch)
{
	const size_t count = CONSET_BATCH_MAX + 10;
	struct conset_op *ops = shared_memory(count * sizeof(*ops));
	size_t done;

	for (size_t i = 0; i < count; i++)
		ops[i].code = i == CONSET_BATCH_MAX + 1 ? CONSET_OP_ADD : CONSET_OP_CONTAINS;
	ASSERT_EQ(0, conset_batch(self->fd, ops, count, &done));
	EXPECT_EQ(count, done);
	EXPECT_EQ(0, ops[CONSET_BATCH_MAX].result);
	EXPECT_EQ(1, ops[count - 1].result);
}

static int pass_through_socket(int fd)
{
	_Alignas(8) char control[CMSG_SPACE(sizeof(fd))] = "";
	struct msghdr message = { .msg_control = control, .msg_controllen = sizeof(control) };
	struct cmsghdr *header = CMSG_FIRSTHDR(&message);
	int ends[2];

	*header = (struct cmsghdr){ CMSG_LEN(sizeof(fd)), SOL_SOCKET, SCM_RIGHTS };
	memcpy(CMSG_DATA(header), &fd, sizeof(fd));
	if (socketpair(AF_UNIX, SOCK_DGRAM, 0, ends) || sendmsg(ends[0], &message, 0) ||
	    close(fd) || recvmsg(ends[1], &message, 0))
		return -1;
	memcpy(&fd, CMSG_DATA(header), sizeof(fd));
	return fd;
}

TEST_F(set, it_follows_its_file)
{
	const int other = conset_create(self->algo.name, 0), copy = dup(self->fd);

	EXPECT_EQ(1, reap(SPAWN(conset_add(self->fd, 0))));
	EXPECT_EQ(1, conset_add(copy, 1));
	close(self->fd);
	self->fd = pass_through_socket(copy);
	ASSERT_GE(self->fd, 0);
	EXPECT_TRUE(holds_filled(self->fd, 2, 1));
	EXPECT_TRUE(holds_filled(other, 0, 1));
}

TEST_HARNESS_MAIN
