// SPDX-License-Identifier: GPL-2.0
/* A client in a small memory cgroup: the limit falls on it, as ENOMEM, and on no one else. */
#include <sys/resource.h>
#include <sys/stat.h>

#include "fixture.h"

#define CGROUPS "/sys/fs/cgroup"
#define GROUP CGROUPS "/conset_test"
#define LIMIT (1 << 20)

/* Only what is allocated after the move is charged, and by then the client allocates nothing. */
static int confined(int (*client)(int fd, const char *algo), int fd, const char *algo)
{
	pid_t pid;
	int status;

	if (!write_file(CGROUPS "/cgroup.subtree_control", "+memory") ||
	    (mkdir(GROUP, 0755) && errno != EEXIST) ||
	    !write_file(GROUP "/memory.max", "%d", LIMIT))
		return -1;

	pid = fork_child();
	if (!pid) {
		char stack[32768];

		explicit_bzero(stack, sizeof(stack));
		_exit(write_file(GROUP "/cgroup.procs", "0") ? client(fd, algo) : 1);
	}
	status = reap(pid);
	rmdir(GROUP);
	return status;
}

#define RUN_CONFINED(client, fd) ({						\
	const int status_ = confined(client, fd, self->algo.name);		\
										\
	if (status_ < 0)							\
		SKIP(return, "needs root, and cgroup2 with the memory controller");\
	status_;								\
})

static int add_until_refused(int fd, const char *algo)
{
	uint64_t key = UINT64_MAX;
	int ret;

	while ((ret = conset_add(fd, key)) == 1)
		key--;
	/* What was refused is absent, and what needs no memory still works. */
	if (conset_contains(fd, key) || conset_add(fd, UINT64_MAX) != 0 ||
	    conset_remove(fd, key + 1) != 1)
		return 1;
	return -ret;
}

TEST_F(set, adds_stop_at_the_limit)
{
	struct conset_info info;
	uint64_t *keys;
	size_t count;

	ASSERT_EQ(ENOMEM, RUN_CONFINED(add_until_refused, self->fd));
	info = info_of(self->fd);
	EXPECT_GT(info.size, 1000);
	EXPECT_LE(info.bytes, 2 * LIMIT);

	ASSERT_EQ(0, conset_dump(self->fd, &keys, &count));
	ASSERT_EQ(info.size, count);
	for (size_t i = 0; i < count; i++)
		ASSERT_LT(UINT64_MAX - keys[i], count);
	free(keys);
	EXPECT_EQ(0, fill(self->fd, 1000, 1));
}

#define NR_FILES 4000

/* On files that are open already, since a cgroup kills a task whose open() it cannot pay for. */
static int create_until_refused(int first_file, const char *algo)
{
	struct conset_create create = { 0 };
	int err = 0;

	memcpy(create.algo, algo, sizeof(create.algo));
	for (int i = 0; i < NR_FILES && !err; i++)
		err = raw(first_file + i, CONSET_IOC_CREATE, &create);
	return -err;
}

TEST_F(set, creating_stops_at_the_limit)
{
	const int first_file = 50;

	ASSERT_EQ(0, setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 4096, 4096 }));
	for (int i = 0; i < NR_FILES; i++) {
		const int fd = conset_open_device(O_RDWR);

		ASSERT_EQ(first_file + i, dup2(fd, first_file + i));
		close(fd);
	}
	EXPECT_EQ(ENOMEM, RUN_CONFINED(create_until_refused, first_file));
	EXPECT_EQ(1, conset_add(first_file, 1));
	EXPECT_EQ(-ENXIO, conset_add(first_file + NR_FILES - 1, 1));
}

/* Allocates several times the limit, while the set never holds more than one key. */
static int add_and_remove(int fd, const char *algo)
{
	struct conset_op ops[256];
	int err = 0;

	for (int i = 0; i < 256; i++)
		ops[i] = (struct conset_op){ 1, CONSET_OP_ADD + i % 2 };
	for (int round = 0; round < 600 && !err; round++)
		err = conset_batch(fd, ops, 256, NULL);
	return -err;
}

TEST_F(set, removed_nodes_do_not_use_the_limit_up)
{
	EXPECT_EQ(0, RUN_CONFINED(add_and_remove, self->fd));
}

TEST_HARNESS_MAIN
