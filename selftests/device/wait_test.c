// SPDX-License-Identifier: GPL-2.0
/* The pops that wait, and poll. */
#include <poll.h>
#include <sched.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/epoll.h>

#define WITH_MAPS
#include "fixture.h"

#define NO_KEY 255

/* Longer than any test takes, however busy the machine. */
#define AGES_IN_SECONDS 3600

/* Defines a test of waiting. An algorithm without remove_ge must instead refuse to wait. */
#define WAIT_TEST_TIMEOUT(name, seconds)					\
	static void name(struct __test_metadata *_metadata, int fd);		\
	TEST_F_TIMEOUT(set, name, seconds)					\
	{									\
		if (self->has_remove_ge)					\
			name(_metadata, self->fd);				\
		else								\
			EXPECT_EQ(NO_KEY, take(self->fd, 0));			\
	}									\
	static void name(struct __test_metadata *_metadata, int fd)

#define WAIT_TEST(name) WAIT_TEST_TIMEOUT(name, TEST_TIMEOUT_DEFAULT)

/* Returns the removed key, for use as an exit status. */
static int take_between(int fd, uint64_t from, uint64_t to)
{
	uint64_t key;

	return any_pop(fd, from, to, &key, AGES_IN_SECONDS * NS_PER_SECOND) == 1 ? key : NO_KEY;
}

static int take(int fd, uint64_t from)
{
	return take_between(fd, from, UINT64_MAX);
}

/* Like reap(), but kills a waiter whose wake-up was lost. One that was woken may take its time. */
static int reap_woken(pid_t pid)
{
	return EVENTUALLY(!is_asleep(pid)) ? reap(pid) : kill_and_reap(pid);
}

/* Keeps the process from running while this one can. */
static void make_idle_priority(pid_t pid)
{
	if (sched_setscheduler(pid, SCHED_IDLE, &(struct sched_param){ 0 }))
		abort();
}

/* Pops from 6 on, through @command. Returns its result, and the time left in *timeout_ns. */
static int pop_with(int fd, unsigned long command, uint64_t *timeout_ns)
{
	struct conset_single single = { { .key = 6, .code = CONSET_OP_REMOVE_GE }, *timeout_ns };
	struct conset_seek seek = { .from = 6, .timeout_ns = *timeout_ns };
	const bool is_single = command == CONSET_IOC_CALL;
	const int ret = raw(fd, command, is_single ? (void *)&single : &seek);

	*timeout_ns = is_single ? single.timeout_ns : seek.timeout_ns;
	return ret;
}

WAIT_TEST(a_wait_runs_out_or_tells_the_time_left)
{
	static const unsigned long commands[] = { CONSET_IOC_CALL, CONSET_IOC_REMOVE_GE };
	const uint64_t ages = AGES_IN_SECONDS * NS_PER_SECOND;

	ASSERT_EQ(1, any_add(fd, 5));
	for (int i = 0; i < (info_of(fd).type == CONSET_TYPE_SET ? 2 : 1); i++) {
		const uint64_t began = now_ns();
		uint64_t left = 30 * NS_PER_MS;
		pid_t waiter;

		EXPECT_EQ(0, pop_with(fd, commands[i], &left));
		EXPECT_GE(now_ns() - began, 30 * NS_PER_MS);
		EXPECT_EQ(0, left);

		left = ages;
		waiter = SPAWN_ASLEEP(pop_with(fd, commands[i], &left) > 0 && left && left < ages);
		ASSERT_EQ(1, any_add(fd, 6));
		EXPECT_EQ(1, reap_woken(waiter));
	}
	EXPECT_EQ(5, take(fd, 5));
}

WAIT_TEST(a_key_above_the_bound_neither_wakes_nor_is_taken)
{
	const pid_t waiter = SPAWN_ASLEEP(take_between(fd, 10, 20));
	const long sleeps = times_asleep(waiter);
	uint64_t key;

	ASSERT_EQ(2, any_add(fd, 21) + any_add(fd, 9));
	EXPECT_EQ(0, any_pop(fd, 10, 20, &key, 10 * NS_PER_MS));
	EXPECT_EQ(sleeps, times_asleep(waiter));
	ASSERT_EQ(1, any_add(fd, 20));
	EXPECT_EQ(20, reap_woken(waiter));
	EXPECT_EQ(2, any_contains(fd, 21) + any_contains(fd, 9));
}

WAIT_TEST(a_key_above_one_bound_goes_to_a_later_waiter)
{
	const pid_t early = SPAWN_ASLEEP(take_between(fd, 0, 20));
	const pid_t late = SPAWN_ASLEEP(take_between(fd, 0, 30));

	ASSERT_EQ(1, any_add(fd, 30));
	EXPECT_EQ(30, reap_woken(late));
	ASSERT_EQ(1, any_add(fd, 0));
	EXPECT_EQ(0, reap_woken(early));
}

