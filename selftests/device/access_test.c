// SPDX-License-Identifier: GPL-2.0
/* A user can do just what a named set's mode allows, and cannot get past the limits. */
#include <poll.h>
#include <sched.h>

#include "addresses.h"
#include "named.h"

#define MAX_USER_SETS "/sys/module/conset/parameters/max_user_sets"

/* Each id serves both as a uid and as a gid. */
enum { ALICE = 61001, BOB, STAFF, FIRST_SUBORDINATE = 3000000 };

static int create_for(const char *name, mode_t mode, uid_t owner, gid_t group)
{
	return closed(conset_create_named(name, NULL, 0, mode, owner, group));
}

/* Checks each call that reads or writes, on a set that holds just the key 0. */
static void expect_only(struct __test_metadata *_metadata, int fd, bool reads, bool writes)
{
	const int unlike = conset_create("lazy", 0);
	struct pollfd polled = { fd, POLLIN };
	uint64_t key, cursor = 0;
	struct conset_info info;
	size_t count;

	EXPECT_EQ(reads ? 1 : -EBADF, conset_contains(fd, 0));
	EXPECT_EQ(reads ? 1 : -EBADF, conset_next(fd, 0, &key));
	EXPECT_EQ(reads ? 1 : -EBADF, conset_prev(fd, 0, &key));
	EXPECT_EQ(reads, conset_dump_page(fd, &cursor, &key, 1, &count) >= 0);
	EXPECT_EQ(reads ? 0 : -EBADF, conset_get_info(fd, &info));
	EXPECT_EQ(reads ? POLLIN : POLLERR, poll(&polled, 1, 0) == 1 ? polled.revents : 0);
	EXPECT_EQ(writes ? 1 : -EBADF, conset_add(fd, 1));
	EXPECT_EQ(writes ? 1 : -EBADF, conset_remove(fd, 1));
	EXPECT_EQ(writes ? 0 : -EBADF, conset_clear(fd));
	EXPECT_EQ(writes ? 0 : -EBADF, fill(fd, 1, 1));
	EXPECT_EQ(writes ? 0 : -EBADF, closed(conset_create_like(fd)));
	EXPECT_EQ(writes ? -EINVAL : -EBADF, conset_replace(fd, unlike));
	EXPECT_EQ(reads && writes ? -EINVAL : -EBADF, conset_replace(unlike, fd));
	EXPECT_EQ(reads && writes ? 0 : -EBADF, conset_remove_ge(fd, 1, &key));
	EXPECT_EQ(reads && writes ? 0 : -EBADF, conset_remove_between(fd, 1, 2, &key, 0));
	close(unlike);
}

static void expect_access(struct __test_metadata *_metadata, const char *name, unsigned int access)
{
	static const struct {
		int flags;
		unsigned int needs;
	} opens[] = { { O_RDONLY, 04 }, { O_WRONLY, 02 }, { O_RDWR, 06 } };
	struct conset_entry entry;

	ASSERT_EQ(0, conset_stat(name, &entry));
	EXPECT_EQ(access, entry.access);
	EXPECT_EQ(access & 04 ? 1 : 0, entry.size);
	EXPECT_EQ(!(access & 04), !entry.bytes);

	for (size_t i = 0; i < ARRAY_SIZE(opens); i++) {
		const int fd = conset_open(name, opens[i].flags);

		if (fd >= 0)
			expect_only(_metadata, fd, opens[i].needs & 04, opens[i].needs & 02);
		ASSERT_EQ(opens[i].needs & ~access ? -CONSET_EMODE : 0, closed(fd))
			TH_LOG("user %d, mode %03o", geteuid(), entry.mode);
	}
}

