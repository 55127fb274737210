// SPDX-License-Identifier: GPL-2.0
/*
 * usage: costs close|destroy|crowd|waiters
 *
 * Times the worst work that a user can cause in the module, beside the ordinary case.
 * Memory use comes from /proc/meminfo, so run this in an otherwise idle guest.
 */
#include <conset.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/resource.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/fatal.h"
#include "common/random.h"

#define NR_ROUNDS	15
#define NR_CLOSES	20000
#define NR_DESTROYED	10000000
#define NR_TAKEN	8192
#define FEW_WAITERS	10
#define MANY_WAITERS	2000

static struct conset_op ops[CONSET_BATCH_MAX];

static int must(int result)
{
	if (result < 0)
		die("%s", conset_strerror(result));
	return result;
}

static double seconds_since(uint64_t start)
{
	return (double)(now_ns() - start) / NS_PER_SECOND;
}

static double kernel_mb(void)
{
	FILE *const file = fopen("/proc/meminfo", "re");
	char line[128];
	double kb = 0;

	if (!file)
		die("cannot read /proc/meminfo: %m");
	while (fgets(line, sizeof(line), file))
		if (!strncmp(line, "Slab:", 5) || !strncmp(line, "VmallocUsed:", 12) ||
		    !strncmp(line, "Percpu:", 7) || !strncmp(line, "KernelStack:", 12))
			kb += strtod(strchr(line, ':') + 1, NULL);
	fclose(file);
	return kb / 1024;
}

static void add_random_keys(int fd, size_t count, uint64_t seed)
{
	while (count) {
		size_t n = 0;

		for (; n < ARRAY_SIZE(ops) && count; n++, count--)
			ops[n] = (struct conset_op){ random_next(&seed), CONSET_OP_ADD, 0 };
		must(conset_batch(fd, ops, n, NULL));
	}
}

static void time_closes(const char *algo, size_t nr_keys)
{
	const double before = kernel_mb();
	const uint64_t start = now_ns();
	double seconds;

	for (int i = 0; i < NR_CLOSES; i++) {
		const int fd = must(conset_create(algo, 0));

		add_random_keys(fd, nr_keys, i);
		close(fd);
	}
	seconds = seconds_since(start);
	sleep(3);
	printf("%d sets of %zu keys, %s: made and closed in %.1f s; 3 s later %.1f MB stay\n",
	       NR_CLOSES, nr_keys, algo, seconds, kernel_mb() - before);
}

/* Times a close until 98% of the set's memory is free, even if a worker does the freeing. */
static void time_destroy(const char *algo)
{
	const double before = kernel_mb();
	const int fd = must(conset_create(algo, 0));
	uint64_t start;
	double taken;

	add_random_keys(fd, NR_DESTROYED, 1);
	taken = kernel_mb() - before;
	start = now_ns();
	close(fd);
	while (kernel_mb() - before > taken / 50)
		usleep(5000);
	printf("%d keys, %s: %.0f MB freed in %.2f s\n", NR_DESTROYED, algo, taken,
	       seconds_since(start));
}