WAIT_TEST(each_waiter_gets_a_key_within_its_bound)
{
	const pid_t high = SPAWN_ASLEEP(take(fd, 50));
	const pid_t low = SPAWN_ASLEEP(take(fd, 10));

	ASSERT_EQ(1, any_add(fd, 9));
	ASSERT_EQ(1, any_add(fd, 10));
	EXPECT_EQ(10, reap_woken(low));
	ASSERT_EQ(1, any_add(fd, 60));
	EXPECT_EQ(60, reap_woken(high));
	EXPECT_EQ(1, any_contains(fd, 9));
}

WAIT_TEST(a_waiter_that_takes_another_key_passes_its_wake_up_on)
{
	pin(0);
	for (int round = 0; round < 3; round++) {
		const pid_t low = SPAWN_ASLEEP(take(fd, 10));
		const pid_t high = SPAWN_ASLEEP(take(fd, 50));
		struct conset_op adds[] = { { 60, CONSET_OP_ADD }, { 20, CONSET_OP_ADD } };
		int first;

		make_idle_priority(low);
		ASSERT_EQ(0, any_batch(fd, adds, 2, NULL));
		first = reap_woken(low);
		/* The low waiter ran between the two adds, despite its priority. */
		if (first == 60 && any_remove(fd, 20) && any_add(fd, 60))
			first = 20;
		ASSERT_EQ(20, first);
		ASSERT_EQ(60, reap_woken(high));
	}
}

/* The wake-up for key 60 must get past key 30, which nobody wants, and a waiter below 60. */
WAIT_TEST(a_wake_up_is_passed_on_to_a_waiter_whose_bounds_hold_the_key)
{
	pin(0);
	for (int round = 0; round < 3; round++) {
		const pid_t wide = SPAWN_ASLEEP(take_between(fd, 10, 100));
		const pid_t below = SPAWN_ASLEEP(take_between(fd, 40, 59));
		const pid_t narrow = SPAWN_ASLEEP(take_between(fd, 60, 60));
		struct conset_op adds[] = {
			{ 60, CONSET_OP_ADD }, { 20, CONSET_OP_ADD }, { 30, CONSET_OP_ADD },
		};

		make_idle_priority(wide);
		ASSERT_EQ(0, any_batch(fd, adds, 3, NULL));
		/* The wide waiter may have run between the adds, despite its priority. */
		if (reap_woken(wide) == 60)
			ASSERT_EQ(2, any_remove(fd, 20) + any_add(fd, 60));
		ASSERT_EQ(60, reap_woken(narrow));
		ASSERT_EQ(1, any_remove(fd, 30));
		ASSERT_EQ(0, info_of(fd).size);
		ASSERT_EQ(128 + SIGKILL, kill_and_reap(below));
	}
}

WAIT_TEST(a_waiter_that_is_killed_passes_its_wake_up_on)
{
	pin(0);
	for (int round = 0; round < 3; round++) {
		const pid_t victim = SPAWN_ASLEEP(take(fd, 0));
		const pid_t survivor = SPAWN_ASLEEP(take_between(fd, 0, round ? UINT64_MAX : 7));

		make_idle_priority(victim);
		kill(victim, SIGKILL);
		ASSERT_EQ(1, any_add(fd, 7));
		ASSERT_EQ(128 + SIGKILL, reap(victim));
		ASSERT_EQ(7, reap_woken(survivor));
	}
}

static const uint64_t upper_bounds[] = { UINT64_MAX, 10 };

WAIT_TEST(a_handler_interrupts_a_wait)
{
	uint64_t key;

	catch_signal(SIGUSR1);
	for (size_t i = 0; i < ARRAY_SIZE(upper_bounds); i++) {
		const pid_t waiter =
			SPAWN_ASLEEP(-any_pop(fd, 0, upper_bounds[i], &key, CONSET_FOREVER));

		kill(waiter, SIGUSR1);
		EXPECT_EQ(EINTR, reap(waiter));
	}
}

/* The restarted call must still have both of its bounds. */
WAIT_TEST(a_wait_goes_on_after_a_stop)
{
	for (size_t i = 0; i < ARRAY_SIZE(upper_bounds); i++) {
		const pid_t waiter = SPAWN_ASLEEP(take_between(fd, 5, upper_bounds[i]));

		kill(waiter, SIGSTOP);
		ASSERT_EQ(waiter, waitpid(waiter, NULL, WUNTRACED));
		ASSERT_GE(any_add(fd, upper_bounds[i] + 1), 0);
		kill(waiter, SIGCONT);
		ASSERT_TRUE(EVENTUALLY(is_asleep(waiter)));
		ASSERT_EQ(1, any_add(fd, 7));
		EXPECT_EQ(7, reap_woken(waiter));
	}
}