TEST_F(names, every_mode_for_every_kind_of_user)
{
	static const struct {
		unsigned int user, group, other_group;
		uint64_t caps;
		int shift;	/* selects the mode's digit that applies; -1 for all access */
	} users[] = {
		{ ALICE, STAFF, STAFF, 0, 6 },
		{ BOB, STAFF, BOB, 0, 3 },
		{ BOB, BOB, STAFF, 0, 3 },
		{ BOB, BOB, ALICE, 0, 0 },
		{ 0, 0, 0, ~CAP(IPC_OWNER), 0 },
		{ BOB, BOB, BOB, CAP(IPC_OWNER), -1 },
	};

	for (mode_t mode = 0; mode <= 0666; mode++) {
		int fd;

		if (mode & 0111)
			continue;
		become_root();
		fd = conset_create_named(NAME, NULL, 0, mode, ALICE, STAFF);
		ASSERT_EQ(1, conset_add(fd, 0));
		for (size_t i = 0; i < ARRAY_SIZE(users); i++) {
			become(users[i].user, users[i].group, users[i].other_group, users[i].caps);
			expect_access(_metadata, NAME,
				      users[i].shift < 0 ? 06 : mode >> users[i].shift & 06);
		}
		become_root();
		ASSERT_TRUE(holds_filled(fd, 1, 1));
		ASSERT_EQ(0, conset_destroy(NAME));
		close(fd);
	}
}

/* Runs one call on a map that holds just the pair (0, value_for(0)), and restores that. */
static int call_once(int fd, int owner, struct conset_call *call, bool batched)
{
	const int ret = batched ? conset_calls(fd, call, 1, NULL) : conset_call(fd, call, 0);

	if (ret < 0 && !holds_filled(owner, 1, 1))
		return -ENOTRECOVERABLE;
	conset_map_store(owner, 0, value_for(0), NULL);
	return ret < 0 ? ret : 0;
}

/* A writer learns no value: neither from a result, nor by guessing with a condition. */
TEST_F(names, each_call_on_a_map_needs_its_modes)
{
	static const int modes[] = { O_RDONLY, O_WRONLY, O_RDWR };
	static const int needs[] = {
		[CONSET_OP_NEXT] = O_RDONLY,
		[CONSET_OP_REMOVE_GE] = O_RDWR,
		[CONSET_OP_REMOVE_BETWEEN] = O_RDWR,
		[CONSET_OP_PREV] = O_RDONLY,
		[CONSET_OP_LOOKUP] = O_RDONLY,
		[CONSET_OP_INSERT] = O_WRONLY,
		[CONSET_OP_STORE] = O_WRONLY,
		[CONSET_OP_CMPXCHG] = O_RDWR,
		[CONSET_OP_ERASE] = O_WRONLY,
		[CONSET_OP_ERASE_IF_EQUAL] = O_RDWR,
	};
	const int owner = conset_map_create_named(NAME, "tree", 0, 0600, -1, -1);

	ASSERT_EQ(1, any_add(owner, 0));
	for (size_t i = 0; i < 2 * ARRAY_SIZE(modes); i++) {
		const int mode = modes[i / 2], fd = conset_open(NAME, mode);

		for (uint32_t code = CONSET_OP_NEXT; code < ARRAY_SIZE(needs); code++) {
			const bool may = mode == O_RDWR || mode == needs[code];
			struct conset_call call = { .code = code };

			if (code == CONSET_OP_CMPXCHG || code == CONSET_OP_ERASE_IF_EQUAL)
				call.expected = value_for(0);
			ASSERT_EQ(may ? 0 : -EBADF, call_once(fd, owner, &call, i % 2))
				TH_LOG("mode %d, code %u", mode, code);
			EXPECT_EQ(may && mode != O_WRONLY ? value_for(0) : 0, call.value);
		}
		EXPECT_EQ(mode != O_WRONLY, holds_filled(fd, 1, 1));
	}
}

TEST_F(names, each_call_on_an_ip_set_needs_its_mode)
{
	static const int modes[] = { O_RDONLY, O_WRONLY, O_RDWR };
	const struct conset_spec spec = { CONSET_TYPE_IP };
	const int owner = conset_create_named_from(NAME, &spec, 0600, -1, -1);

	ASSERT_EQ(1, ip_add(owner, 1, 1, 0));
	for (size_t i = 0; i < ARRAY_SIZE(modes); i++) {
		const bool reads = modes[i] != O_WRONLY, writes = modes[i] != O_RDONLY;
		const int fd = conset_open(NAME, modes[i]);
		struct conset_range_cursor cursor = { 0 };
		struct conset_timed_range ranges[2];
		size_t count;

		EXPECT_EQ(reads ? 1 : -EBADF, ip_contains(fd, 1, 1));
		EXPECT_EQ(reads ? 0 : -EBADF, ip_contains(fd, 1, 2));
		EXPECT_EQ(reads ? 0 : -EBADF, conset_ip_dump_page(fd, &cursor, ranges, 2, &count));
		EXPECT_EQ(writes ? 1 : -EBADF, ip_add(fd, 5, 5, 0));
		EXPECT_EQ(writes ? 1 : -EBADF, ip_remove(fd, 5, 5));
		EXPECT_EQ(1, info_of(owner).size);
	}
}

