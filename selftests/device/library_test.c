// SPDX-License-Identifier: GPL-2.0
/* What libconset adds to the ioctls. */
#include <stdarg.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "fixture.h"

#define NAME "library-test"

static bool module_is_old;

/* Overrides the C library's ioctl(), to imitate an old module that knows no batch flags. */
int ioctl(int fd, unsigned long command, ...)
{
	struct conset_batch *batch;
	va_list args;

	va_start(args, command);
	batch = va_arg(args, void *);
	va_end(args);
	if (module_is_old && command == CONSET_IOC_BATCH && batch->flags) {
		batch->done = 0;
		errno = EINVAL;
		return -1;
	}
	return syscall(SYS_ioctl, fd, command, batch);
}

TEST(a_batch_runs_on_an_older_module)
{
	struct conset_op ops[] = { { 1, CONSET_OP_ADD }, { 2, CONSET_OP_ADD }, { 3, 0 } };
	const int fd = conset_create(NULL, 0);
	size_t done;

	if (fd < 0)
		SKIP(return, "%s", conset_strerror(fd));
	module_is_old = true;
	EXPECT_EQ(-EINVAL, conset_batch(fd, ops, 3, &done));
	EXPECT_EQ(2, done);
	EXPECT_TRUE(ops[0].result && ops[1].result);
	EXPECT_EQ(0, conset_batch(fd, ops, 2, &done));
	EXPECT_FALSE(ops[0].result || ops[1].result);
}

TEST(open_takes_the_usual_flags)
{
	const int made = conset_create_named(NAME, NULL, 0, CONSET_DEFAULT_MODE, -1, -1);
	const int fd = conset_open(NAME, O_RDWR | O_CLOEXEC | O_NONBLOCK);
	const uint64_t began = now_ns();
	uint64_t key;

	if (made == -ENODEV || made == -EACCES)
		SKIP(return, "%s", conset_strerror(made));
	EXPECT_GE(fd, 0);
	EXPECT_EQ(FD_CLOEXEC, fcntl(fd, F_GETFD));
	EXPECT_TRUE(!!(fcntl(fd, F_GETFL) & O_NONBLOCK));

	/* O_NONBLOCK does not cut a wait short. */
	EXPECT_EQ(0, conset_remove_ge_wait(fd, 0, &key, 20 * NS_PER_MS));
	EXPECT_GE(now_ns() - began, 20 * NS_PER_MS);
	EXPECT_EQ(0, conset_destroy(NAME));
}

TEST(a_long_batch_of_calls_is_split)
{
	const size_t count = CONSET_BATCH_MAX + 10, store = CONSET_BATCH_MAX + 1;
	struct conset_call *calls = shared_memory(count * sizeof(*calls));
	const int fd = conset_map_create(NULL, 0);
	size_t done;

	if (fd == -ENODEV || fd == -EACCES)
		SKIP(return, "%s", conset_strerror(fd));
	for (size_t i = 0; i < count - 1; i++)
		calls[i].code = CONSET_OP_LOOKUP;
	calls[store] = (struct conset_call){ .code = CONSET_OP_STORE, .value = 42 };
	EXPECT_EQ(-EINVAL, conset_calls(fd, calls, count, &done));
	EXPECT_EQ(count - 1, done);
	EXPECT_EQ(0, calls[store - 1].result);
	EXPECT_EQ(CONSET_CHANGED, calls[store].result);
	EXPECT_EQ(42, calls[count - 2].value);
}

/* calls_test checks these functions with their outputs. */
TEST(the_value_of_a_key_need_not_be_fetched)
{
	const int fd = conset_map_create(NULL, 0);

	if (fd == -ENODEV || fd == -EACCES)
		SKIP(return, "%s", conset_strerror(fd));
	EXPECT_EQ(1, conset_map_insert(fd, 1, 2, NULL));
	EXPECT_EQ(0, conset_map_insert(fd, 1, 3, NULL));
	EXPECT_EQ(1, conset_map_store(fd, 1, 4, NULL));
	EXPECT_EQ(1, conset_map_lookup(fd, 1, NULL));
	EXPECT_EQ(1, conset_map_erase(fd, 1, NULL));
	EXPECT_EQ(0, info_of(fd).size);
}

/* The kernel's ordered operations serve both types, but these functions do not. */
TEST(ordered_functions_refuse_the_other_type)
{
	const int map = conset_map_create(NULL, 0), set = conset_create(NULL, 0);
	struct conset_pair pair;
	uint64_t key;

	if (map == -ENODEV || map == -EACCES)
		SKIP(return, "%s", conset_strerror(map));
	ASSERT_EQ(1, conset_map_insert(map, 5, 99, NULL));
	ASSERT_EQ(1, conset_add(set, 5));
	EXPECT_EQ(-EOPNOTSUPP, conset_prev(map, 10, &key));
	EXPECT_EQ(-EOPNOTSUPP, conset_remove_between(map, 0, 10, &key, 0));
	EXPECT_EQ(-EOPNOTSUPP, conset_map_next(set, 0, &pair));
	EXPECT_EQ(-EOPNOTSUPP, conset_map_prev(set, 10, &pair));
	EXPECT_EQ(-EOPNOTSUPP, conset_map_remove_between(set, 0, 10, &pair, 0));
	EXPECT_EQ(1, info_of(map).size);
	EXPECT_EQ(1, info_of(set).size);
}

TEST(the_entry_of_a_map_can_be_passed_again)
{
	const int map = conset_map_create_named(NAME, NULL, 0, CONSET_DEFAULT_MODE, -1, -1);
	struct conset_entry entry;

	if (map == -ENODEV || map == -EACCES)
		SKIP(return, "%s", conset_strerror(map));
	EXPECT_EQ(0, conset_stat(NAME, &entry));
	EXPECT_EQ(0, raw(map, CONSET_IOC_STAT, &entry));
	EXPECT_EQ(CONSET_TYPE_MAP, entry.type);
	EXPECT_EQ(0, conset_destroy(NAME));
}

TEST(messages_name_each_cause)
{
	EXPECT_TRUE(!!strstr(conset_strerror(-EPERM), "capacity"));
	EXPECT_TRUE(!!strstr(conset_strerror(-EPERM), "restrict_textbook"));
	EXPECT_TRUE(!!strstr(conset_strerror(-ENOMEM), "cgroup"));
	EXPECT_TRUE(!!strstr(conset_strerror(-ENOMEM), "reserve_kb"));
	EXPECT_TRUE(!!strstr(conset_strerror(-EOPNOTSUPP), "type"));
	EXPECT_TRUE(!!strstr(conset_strerror(-ENOKEY), "map"));
}

TEST_HARNESS_MAIN