TEST_F(set, poll_reports_a_set_that_is_not_empty)
{
	struct epoll_event event = { .events = EPOLLIN | EPOLLET };
	struct pollfd readable = { self->fd, POLLIN };
	const int epoll = epoll_create1(0);
	pid_t pollers[2];

	ASSERT_EQ(0, epoll_ctl(epoll, EPOLL_CTL_ADD, self->fd, &event));
	EXPECT_EQ(0, poll(&readable, 1, 0));
	pollers[0] = SPAWN(poll(&readable, 1, -1) == 1 && readable.revents == POLLIN);
	pollers[1] = SPAWN(epoll_wait(epoll, &event, 1, -1));
	ASSERT_TRUE(EVENTUALLY(is_asleep(pollers[0]) && is_asleep(pollers[1])));

	ASSERT_EQ(1, any_add(self->fd, UINT64_MAX));
	EXPECT_EQ(1, reap(pollers[0]));
	EXPECT_EQ(1, reap(pollers[1]));
	EXPECT_EQ(1, poll(&readable, 1, 0));
	ASSERT_EQ(1, any_remove(self->fd, UINT64_MAX));
	EXPECT_EQ(0, poll(&readable, 1, 0));
}

#define NR_PAIRS 4
#define NR_JOBS 100000

/* A key belongs to producer number key % NR_PAIRS. */
struct arrivals {
	atomic_uint total;
	atomic_char of_key[NR_JOBS];
	atomic_uint nr_awaited[NR_PAIRS];	/* of each producer's burst */
	sem_t delivered[NR_PAIRS];
};

/*
 * Waits as long as any keys keep arriving, since smaller ones overtake the burst's. It sleeps:
 * on a debug kernel, producers that polled would leave the consumers little of the CPUs.
 */
static bool await_burst(struct arrivals *arrivals, unsigned int index)
{
	struct timespec limit;
	unsigned int before;

	do {
		before = arrivals->total;
		clock_gettime(CLOCK_MONOTONIC, &limit);
		limit.tv_sec += 20;
		if (!sem_clockwait(&arrivals->delivered[index], CLOCK_MONOTONIC, &limit))
			return true;
	} while (arrivals->total != before && before <= NR_JOBS);
	return false;
}

/* Consumers wait for ever, so a burst that is not delivered is a lost wake-up. */
static int produce(int fd, unsigned int index, struct arrivals *arrivals)
{
	uint64_t random = index;

	pin(index);
	for (uint64_t job = index; job < NR_JOBS;) {
		const size_t burst = 1U << random_below(&random, 9);
		struct conset_op ops[256];
		size_t count = 0;

		/* Scattered over all the consumers' bounds. The factor is 1 modulo NR_PAIRS. */
		for (; count < burst && job < NR_JOBS; job += NR_PAIRS)
			ops[count++] = (struct conset_op){ job * 30013 % NR_JOBS, CONSET_OP_ADD };
		arrivals->nr_awaited[index] = count;
		if (any_batch(fd, ops, count, NULL) || !await_burst(arrivals, index))
			return 1;
		for (size_t i = 0; i < count; i++)
			if (!ops[i].result || !arrivals->of_key[ops[i].key])
				return 2;
	}
	return 0;
}

/* Every other consumer also has an upper bound, which overlaps the next consumer's keys. */
static int consume(int fd, unsigned int index, struct arrivals *arrivals)
{
	const uint64_t from = (uint64_t)index * NR_JOBS / NR_PAIRS;
	const uint64_t to = index % 2 ? UINT64_MAX : from + NR_JOBS / 3;
	const enum conset_type type = info_of(fd).type;
	uint64_t key;

	while (pop_from(type, fd, from, to, &key, CONSET_FOREVER) == 1 && key >= from &&
	       key <= to && key < NR_JOBS) {
		arrivals->of_key[key]++;
		arrivals->total++;
		if (!--arrivals->nr_awaited[key % NR_PAIRS])
			sem_post(&arrivals->delivered[key % NR_PAIRS]);
	}
	return 1;
}

/* A debug kernel on a busy host may need minutes. The producers notice a stall themselves. */
WAIT_TEST_TIMEOUT(producers_and_consumers_pass_each_key_once, AGES_IN_SECONDS)
{
	struct arrivals *arrivals = shared_memory(sizeof(*arrivals));
	pid_t producers[NR_PAIRS], consumers[NR_PAIRS];

	for (int i = 0; i < NR_PAIRS; i++) {
		ASSERT_EQ(0, sem_init(&arrivals->delivered[i], true, 0));
		consumers[i] = SPAWN(consume(fd, i, arrivals));
		producers[i] = SPAWN(produce(fd, i, arrivals));
	}
	for (int i = 0; i < NR_PAIRS; i++)
		EXPECT_EQ(0, reap(producers[i]));
	for (int i = 0; i < NR_PAIRS; i++)
		EXPECT_EQ(128 + SIGKILL, kill_and_reap(consumers[i]));
	for (int key = 0; key < NR_JOBS; key++)
		ASSERT_EQ(1, (char)arrivals->of_key[key]);
	EXPECT_TRUE(holds_filled(fd, 0, 1));
}

TEST_HARNESS_MAIN