TEST_F(names, a_list_hides_the_size_of_an_unreadable_set)
{
	struct conset_entry entries[2];
	struct conset_list list = { PREFIX, (uintptr_t)entries, .room = 2 };

	ASSERT_EQ(0, fill(create(numbered(0), 0663), 3, 1));
	ASSERT_EQ(0, fill(create(numbered(1), 0605), 3, 1));
	become(BOB, BOB, BOB, 0);
	ASSERT_EQ(1, raw(self->bare, CONSET_IOC_LIST, &list));
	EXPECT_EQ(CONSET_MAY_WRITE, entries[0].access);
	EXPECT_EQ(0, entries[0].size | entries[0].bytes);
	EXPECT_EQ(CONSET_MAY_READ, entries[1].access);
	EXPECT_EQ(3, entries[1].size);
}

TEST_F(names, a_file_open_for_nothing_gets_no_set)
{
	ASSERT_EQ(0, closed(create(NAME, 0600)));
	become(BOB, BOB, BOB, 0);
	EXPECT_EQ(-EBADF, conset_open(NAME, O_ACCMODE));
}

TEST_F(names, a_new_set_is_its_creators_alone)
{
	struct conset_create_named arg = { .name = NAME };
	struct conset_entry entry;

	become(ALICE, STAFF, ALICE, 0);
	ASSERT_EQ(0, raw(self->bare, CONSET_IOC_CREATE_NAMED, &arg));
	ASSERT_EQ(0, conset_stat(NAME, &entry));
	EXPECT_EQ(0600, entry.mode);
	EXPECT_EQ(ALICE, entry.owner);
	EXPECT_EQ(STAFF, entry.group);
	EXPECT_EQ(1, conset_add(create(numbered(0), 0), 1));
}

TEST_F(names, giving_a_set_away_takes_privilege)
{
	become(ALICE, ALICE, STAFF, ~CAP(CHOWN));
	EXPECT_EQ(0, create_for(numbered(0), 0600, ALICE, STAFF));
	EXPECT_EQ(-CONSET_ECHOWN, create_for(NAME, 0600, BOB, -1));
	EXPECT_EQ(-CONSET_ECHOWN, create_for(NAME, 0600, 0, -1));
	EXPECT_EQ(-CONSET_ECHOWN, create_for(NAME, 0600, -1, BOB));
	become(ALICE, ALICE, STAFF, CAP(CHOWN));
	EXPECT_EQ(0, create_for(NAME, 0600, BOB, BOB));
}

TEST_F(names, only_the_owner_destroys)
{
	ASSERT_EQ(0, create_for(NAME, 0666, ALICE, STAFF));
	ASSERT_EQ(0, create_for(numbered(0), 0, ALICE, STAFF));
	become(BOB, STAFF, STAFF, ~CAP(SYS_ADMIN));
	EXPECT_EQ(-CONSET_ENOTOWNER, conset_destroy(NAME));
	become(BOB, BOB, BOB, CAP(SYS_ADMIN));
	EXPECT_EQ(0, conset_destroy(NAME));
	become(ALICE, ALICE, ALICE, 0);
	EXPECT_EQ(0, conset_destroy(numbered(0)));
}

TEST_F(names, only_the_owner_raises_and_only_as_far_as_a_create_could)
{
	const uint64_t most = info_of(conset_create(NULL, 0)).capacity;
	const int fd = conset_create_named(NAME, NULL, 10, 0066, ALICE, STAFF);

	become(BOB, STAFF, STAFF, ~CAP(SYS_ADMIN));
	EXPECT_EQ(-CONSET_ENOTOWNER, conset_raise(NAME, 20));
	EXPECT_EQ(10, info_of(fd).capacity);
	become(BOB, BOB, BOB, CAP(SYS_ADMIN));
	EXPECT_EQ(0, conset_raise(NAME, 20));

	become(ALICE, ALICE, ALICE, ~CAP(SYS_RESOURCE));
	EXPECT_EQ(-EPERM, conset_raise(NAME, most + 1));
	EXPECT_EQ(20, info_of(fd).capacity);
	become(ALICE, ALICE, ALICE, 0);
	EXPECT_EQ(0, conset_raise(NAME, most));
	become(ALICE, ALICE, ALICE, CAP(SYS_RESOURCE));
	EXPECT_EQ(0, conset_raise(NAME, most + 1));
	EXPECT_EQ(most + 1, info_of(fd).capacity);
}

