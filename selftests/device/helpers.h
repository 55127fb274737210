/* SPDX-License-Identifier: GPL-2.0 */
/* What the device's tests share. */
#ifndef CONSET_HELPERS_H
#define CONSET_HELPERS_H

#include <conset.h>
#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <sys/types.h>

#include "any.h"
#include "common/clock.h"
#include "common/random.h"

#define NS_PER_MS 1000000ULL
#define NS_PER_HOUR (3600 * NS_PER_SECOND)

#define BACKLOG_KB "/sys/module/conset/parameters/backlog_kb"
#define RUN_IN_KERNEL "/sys/module/conset_test/parameters/run"

/* Polls a condition that must come true. The limit only ends a test that has failed. */
#define EVENTUALLY(condition) WITHIN(20, condition)
#define WITHIN(seconds, condition) ({						\
	const uint64_t limit_ = now_ns() + (seconds) * NS_PER_SECOND;		\
	bool met_;								\
										\
	while (!(met_ = (condition)) && now_ns() < limit_)			\
		usleep(200);							\
	met_;									\
})

/* Forks. The child exits with the value of @expression, and dies with its parent. */
#define SPAWN(expression) ({							\
	const pid_t pid_ = fork_child();					\
										\
	if (!pid_)								\
		_exit(expression);						\
	pid_;									\
})

/* Like SPAWN(), but returns only once the child is asleep. */
#define SPAWN_ASLEEP(expression) wait_until_asleep(SPAWN(expression))

/* For a test that takes CPUs away, makes allocations fail, or needs the machine to itself. */
#define NEED_DISPOSABLE_MACHINE() do {						\
	if (!getenv("CONSET_DISPOSABLE"))					\
		SKIP(return, "disturbs the machine: set CONSET_DISPOSABLE=1");	\
} while (0)

/* Takes the result of the test's first call. */
#define SKIP_WITHOUT_DEVICE(result) do {					\
	if ((result) == -ENODEV || (result) == -EACCES)				\
		SKIP(return, "%s", conset_strerror(result));			\
} while (0)

/* The clock of deadlines. */
uint64_t boot_ns(void);

/* CONSET_SEED, or 1. */
uint64_t test_seed(void);

pid_t fork_child(void);

/* Waits for the child. Returns its exit status, or 128 plus the signal that killed it. */
int reap(pid_t pid);
int kill_and_reap(pid_t pid);

/* Returns the process's state, as the letter that ps shows. */
char state_of(pid_t pid);

/* Whether the process sleeps, interruptibly. */
bool is_asleep(pid_t pid);

/* Returns @pid once that process is asleep. Aborts if it never sleeps. */
pid_t wait_until_asleep(pid_t pid);

/* Counts the process's sleeps. Waits until it is off its CPU, since the count rises only then. */
long times_asleep(pid_t pid);

/* Pins the caller to the @n-th CPU of the test's initial affinity, modulo their number. */
void pin(unsigned int n);

/* Returns zeroed memory that is shared with child processes. */
void *shared_memory(size_t size);

/* Returns the end of a writable page that is followed by a page with @protection. */
void *edge_before(int protection);

/* Installs a handler that does nothing, with SA_RESTART. */
void catch_signal(int signal);

bool write_file(const char *path, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* The module of selftests/kmod, which provides RUN_IN_KERNEL. */
bool load_test_module(void);
bool unload_test_module(void);

/* The number that follows @label in a file, or -1. An empty label reads the first number. */
long read_number(const char *path, const char *label);

/* Finds an algorithm by its identifier in all_algos.h, where "_" stands for "-". */
int find_algo(const char *id, struct conset_algo_info *algo);

/* Whether it frees nodes by reference counts, onto a list of the set's own. */
bool is_counted(const struct conset_algo_info *algo);

/* Whether an empty set retires nothing, and takes no more memory when it is filled again. */
bool reuses_nodes(int fd);

uint64_t max_capacity_of(const struct conset_algo_info *algo, enum conset_type type, bool expires);

/* ioctl() that returns a negative errno. */
int raw(int fd, unsigned long command, void *arg);

#define NR_EDGE_KEYS 96

/* Ascending, with both ends of the range, and both sides of 2^32 and of 2^63. */
static inline uint64_t edge_key(unsigned int i)
{
	static const uint64_t bases[] = { 0, (1ULL << 32) - 12, (1ULL << 63) - 12, -24ULL };

	return bases[i / 24] + i % 24;
}

/* These take a set or a map, like the functions of any.h. */

/* Adds 0, step, 2 * step and so on, from the top down. Returns 0 or an errno. */
int fill(int fd, uint64_t count, uint64_t step);

/* Whether a dump, and the size, show just what fill() would add. */
bool holds_filled(int fd, uint64_t count, uint64_t step);

/* Whether the size equals the number of keys, and exactly the remaining capacity can be added. */
bool counts_exactly(int fd);

/* Adds and removes the odd keys below @range until it fails, or is killed. */
int churn(int fd, uint64_t range, uint64_t seed);

struct conset_info info_of(int fd);

#endif
