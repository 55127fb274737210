// SPDX-License-Identifier: GPL-2.0
/* Named sets: what a name may be, how long it lasts, listing, and destroying one in use. */
#include <poll.h>
#include <sched.h>
#include <sys/epoll.h>

#include "named.h"

TEST_F(names, a_set_outlives_its_files)
{
	int fd = conset_create_named(NAME, "lazy", 77, 0640, -1, -1);
	struct conset_entry entry;

	ASSERT_EQ(0, fill(fd, 10, 3));
	close(fd);
	EXPECT_EQ(-EEXIST, create(NAME, 0600));

	fd = conset_open(NAME, O_RDONLY);
	EXPECT_TRUE(holds_filled(fd, 10, 3));
	ASSERT_EQ(0, conset_stat(NAME, &entry));
	EXPECT_STREQ(NAME, entry.name);
	EXPECT_STREQ("lazy", entry.algo);
	EXPECT_EQ(10, entry.size);
	EXPECT_EQ(77, entry.capacity);
	EXPECT_EQ(info_of(fd).bytes, entry.bytes);
	EXPECT_EQ(0640, entry.mode);

	EXPECT_EQ(0, conset_destroy(NAME));
	EXPECT_EQ(-ESRCH, conset_destroy(NAME));
	EXPECT_EQ(-ESRCH, conset_open(NAME, O_RDONLY));
	EXPECT_EQ(-ESRCH, conset_stat(NAME, &entry));
}

TEST_F(names, which_names_are_valid)
{
	char name[CONSET_NAME_LEN + 1] = PREFIX;
	struct conset_name unended = { 0 };
	struct conset_entry entry;

	for (int c = 1; c < 256; c++) {
		const bool valid = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') ||
				   (c >= '0' && c <= '9') || strchr("_.-", c);

		name[strlen(PREFIX)] = (char)c;
		EXPECT_EQ(valid ? 0 : -EILSEQ, closed(create(name, 0600)))
			TH_LOG("character %d", c);
	}
	EXPECT_EQ(-EILSEQ, create("", 0600));
	EXPECT_EQ(-EILSEQ, create(NULL, 0600));
	EXPECT_EQ(-EILSEQ, create("-" NAME, 0600));
	EXPECT_EQ(-EILSEQ, conset_open("a b", O_RDONLY));
	EXPECT_EQ(-EILSEQ, conset_destroy("a b"));
	EXPECT_EQ(-EILSEQ, conset_stat("a b", &entry));

	memset(name + strlen(PREFIX), 'x', CONSET_NAME_LEN - strlen(PREFIX));
	memcpy(unended.name, name, CONSET_NAME_LEN);
	EXPECT_EQ(-ENAMETOOLONG, raw(self->bare, CONSET_IOC_OPEN, &unended));
	EXPECT_EQ(-ENAMETOOLONG, create(name, 0600));
	name[CONSET_NAME_LEN - 1] = '\0';
	EXPECT_EQ(0, closed(create(name, 0600)));
	EXPECT_EQ(0, closed(conset_open(name, O_RDWR)));
}

TEST_F(names, a_create_that_fails_leaves_nothing)
{
	struct conset_create_named arg = { .name = NAME };
	const int bound = conset_create(NULL, 0);

	EXPECT_EQ(-ENOENT, conset_create_named(NAME, "laz", 0, 0600, -1, -1));
	EXPECT_EQ(-ERANGE, conset_create_named(NAME, NULL, UINT64_MAX, 0600, -1, -1));
	EXPECT_EQ(-EINVAL, create(NAME, 01600));
	EXPECT_EQ(-EINVAL, create(NAME, 0200600));
	EXPECT_EQ(-EBUSY, raw(bound, CONSET_IOC_CREATE_NAMED, &arg));
	EXPECT_EQ(0, destroy_test_sets());

	ASSERT_EQ(0, closed(create(NAME, 0600)));
	EXPECT_EQ(-EEXIST, raw(self->bare, CONSET_IOC_CREATE_NAMED, &arg));
	EXPECT_EQ(-ENXIO, conset_add(self->bare, 1));
	EXPECT_EQ(-EBUSY, raw(bound, CONSET_IOC_OPEN, &(struct conset_name){ NAME }));
	EXPECT_EQ(-EINVAL, conset_open(NAME, O_RDWR | O_CREAT));
}

