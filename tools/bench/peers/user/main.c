// SPDX-License-Identifier: GPL-2.0
/* The harness in a process: the arguments are its command. */
#include <malloc.h>
#include <pthread.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../subject.h"
#include "common/clock.h"
#include "common/fatal.h"

/* The threshold for a leak: far above what the libraries keep, and far below a leak of nodes. */
#define MOST_BYTES_LEFT (2 << 20)

struct thread {
	pthread_t id;
	void (*work)(struct worker *worker);
	struct worker *worker;
	u32 *nr_unready;
};

void *bench_alloc(size_t bytes)
{
	return calloc(1, bytes);
}

void bench_free(const void *block)
{
	free((void *)block);
}

u64 bench_now_ns(void)
{
	return now_ns();
}

void bench_yield(void)
{
}

void bench_sort(u32 *numbers, size_t count)
{
	qsort(numbers, count, sizeof(*numbers), compare_u32);
}

void bench_print(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vprintf(format, args);
	va_end(args);
}

const u64 *bench_read_keys(const char *path, u32 *count)
{
	FILE *file = fopen(path, "re");
	struct stat status;
	u64 *keys;

	if (!file)
		return NULL;
	keys = fstat(fileno(file), &status) ? NULL : bench_alloc(status.st_size);
	if (keys)
		*count = fread(keys, sizeof(*keys), status.st_size / sizeof(*keys), file);
	fclose(file);
	return keys;
}

static void *run_thread(void *arg)
{
	const struct thread *thread = arg;

	__atomic_sub_fetch(thread->nr_unready, 1, __ATOMIC_RELAXED);
	while (__atomic_load_n(thread->nr_unready, __ATOMIC_RELAXED))
		sched_yield();
	thread->work(thread->worker);
	return NULL;
}

static void start_thread(struct thread *thread, int cpu)
{
	pthread_attr_t attributes;
	cpu_set_t only;

	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	if (pthread_attr_init(&attributes) ||
	    pthread_attr_setaffinity_np(&attributes, sizeof(only), &only) ||
	    pthread_create(&thread->id, &attributes, run_thread, thread))
		die("cannot start a thread");
	pthread_attr_destroy(&attributes);
}

/* Whether @cpu shares its core with a lower-numbered CPU. */
static bool is_smt_sibling(int cpu)
{
	char text[80];
	FILE *file;
	bool is_second;

	snprintf(text, sizeof(text), "/sys/devices/system/cpu/cpu%d/topology/core_cpus_list", cpu);
	file = fopen(text, "re");
	if (!file)
		return false;
	is_second = fgets(text, sizeof(text), file) && strtol(text, NULL, 10) != cpu;
	fclose(file);
	return is_second;
}

bool bench_run(void (*work)(struct worker *worker), struct worker *workers, u32 count)
{
	u32 nr_unready = count, started = 0;
	struct thread *threads;
	cpu_set_t allowed;

	if (sched_getaffinity(0, sizeof(allowed), &allowed) || count > (u32)CPU_COUNT(&allowed))
		return false;
	threads = xcalloc(count, sizeof(*threads));
	/* In two passes, so that no core gets two threads while another has none. */
	for (int turn = 0; turn < 2 * CPU_SETSIZE && started < count; turn++) {
		const int cpu = turn % CPU_SETSIZE, pass = turn / CPU_SETSIZE;

		if (!CPU_ISSET(cpu, &allowed) || is_smt_sibling(cpu) != pass)
			continue;
		threads[started] = (struct thread){ 0, work, &workers[started], &nr_unready };
		start_thread(&threads[started++], cpu);
	}
	for (u32 i = 0; i < count; i++)
		pthread_join(threads[i].id, NULL);
	free(threads);
	return true;
}

/* Runs at exit, since a libcds collector keeps its threads' records until its destructor runs. */
static void check_for_leaks(int status, void *unused)
{
	const struct mallinfo2 info = mallinfo2();
	const size_t bytes = info.uordblks + info.hblkhd;

	if (!status && bytes > MOST_BYTES_LEFT) {
		fprintf(stderr, "conset: the set left %zu bytes allocated\n", bytes);
		_exit(2);
	}
}

int main(int argc, char **argv)
{
	char command[4096] = "";
	const char *failure;

	on_exit(check_for_leaks, NULL);
	for (int i = 1; i < argc; i++)
		snprintf(strchr(command, 0), sizeof(command) - strlen(command), "%s ", argv[i]);
	failure = bench_command(command);
	if (failure)
		die("%s", failure);
	return 0;
}