TEST_F(names, a_large_capacity_takes_privilege)
{
	const uint64_t large = info_of(conset_create(NULL, 0)).capacity + 1;
	int fd, like;

	ASSERT_EQ(0, closed(conset_create_named(NAME, NULL, large, 0602, -1, -1)));
	become(BOB, BOB, BOB, 0);
	EXPECT_EQ(-EPERM, conset_create_named(numbered(0), NULL, large, 0600, -1, -1));

	/* A user who may write to a large set may still replace its keys, from a smaller set. */
	fd = conset_open(NAME, O_WRONLY);
	like = conset_create_like(fd);
	EXPECT_EQ(large - 1, info_of(like).capacity);
	EXPECT_EQ(0, conset_replace(fd, like));
}

TEST_F(names, a_replace_keeps_a_large_capacity)
{
	const uint64_t most = info_of(conset_create("lazy", 0)).capacity;
	const int fd = conset_create("lazy", most + 5);
	int like;

	ASSERT_EQ(most + 5, info_of(conset_create_like(fd)).capacity);
	become(BOB, BOB, BOB, 0);
	like = conset_create_like(fd);
	EXPECT_EQ(-ENOSPC, fill(like, most + 1, 1));
	EXPECT_EQ(-EINVAL, conset_replace(like, fd));
	EXPECT_EQ(0, conset_replace(fd, like));
	EXPECT_EQ(most, info_of(fd).size);
	for (int i = 0; i <= 5; i++)
		EXPECT_EQ(i < 5 ? 1 : -ENOSPC, conset_add(fd, 2 * most + i));
}

/* Returns 0 if creation stopped with EDQUOT, and 1 otherwise. */
static int create_until_refused(unsigned int first, unsigned int step)
{
	const long limit = read_number(MAX_USER_SETS, "");
	int err = 0;

	for (long i = 0; i <= limit && !err; i++)
		err = closed(conset_create_named(numbered(first + i * step), "lazy", 0, 0, -1, -1));
	return err != -EDQUOT;
}

TEST_F(names, each_user_has_a_limit)
{
	const long limit = read_number(MAX_USER_SETS, "");

	become(ALICE, ALICE, ALICE, ~CAP(SYS_RESOURCE));
	ASSERT_EQ(0, create_until_refused(0, 1));
	EXPECT_EQ(-EDQUOT, create_for(NAME, 0600, BOB, BOB));
	EXPECT_EQ(0, closed(conset_create(NULL, 0)));

	/* A create that fails uses nothing up, and a destroy gives one back. */
	ASSERT_EQ(0, conset_destroy(numbered(0)));
	EXPECT_EQ(-EEXIST, create(numbered(1), 0600));
	EXPECT_EQ(0, closed(create(numbered(0), 0600)));
	EXPECT_EQ(-EDQUOT, create(NAME, 0600));

	become(ALICE, ALICE, ALICE, CAP(SYS_RESOURCE));
	EXPECT_EQ(0, closed(create(NAME, 0600)));
	become(BOB, ALICE, ALICE, 0);
	EXPECT_EQ(0, closed(create(PREFIX "bob", 0600)));
	become_root();
	EXPECT_EQ(limit + 2, destroy_test_sets());
}

TEST_F(names, racing_does_not_pass_the_limit)
{
	pid_t racers[4];

	become(ALICE, ALICE, ALICE, 0);
	for (unsigned int i = 0; i < ARRAY_SIZE(racers); i++)
		racers[i] = SPAWN((pin(i), create_until_refused(i, ARRAY_SIZE(racers))));
	for (size_t i = 0; i < ARRAY_SIZE(racers); i++)
		EXPECT_EQ(0, reap(racers[i]));
	EXPECT_EQ(read_number(MAX_USER_SETS, ""), destroy_test_sets());
}