TEST_F(names, each_error_has_its_own_message)
{
	static const int errors[] = {
		ESRCH, ENOENT, EEXIST, EILSEQ, ENAMETOOLONG, EACCES, EPERM, EDQUOT, EIDRM,
		CONSET_EMODE, CONSET_ENOTOWNER, CONSET_ECHOWN,
	};
	char longest[32];

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		EXPECT_STRNE(strerror(errors[i]), conset_strerror(-errors[i]));
		for (size_t j = 0; j < i; j++)
			EXPECT_STRNE(conset_strerror(-errors[j]), conset_strerror(-errors[i]));
	}
	snprintf(longest, sizeof(longest), " %d ", CONSET_NAME_LEN - 1);
	EXPECT_TRUE(!!strstr(conset_strerror(-ENAMETOOLONG), longest));
}

#define NR_RACES 200

/* In each round the racers compete twice: for one shared file, and for one shared name. */
static int race_to_create(const int *files, atomic_int *arrivals, unsigned int self)
{
	int wins = 0;

	pin(self);
	for (int i = 0; i < NR_RACES; i++) {
		struct conset_create_named arg = { 0 };

		memcpy(arg.name, numbered(3 * i + self), sizeof(arg.name));
		for (++*arrivals; *arrivals < 2 * (i + 1);)
			sched_yield();
		raw(files[i], CONSET_IOC_CREATE_NAMED, &arg);
		wins += !closed(create(numbered(3 * i + 2), 0600));
	}
	return wins;
}

TEST_F(names, one_of_two_racing_creates_wins)
{
	atomic_int *arrivals = shared_memory(sizeof(*arrivals));
	int files[NR_RACES], wins;
	pid_t rival;

	for (int i = 0; i < NR_RACES; i++)
		files[i] = conset_open_device(O_RDWR);
	rival = SPAWN(race_to_create(files, arrivals, 1));
	wins = race_to_create(files, arrivals, 0);
	EXPECT_EQ(NR_RACES, wins + reap(rival));
	EXPECT_EQ(2 * NR_RACES, destroy_test_sets());
}

static int churn_odd_names(unsigned int range)
{
	for (uint64_t seed = 1;;) {
		const char *name = numbered(random_below(&seed, range) | 1);

		if (conset_destroy(name) && closed(create(name, 0600)))
			return 1;
	}
}

TEST_F(names, a_list_shows_each_lasting_name_once)
{
	const unsigned int count = 2000;
	pid_t churner;

	/* Multiplying by 7 permutes the names, because 7 and the count are coprime. */
	for (unsigned int i = 0; i < count; i++)
		ASSERT_EQ(0, closed(conset_create_named(numbered(2 * (7 * i % count)), "lazy",
							1 + 7 * i % count, 0600, -1, -1)));
	churner = SPAWN(churn_odd_names(2 * count));
	for (int round = 0; round < 5; round++) {
		struct conset_entry *entries;
		unsigned int seen = 0;
		size_t listed;

		ASSERT_EQ(0, conset_list(&entries, &listed));
		for (size_t i = 0; i < listed; i++) {
			ASSERT_TRUE(!i || strcmp(entries[i - 1].name, entries[i].name) < 0);
			if (!strcmp(entries[i].name, numbered(2 * seen)))
				ASSERT_EQ(++seen, entries[i].capacity);
		}
		EXPECT_EQ(count, seen);
		free(entries);
	}
	EXPECT_EQ(128 + SIGKILL, kill_and_reap(churner));
}

TEST_F(names, a_cursor_outlives_its_name)
{
	struct conset_entry entries[2];
	struct conset_list list = { PREFIX, (uintptr_t)entries, .room = 1 };

	for (int i = 0; i < 2; i++)
		ASSERT_EQ(0, closed(create(numbered(i), 0600)));
	memset(entries, 'x', sizeof(entries));
	for (int i = 0; i < 2; i++) {
		ASSERT_EQ(1, raw(self->bare, CONSET_IOC_LIST, &list));
		EXPECT_EQ(1, list.count);
		EXPECT_STREQ(numbered(i), entries[0].name);
		EXPECT_EQ(0, entries[0].name[CONSET_NAME_LEN - 1] | entries[0].reserved[8]);
		EXPECT_EQ('x', entries[1].name[0]);
		ASSERT_EQ(0, conset_destroy(numbered(i)));
	}

	ASSERT_EQ(0, closed(create(NAME, 0600)));
	list.entries = 0;
	EXPECT_EQ(-EFAULT, raw(self->bare, CONSET_IOC_LIST, &list));
	list.cursor[0] = '~';
	EXPECT_EQ(0, raw(self->bare, CONSET_IOC_LIST, &list));
	EXPECT_EQ(0, list.count);
	memset(list.cursor, 'x', sizeof(list.cursor));
	EXPECT_EQ(-ENAMETOOLONG, raw(self->bare, CONSET_IOC_LIST, &list));
	EXPECT_EQ(-EINVAL, raw(self->bare, CONSET_IOC_LIST, &(struct conset_list){ .room = 0 }));
}

