// SPDX-License-Identifier: GPL-2.0
/* Many waiters on one set: whom an add or a replace wakes, and whom it leaves asleep. */
#include <poll.h>
#include <sys/epoll.h>

#include "named.h"

#define NR_TAKERS 40
#define NR_POLLERS 200

FIXTURE(queue) { int fd; };

FIXTURE_VARIANT(queue) { enum conset_type type; };
FIXTURE_VARIANT_ADD(queue, tree) { CONSET_TYPE_SET };
FIXTURE_VARIANT_ADD(queue, tree_map) { CONSET_TYPE_MAP };

FIXTURE_SETUP(queue)
{
	self->fd = any_create(variant->type, "tree", 0);
	if (self->fd < 0)
		SKIP(return, "%s", conset_strerror(self->fd));
}

FIXTURE_TEARDOWN(queue)
{
	close(self->fd);
}

/* Returns the key or a negative errno, for use as an exit status. */
static int take_between(int fd, uint64_t from, uint64_t to)
{
	uint64_t key;
	const int ret = any_pop(fd, from, to, &key, CONSET_FOREVER);

	return ret == 1 ? (int)key : ret ?: -ETIME;
}

static int take(int fd, uint64_t from)
{
	return take_between(fd, from, UINT64_MAX);
}

/* Waiters with the same upper bound are served in order of arrival, and higher bounds first. */
TEST_F_TIMEOUT(queue, the_longest_waiter_that_a_key_concerns_gets_it, 180)
{
	uint64_t from[NR_TAKERS], to[NR_TAKERS], random = 1;
	pid_t takers[NR_TAKERS];

	for (int i = 0; i < NR_TAKERS; i++) {
		from[i] = random_below(&random, 200);
		to[i] = i % 3 ? from[i] + random_below(&random, 30) : UINT64_MAX;
		takers[i] = SPAWN_ASLEEP(take_between(self->fd, from[i], to[i]));
	}
	for (int left = NR_TAKERS; left;) {
		const uint64_t key = random_below(&random, 201);
		int first = NR_TAKERS;

		for (int i = 0; i < NR_TAKERS; i++)
			if (from[i] <= key && key <= to[i] &&
			    (first == NR_TAKERS || to[i] > to[first]))
				first = i;
		ASSERT_EQ(1, any_add(self->fd, key));
		if (first == NR_TAKERS) {
			ASSERT_EQ(1, any_remove(self->fd, key));
			continue;
		}
		ASSERT_TRUE(EVENTUALLY(!is_asleep(takers[first])));
		ASSERT_EQ(key, reap(takers[first]));
		from[first] = UINT64_MAX;
		left--;
	}
}

TEST_F_TIMEOUT(queue, a_replace_wakes_one_taker_for_each_key, 180)
{
	const int source = conset_create_like(self->fd);
	const pid_t high = SPAWN_ASLEEP(take(self->fd, 100));
	const pid_t low = SPAWN_ASLEEP(take(self->fd, 0));
	const pid_t late = SPAWN_ASLEEP(take(self->fd, 0));
	const long high_sleeps = times_asleep(high), late_sleeps = times_asleep(late);

	ASSERT_EQ(1, any_add(source, 50));
	ASSERT_EQ(0, conset_replace(self->fd, source));
	EXPECT_EQ(50, reap(low));
	EXPECT_EQ(high_sleeps, times_asleep(high));
	EXPECT_EQ(late_sleeps, times_asleep(late));

	/* Key 1 is within only one waiter's bound, and the high key is within both. */
	ASSERT_EQ(2, any_add(source, 1) + any_add(source, UINT64_MAX - 1));
	ASSERT_EQ(0, conset_replace(self->fd, source));
	EXPECT_EQ(254, reap(high));
	EXPECT_EQ(1, reap(late));
}

TEST_F_TIMEOUT(queue, a_replace_wakes_only_the_takers_whose_bounds_hold_a_key, 180)
{
	const int source = conset_create_like(self->fd);
	const pid_t missed = SPAWN_ASLEEP(take_between(self->fd, 10, 20));
	const pid_t high = SPAWN_ASLEEP(take_between(self->fd, 100, 200));
	const pid_t middle = SPAWN_ASLEEP(take_between(self->fd, 40, 60));
	const long sleeps = times_asleep(missed);

	for (uint64_t key = 0; key < 175; key += 25)
		ASSERT_EQ(1, any_add(source, key));
	ASSERT_EQ(0, conset_replace(self->fd, source));
	EXPECT_EQ(50, reap(middle));
	EXPECT_EQ(100, reap(high));
	EXPECT_EQ(sleeps, times_asleep(missed));
	ASSERT_EQ(1, any_add(self->fd, 20));
	EXPECT_EQ(20, reap(missed));
}