/*
 * Runs @body as the root of a user namespace of Alice's, with subordinate ids as
 * newuidmap gives them. Returns the line at which it failed, or 0.
 */
static int in_namespace(int (*body)(void))
{
	int *line = shared_memory(sizeof(*line));
	const pid_t pid = fork_child();
	char path[64];

	if (!pid) {
		become(ALICE, ALICE, ALICE, 0);
		*line = unshare(CLONE_NEWUSER) || raise(SIGSTOP) ? __LINE__ : body();
		_exit(0);
	}
	if (waitpid(pid, NULL, WUNTRACED) != pid || *line)
		return __LINE__;
	for (const char *kind = "ug"; *kind; kind++) {
		snprintf(path, sizeof(path), "/proc/%d/%cid_map", pid, *kind);
		write_file(path, "0 %d 1\n1 %d 100\n", ALICE, FIRST_SUBORDINATE);
	}
	kill(pid, SIGCONT);
	return reap(pid) ? __LINE__ : *line;
}

#define CHECK(condition) do {	\
	if (!(condition))	\
		return __LINE__;\
} while (0)

static int try_root_powers(void)
{
	struct conset_create_named unmapped = { NAME, .owner = 500, .flags = CONSET_CREATE_OWNER };
	const uint64_t large = info_of(conset_create(NULL, 0)).capacity + 1;
	struct conset_entry entry;

	CHECK(geteuid() == 0);
	CHECK(conset_open(numbered(0), O_RDONLY) == -CONSET_EMODE);
	CHECK(conset_destroy(numbered(0)) == -CONSET_ENOTOWNER);
	CHECK(conset_raise(numbered(0), large - 1) == -CONSET_ENOTOWNER);
	CHECK(conset_create_named(NAME, NULL, large, 0600, -1, -1) == -EPERM);
	CHECK(create_for(NAME, 0600, 1, -1) == -CONSET_ECHOWN);
	CHECK(raw(conset_open_device(O_RDWR), CONSET_IOC_CREATE_NAMED, &unmapped) == -EINVAL);

	CHECK(!conset_stat(numbered(0), &entry) && !entry.access && !entry.bytes);
	CHECK(entry.owner == read_number("/proc/sys/kernel/overflowuid", "") && entry.group == 6);
	CHECK(!create_for(NAME, 0600, 0, 0));
	CHECK(!conset_stat(NAME, &entry) && !entry.owner && !entry.group);
	CHECK(conset_raise(NAME, large) == -EPERM);
	return 0;
}

TEST_F(names, a_user_namespace_gives_no_power)
{
	struct conset_entry entry;

	ASSERT_EQ(0, create_for(numbered(0), 0660, 0, FIRST_SUBORDINATE + 5));
	ASSERT_EQ(0, in_namespace(try_root_powers));
	ASSERT_EQ(0, conset_stat(NAME, &entry));
	EXPECT_EQ(ALICE, entry.owner);
	EXPECT_EQ(ALICE, entry.group);
}

/* Alice has room for one more set. */
static int create_as_others(void)
{
	const int files[] = { conset_open_device(O_RDWR), conset_open_device(O_RDWR) };
	struct conset_create_named first = { PREFIX "first" }, second = { PREFIX "second" };

	CHECK(!seteuid(1) && !raw(files[0], CONSET_IOC_CREATE_NAMED, &first));
	CHECK(!seteuid(0) && raw(files[1], CONSET_IOC_CREATE_NAMED, &second) == -EDQUOT);
	CHECK(!seteuid(2) && raw(files[1], CONSET_IOC_CREATE_NAMED, &second) == -EDQUOT);
	CHECK(!unshare(CLONE_NEWUSER));
	CHECK(raw(files[1], CONSET_IOC_CREATE_NAMED, &second) == -EDQUOT);
	return 0;
}

TEST_F(names, subordinate_users_share_one_limit)
{
	become(ALICE, ALICE, ALICE, 0);
	ASSERT_EQ(0, create_until_refused(0, 1));
	ASSERT_EQ(0, conset_destroy(numbered(0)));
	become_root();
	EXPECT_EQ(0, in_namespace(create_as_others));

	become(ALICE, ALICE, ALICE, 0);
	EXPECT_EQ(-EDQUOT, create(NAME, 0600));
}

TEST_HARNESS_MAIN