static int compare_doubles(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

/* The two sets are measured in turn, so that a change in the machine's speed affects both. */
static void print_ratio(const char *what, double (*measure)(int fd), int worst, int usual)
{
	double ratios[NR_ROUNDS];

	for (int i = 0; i < NR_ROUNDS; i++)
		ratios[i] = measure(worst) / measure(usual);
	qsort(ratios, NR_ROUNDS, sizeof(*ratios), compare_doubles);
	printf("%s: %.2f times (%.2f to %.2f)\n", what, ratios[NR_ROUNDS / 2], ratios[0],
	       ratios[NR_ROUNDS - 1]);
}

static double time_dumps(int fd)
{
	static uint64_t keys[NR_TAKEN];
	const uint64_t start = now_ns();
	size_t count;

	for (int i = 0; i < 10; i++)
		must(conset_dump_page(fd, &(uint64_t){ 0 }, keys, NR_TAKEN, &count));
	return seconds_since(start);
}

/* Times lookups of keys that are in the set, in random order. */
static double time_lookups(int fd)
{
	uint64_t *keys, random = 1, start;
	size_t count;

	must(conset_dump(fd, &keys, &count));
	for (size_t i = 0; i < ARRAY_SIZE(ops); i++)
		ops[i] = (struct conset_op){ keys[random_below(&random, count)],
					     CONSET_OP_CONTAINS, 0 };
	free(keys);
	start = now_ns();
	must(conset_batch(fd, ops, ARRAY_SIZE(ops), NULL));
	return seconds_since(start);
}

static void time_crowd(size_t nr_keys)
{
	const int model = must(conset_create("hash", 0)), crowded = must(conset_create_like(model));
	const int spread = must(conset_create_like(model));
	static uint64_t keys[NR_TAKEN];
	size_t count;

	add_random_keys(model, nr_keys, 1);
	must(conset_dump_page(model, &(uint64_t){ 0 }, keys, NR_TAKEN, &count));
	for (size_t i = 0; i < count; i++)
		ops[i] = (struct conset_op){ keys[i], CONSET_OP_ADD, 0 };
	must(conset_batch(crowded, ops, count, NULL));
	add_random_keys(spread, count, 2);
	close(model);

	printf("the first %zu keys of a dump of %zu, against random keys\n", count, nr_keys);
	print_ratio("  lookups", time_lookups, crowded, spread);
	print_ratio("  dumps", time_dumps, crowded, spread);
	close(crowded);
	close(spread);
}

static double time_adds(int fd)
{
	const size_t count = 2000;
	uint64_t start;

	for (size_t i = 0; i < count; i++)
		ops[i] = (struct conset_op){ 1, i % 2 ? CONSET_OP_REMOVE : CONSET_OP_ADD, 0 };
	start = now_ns();
	must(conset_batch(fd, ops, count, NULL));
	return seconds_since(start);
}

static void *wait_for_high_key(void *fd)
{
	uint64_t key;

	conset_remove_ge_wait(*(const int *)fd, 1000, &key, CONSET_FOREVER);
	return NULL;
}

static void add_takers(int *fd, int count)
{
	pthread_attr_t small;
	pthread_t thread;

	pthread_attr_init(&small);
	pthread_attr_setstacksize(&small, 65536);
	while (count--)
		if (pthread_create(&thread, &small, wait_for_high_key, fd))
			die("cannot start a thread");
}

static void add_pollers(int fd, int count)
{
	struct epoll_event event = { .events = EPOLLIN };

	while (count--)
		if (epoll_ctl(epoll_create1(0), EPOLL_CTL_ADD, fd, &event))
			die("cannot make an epoll instance: %m");
}

static void time_waiters(void)
{
	static int sets[4];

	setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 4096, 4096 });
	for (size_t i = 0; i < ARRAY_SIZE(sets); i++)
		sets[i] = must(conset_create("tree", 0));
	add_takers(&sets[0], MANY_WAITERS);
	add_takers(&sets[1], FEW_WAITERS);
	add_pollers(sets[2], MANY_WAITERS);
	add_pollers(sets[3], FEW_WAITERS);
	sleep(3);

	printf("an add and a remove beside %d waiters, against %d\n", MANY_WAITERS, FEW_WAITERS);
	print_ratio("  takers with a higher bound", time_adds, sets[0], sets[1]);
	print_ratio("  idle epoll instances", time_adds, sets[2], sets[3]);
}

int main(int argc, char **argv)
{
	const char *const name = argc == 2 ? argv[1] : "";

	if (!strcmp(name, "close")) {
		time_closes("tree", 0);
		time_closes("hash", 0);
		time_closes("tree", 100);
	} else if (!strcmp(name, "destroy")) {
		time_destroy("hash");
		time_destroy("tree");
	} else if (!strcmp(name, "crowd")) {
		for (size_t nr_keys = 16000; nr_keys <= 4096000; nr_keys *= 4)
			time_crowd(nr_keys);
	} else if (!strcmp(name, "waiters")) {
		time_waiters();
	} else {
		die("usage: costs close|destroy|crowd|waiters");
	}
	return 0;
}