TEST_F(names, destroying_the_name_ends_a_bounded_wait)
{
	const int fds[] = {
		create(numbered(0), 0600),
		conset_map_create_named(numbered(1), "tree", 0, 0600, -1, -1),
	};

	for (size_t i = 0; i < ARRAY_SIZE(fds); i++) {
		const pid_t waiter = SPAWN_ASLEEP(-take_between(fds[i], 0, 10));

		ASSERT_EQ(1, any_add(fds[i], 11));
		ASSERT_EQ(0, conset_destroy(numbered(i)));
		EXPECT_EQ(EIDRM, reap(waiter));
		EXPECT_EQ(-EIDRM, take_between(fds[i], 0, 10));
		EXPECT_EQ(11, take_between(fds[i], 0, 11));
	}
}

static int epoll_on(int fd, uint32_t events)
{
	struct epoll_event event = { .events = events };
	const int epoll = epoll_create1(0);

	if (epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event))
		abort();
	return epoll;
}

static uint32_t events_of(int epoll)
{
	struct epoll_event event;

	return epoll_wait(epoll, &event, 1, 0) == 1 ? event.events : 0;
}

TEST_F(queue, a_file_may_join_an_epoll_before_it_has_a_set)
{
	const int fd = conset_open_device(O_RDWR), epoll = epoll_on(fd, EPOLLIN | EPOLLET);

	EXPECT_EQ(EPOLLERR, events_of(epoll));
	ASSERT_EQ(0, raw(fd, CONSET_IOC_CREATE_LIKE, &(struct conset_other){ self->fd }));
	EXPECT_EQ(0, events_of(epoll));
	ASSERT_EQ(1, any_add(fd, 1));
	EXPECT_EQ(EPOLLIN, events_of(epoll));
}

TEST_F(queue, each_add_is_an_edge)
{
	const int epoll = epoll_on(self->fd, EPOLLIN | EPOLLET);

	for (uint64_t key = 0; key < 5; key++) {
		EXPECT_EQ(0, events_of(epoll));
		ASSERT_EQ(1, any_add(self->fd, key));
		EXPECT_EQ(EPOLLIN, events_of(epoll));
	}
}

TEST_F(names, a_store_of_a_new_key_wakes_takers_and_pollers)
{
	const int fd = conset_map_create_named(NAME, "tree", 0, 0600, -1, -1);
	const int epoll = epoll_on(fd, EPOLLIN | EPOLLET);
	const pid_t taker = SPAWN_ASLEEP(take_between(fd, 5, 9));
	uint64_t expected = 0;

	EXPECT_EQ(-ENOKEY, conset_map_cmpxchg(fd, 7, &expected, 1));
	EXPECT_EQ(0, events_of(epoll));
	ASSERT_EQ(0, conset_map_store(fd, 10, 0, NULL));
	EXPECT_EQ(EPOLLIN, events_of(epoll));
	ASSERT_EQ(0, conset_map_store(fd, 7, value_for(7), NULL));
	EXPECT_EQ(7, reap(taker));
}

/* Half share one file, and half have one each. Some close while their wake-up is due. */
TEST_F_TIMEOUT(names, more_pollers_than_an_add_wakes_itself, 180)
{
	const int fd = create(NAME, 0600);
	int files[NR_POLLERS], epolls[NR_POLLERS];

	for (int i = 0; i < NR_POLLERS; i++) {
		files[i] = i % 2 ? dup(fd) : conset_open(NAME, O_RDONLY);
		epolls[i] = epoll_on(files[i], EPOLLIN | EPOLLET);
	}
	for (int round = 0; round < 20; round++) {
		ASSERT_EQ(1, any_add(fd, round));
		close(files[round]);
		for (int i = round + 1; i < NR_POLLERS; i++)
			ASSERT_TRUE(EVENTUALLY(events_of(epolls[i]) == EPOLLIN));
	}
	ASSERT_EQ(0, conset_destroy(NAME));
	for (int i = 20; i < NR_POLLERS; i++)
		ASSERT_TRUE(EVENTUALLY(events_of(epolls[i]) == (EPOLLIN | EPOLLHUP)));
}

/* A worker delivers this wake-up. The test cannot see that, but the wake-up must still come. */
TEST_F(names, one_who_may_only_read_is_woken)
{
	const int fd = create(NAME, 0644);
	int epoll;

	become(61000, 61000, 61000, 0);
	epoll = epoll_on(conset_open(NAME, O_RDONLY), EPOLLIN | EPOLLET);
	for (uint64_t key = 0; key < 5; key++) {
		ASSERT_EQ(1, any_add(fd, key));
		EXPECT_TRUE(EVENTUALLY(events_of(epoll) == EPOLLIN));
	}
}

TEST_HARNESS_MAIN