TEST_F(names, a_destroyed_set_serves_its_holders)
{
	const int old = create(NAME, 0600), reader = conset_open(NAME, O_RDONLY);
	int new;

	ASSERT_EQ(0, fill(old, 5, 1));
	ASSERT_EQ(0, conset_destroy(NAME));
	new = create(NAME, 0600);
	EXPECT_EQ(1, conset_add(old, 5));
	close(old);
	EXPECT_TRUE(holds_filled(reader, 6, 1));
	EXPECT_TRUE(holds_filled(new, 0, 1));
}

static int open_and_use(atomic_int *uses)
{
	for (;;) {
		const int fd = conset_open(NAME, O_RDWR);
		struct conset_entry entry;

		conset_stat(NAME, &entry);
		if (fd == -ESRCH)
			continue;
		if (fill(fd, 40, 1) || conset_contains(fd, 0) != 1)
			return 1;
		close(fd);
		++*uses;
	}
}

TEST_F(names, destroying_races_with_opening_and_use)
{
	atomic_int *uses = shared_memory(sizeof(*uses));
	const pid_t users[] = { SPAWN(open_and_use(uses)), SPAWN(open_and_use(uses)) };

	for (int round = 0; round < 300; round++) {
		const int before = *uses;

		ASSERT_EQ(0, closed(create(NAME, 0600)));
		ASSERT_TRUE(EVENTUALLY(*uses > before));
		ASSERT_EQ(0, conset_destroy(NAME));
	}
	for (size_t i = 0; i < ARRAY_SIZE(users); i++)
		EXPECT_EQ(128 + SIGKILL, kill_and_reap(users[i]));
}

static int wait_from(int fd, uint64_t from)
{
	const uint64_t began = now_ns();
	uint64_t key;
	const int ret = conset_remove_ge_wait(fd, from, &key, 10 * NS_PER_SECOND);

	return now_ns() - began < 10 * NS_PER_SECOND ? -ret : ETIMEDOUT;
}

static int epoll_once(int fd)
{
	struct epoll_event event = { .events = EPOLLIN };
	const int epoll = epoll_create1(0);

	if (epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event) || epoll_wait(epoll, &event, 1, 10000) != 1)
		return 0;
	return (int)event.events;
}

TEST_F(names, destroying_ends_waits)
{
	const int fd = create(NAME, 0600);
	const pid_t waiters[] = {
		SPAWN(wait_from(fd, 0)), SPAWN(wait_from(fd, 9)), SPAWN(epoll_once(fd)),
	};
	struct pollfd polled = { fd, POLLIN };
	uint64_t key;

	for (size_t i = 0; i < ARRAY_SIZE(waiters); i++)
		ASSERT_TRUE(EVENTUALLY(is_asleep(waiters[i])));
	ASSERT_EQ(0, conset_destroy(NAME));
	EXPECT_EQ(EIDRM, reap(waiters[0]));
	EXPECT_EQ(EIDRM, reap(waiters[1]));
	EXPECT_EQ(EPOLLHUP, reap(waiters[2]));

	/* As with a pipe whose writer has gone, the remaining keys can still be taken. */
	ASSERT_EQ(1, conset_add(fd, 4));
	EXPECT_EQ(1, poll(&polled, 1, 0));
	EXPECT_EQ(POLLIN | POLLHUP, polled.revents);
	EXPECT_EQ(1, conset_remove_ge_wait(fd, 0, &key, CONSET_FOREVER));
	EXPECT_EQ(EIDRM, wait_from(fd, 0));
	EXPECT_EQ(0, conset_remove_ge(fd, 0, &key));
}

TEST_HARNESS_MAIN
