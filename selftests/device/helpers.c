// SPDX-License-Identifier: GPL-2.0
#include <sched.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "helpers.h"

static void require(bool condition, const char *what)
{
	if (!condition) {
		perror(what);
		abort();
	}
}

uint64_t boot_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_BOOTTIME, &now);
	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

uint64_t test_seed(void)
{
	return strtoull(getenv("CONSET_SEED") ?: "1", NULL, 10);
}

pid_t fork_child(void)
{
	const pid_t pid = fork();

	require(pid >= 0, "fork");
	if (!pid)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

int reap(pid_t pid)
{
	int status;

	require(TEMP_FAILURE_RETRY(waitpid(pid, &status, 0)) == pid, "waitpid");
	return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

int kill_and_reap(pid_t pid)
{
	kill(pid, SIGKILL);
	return reap(pid);
}

char state_of(pid_t pid)
{
	char path[32], state = 0;
	FILE *file;

	snprintf(path, sizeof(path), "/proc/%d/stat", pid);
	file = fopen(path, "re");
	require(file && fscanf(file, "%*d (%*[^)]) %c", &state) == 1, path);
	fclose(file);
	return state;
}

/*
 * A task shows as asleep from just before it joins a queue. Reading its system call waits until
 * it is off its CPU, and so has joined.
 */
bool is_asleep(pid_t pid)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/syscall", pid);
	return state_of(pid) == 'S' && read_number(path, "running") < 0;
}

pid_t wait_until_asleep(pid_t pid)
{
	if (!EVENTUALLY(is_asleep(pid)))
		abort();
	return pid;
}

long times_asleep(pid_t pid)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/%d/status", wait_until_asleep(pid));
	return read_number(path, "\nvoluntary_ctxt_switches:");
}

static cpu_set_t given_cpus;

static void __attribute__((constructor)) note_cpus(void)
{
	require(!sched_getaffinity(0, sizeof(given_cpus), &given_cpus), "sched_getaffinity");
}

void pin(unsigned int n)
{
	cpu_set_t only;
	int cpu = 0;

	for (n %= CPU_COUNT(&given_cpus); !CPU_ISSET(cpu, &given_cpus) || n--; cpu++)
		;
	CPU_ZERO(&only);
	CPU_SET(cpu, &only);
	require(!sched_setaffinity(0, sizeof(only), &only), "sched_setaffinity");
}

void *shared_memory(size_t size)
{
	void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	require(memory != MAP_FAILED, "mmap");
	return memory;
}

void *edge_before(int protection)
{
	char *pages = shared_memory(2UL * getpagesize());

	mprotect(pages + getpagesize(), getpagesize(), protection);
	return pages + getpagesize();
}

static void do_nothing(int signal)
{
	(void)signal;
}

void catch_signal(int signal)
{
	sigaction(signal, &(struct sigaction){ .sa_handler = do_nothing, .sa_flags = SA_RESTART },
		  NULL);
}

bool write_file(const char *path, const char *format, ...)
{
	const int fd = open(path, O_WRONLY | O_CLOEXEC);
	va_list args;
	bool written;

	if (fd < 0)
		return false;
	va_start(args, format);
	written = vdprintf(fd, format, args) > 0;
	va_end(args);
	close(fd);
	return written;
}

bool load_test_module(void)
{
	return !system("insmod \"$CONSET_TEST_KO\"");
}

bool unload_test_module(void)
{
	return !system("rmmod conset_test");
}

long read_number(const char *path, const char *label)
{
	const int fd = open(path, O_RDONLY | O_CLOEXEC);
	char text[8192] = "";
	const char *at;

	if (fd < 0)
		return -1;
	at = read(fd, text, sizeof(text) - 1) > 0 ? strstr(text, label) : NULL;
	close(fd);
	return at ? strtol(at + strlen(label), NULL, 10) : -1;
}

int find_algo(const char *id, struct conset_algo_info *algo)
{
	const int fd = conset_open_device(O_RDONLY);
	char name[CONSET_ALGO_NAME_LEN] = "";
	int err = fd < 0 ? fd : 0;

	for (size_t i = 0; id[i] && i + 1 < sizeof(name); i++)
		name[i] = (char)(id[i] == '_' ? '-' : id[i]);
	for (unsigned int i = 0; !err; i++) {
		err = conset_get_algo(fd, i, algo);
		if (!strcmp(algo->name, name))
			break;
	}
	if (fd >= 0)
		close(fd);
	return err;
}

bool is_counted(const struct conset_algo_info *algo)
{
	return strstr(algo->name, "-rc");
}

bool reuses_nodes(int fd)
{
	uint64_t bytes;

	if (fill(fd, 500, 1))
		return false;
	bytes = info_of(fd).bytes;
	return !conset_clear(fd) && !info_of(fd).retired && !fill(fd, 500, 7) &&
	       info_of(fd).bytes == bytes && !conset_clear(fd);
}

uint64_t max_capacity_of(const struct conset_algo_info *algo, enum conset_type type, bool expires)
{
	if (type == CONSET_TYPE_IP)
		return algo->max_capacity / 4;
	return algo->max_capacity / (type == CONSET_TYPE_MAP || expires ? 2 : 1);
}

int raw(int fd, unsigned long command, void *arg)
{
	const int ret = ioctl(fd, command, arg);

	return ret < 0 ? -errno : ret;
}

int fill(int fd, uint64_t count, uint64_t step)
{
	struct conset_op ops[256];
	int err = 0;

	while (count && !err) {
		size_t n = 0;

		for (; n < 256 && count; n++)
			ops[n] = (struct conset_op){ .code = CONSET_OP_ADD, .key = --count * step };
		err = any_batch(fd, ops, n, NULL);
	}
	return err;
}

bool holds_filled(int fd, uint64_t count, uint64_t step)
{
	bool *const seen = calloc(count + 1, sizeof(*seen));
	uint64_t *keys = NULL;
	size_t dumped;
	bool right = !any_dump(fd, &keys, &dumped) && dumped == count;

	for (size_t i = 0; right && i < count; i++) {
		right = keys[i] % step == 0 && keys[i] / step < count && !seen[keys[i] / step];
		seen[right ? keys[i] / step : count] = true;
	}
	free(keys);
	free(seen);
	return right && info_of(fd).size == count;
}

bool counts_exactly(int fd)
{
	const struct conset_info info = info_of(fd);
	uint64_t *keys, added = 0;
	size_t count;

	if (any_dump(fd, &keys, &count))
		return false;
	free(keys);
	while (any_add(fd, (1ULL << 40) - added) == 1)
		added++;
	return count == info.size && count + added == info.capacity;
}

int churn(int fd, uint64_t range, uint64_t seed)
{
	struct conset_op ops[128];
	int err;

	do {
		for (size_t i = 0; i < 128; i++) {
			ops[i].code = random_below(&seed, 2) ? CONSET_OP_ADD : CONSET_OP_REMOVE;
			ops[i].key = random_below(&seed, range) | 1;
		}
		err = any_batch(fd, ops, 128, NULL);
	} while (!err);
	return -err;
}

struct conset_info info_of(int fd)
{
	struct conset_info info;

	require(!conset_get_info(fd, &info), "conset_get_info");
	return info;
}
