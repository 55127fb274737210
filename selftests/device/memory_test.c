// SPDX-License-Identifier: GPL-2.0
/* A client in a small memory cgroup gets ENOMEM at the limit, and no one else is affected. */
#include <sys/resource.h>
#include <sys/stat.h>

#include "named.h"

#define CGROUPS "/sys/fs/cgroup"
#define GROUP CGROUPS "/conset_test"
#define LIMIT (1 << 20)

/*
 * Only allocations made after the move into the cgroup are charged. The child touches its
 * stack first, so that it allocates nothing of its own afterwards.
 */
static int run_in_group(int (*client)(int fd, const char *algo), int fd, const char *algo)
{
	pid_t pid;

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
	return reap(pid);
}

static int confined(int (*client)(int fd, const char *algo), int fd, const char *algo)
{
	const int status = run_in_group(client, fd, algo);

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

/* Chains alone take some 11 bytes a key, and a table of the right size 17 or more. */
static bool has_grown(int fd)
{
	const struct conset_info info = info_of(fd);

	return !info.retired && info.bytes > 16 * info.size;
}

TEST(a_full_cgroup_does_not_stop_growth_for_others)
{
	const int fd = conset_create("hash", 0);
	uint64_t key = 300000;
	int status;

	if (fd < 0)
		SKIP(return, "%s", conset_strerror(fd));
	status = run_in_group(add_until_refused, fd, NULL);
	if (status < 0)
		SKIP(return, "needs root, and cgroup2 with the memory controller");
	EXPECT_EQ(ENOMEM, status);
	EXPECT_EQ(0, fill(fd, key, 1));
	/*
	 * After a failed resize, the next add's cgroup is charged for the retry. Each add
	 * uses a new key: removing a key could retire a node every time, and has_grown()
	 * requires that no node be retired.
	 */
	EXPECT_TRUE(EVENTUALLY(conset_add(fd, key++) == 1 && has_grown(fd)));
	rmdir(GROUP);
}

#define FIRST_FILE 50
#define NR_FILES 4000

/* Uses files that are already open, because a failed charge in open() gets the task killed. */
static int create_until_refused(int first_file, const char *algo)
{
	struct conset_create create = { 0 };
	int err = 0;

	memcpy(create.algo, algo, sizeof(create.algo));
	for (int i = 0; i < NR_FILES && !err; i++)
		err = raw(first_file + i, CONSET_IOC_CREATE, &create);
	return -err;
}

static bool open_files(void)
{
	bool opened = !setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 4096, 4096 });

	for (int i = 0; i < NR_FILES && opened; i++) {
		const int fd = conset_open_device(O_RDWR);

		opened = dup2(fd, FIRST_FILE + i) >= 0;
		close(fd);
	}
	return opened;
}

TEST_F(set, creating_stops_at_the_limit)
{
	ASSERT_TRUE(open_files());
	EXPECT_EQ(ENOMEM, RUN_CONFINED(create_until_refused, FIRST_FILE));
	EXPECT_EQ(1, conset_add(FIRST_FILE, 1));
	EXPECT_EQ(-ENXIO, conset_add(FIRST_FILE + NR_FILES - 1, 1));
}

static int name_until_refused(int first_file, const char *algo)
{
	struct conset_create_named arg = { 0 };
	int err = 0;

	for (int i = 0; i < NR_FILES && !err; i++) {
		memcpy(arg.name, numbered(i), sizeof(arg.name));
		err = raw(first_file + i, CONSET_IOC_CREATE_NAMED, &arg);
	}
	return -err;
}

TEST_F(names, naming_stops_at_the_limit)
{
	int status;

	ASSERT_TRUE(open_files());
	status = confined(name_until_refused, FIRST_FILE, NULL);
	if (status < 0)
		SKIP(return, "needs cgroup2 with the memory controller");
	EXPECT_EQ(ENOMEM, status);
	EXPECT_GT(destroy_test_sets(), 10);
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
