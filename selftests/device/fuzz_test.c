// SPDX-License-Identifier: GPL-2.0
/* Seeded, malformed ioctls from several threads at once. CONSET_SEED sets the seed. */
#include <pthread.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/time.h>

#include "named.h"

#define NR_THREADS 3
#define NR_FILES 4
#define NR_CALLS 4000
#define PAGE 4096
#define FUZZER 61010	/* a user with no sets but those made here */

/* All threads scribble on the same two pages. A read-only page and a hole follow them. */
static char *arena;
static int files[NR_FILES];
static const char *algo_name;
static atomic_int bad_result;
static atomic_ulong results_seen[3];	/* errors, zeroes and ones */

static const unsigned long commands[] = {
	CONSET_IOC_ADD, CONSET_IOC_ADD, CONSET_IOC_REMOVE, CONSET_IOC_CONTAINS, CONSET_IOC_NEXT,
	CONSET_IOC_REMOVE_GE, CONSET_IOC_BATCH, CONSET_IOC_BATCH, CONSET_IOC_DUMP,
	CONSET_IOC_CLEAR, CONSET_IOC_INFO, CONSET_IOC_CREATE, CONSET_IOC_ALGO,
	CONSET_IOC_CREATE_LIKE, CONSET_IOC_REPLACE, CONSET_IOC_CREATE_NAMED, CONSET_IOC_OPEN,
	CONSET_IOC_DESTROY, CONSET_IOC_STAT, CONSET_IOC_LIST,
};

static uint64_t any_value(uint64_t *random)
{
	const uint64_t small = random_below(random, 300);

	switch (random_below(random, 8)) {
	case 0:
		return -small;
	case 1:
		return (1ULL << small % 64) - small % 2;
	case 2:
		return random_next(random);
	default:
		return small;
	}
}

static uintptr_t any_address(uint64_t *random)
{
	const uintptr_t offset = random_below(random, 4UL * PAGE);

	return random_below(random, 16) ? (uintptr_t)arena + offset : (uintptr_t)-offset;
}

/* The argument of each of these starts with a name. */
static bool takes_name(unsigned long command)
{
	return _IOC_NR(command) >= _IOC_NR(CONSET_IOC_CREATE_NAMED);
}

static void fill_named(void *arg, unsigned long command, uint64_t *random)
{
	struct conset_create_named *named = arg;
	struct conset_list *list = arg;

	snprintf(arg, CONSET_NAME_LEN, PREFIX "%d", (int)random_below(random, 4));
	if (command == CONSET_IOC_CREATE_NAMED) {
		memcpy(named->algo, algo_name, CONSET_ALGO_NAME_LEN);
		named->capacity = any_value(random);
		named->flags = random_below(random, 2) ?: random_below(random, 8);
		named->mode = named->flags ? 0400 | any_value(random) : 0;
	} else if (command == CONSET_IOC_LIST) {
		list->entries = any_address(random);
		list->room = any_value(random);
	}
}

static void fill_argument(void *arg, unsigned long command, uint64_t *random)
{
	struct conset_op *ops = (struct conset_op *)arena + random_below(random, PAGE / 8 - 40);

	memset(arg, 0, _IOC_SIZE(command));
	if (command == CONSET_IOC_BATCH) {
		for (int i = 0; i < 40; i++) {
			ops[i].key = any_value(random);
			ops[i].code = 1 + random_below(random, 5);
		}
		*(struct conset_batch *)arg = (struct conset_batch){
			.ops = random_below(random, 4) ? (uintptr_t)ops : any_address(random),
			.count = any_value(random),
		};
	} else if (command == CONSET_IOC_DUMP) {
		*(struct conset_dump *)arg = (struct conset_dump){
			any_address(random), any_value(random), any_value(random),
		};
	} else if (command == CONSET_IOC_CREATE) {
		memcpy(arg, algo_name, CONSET_ALGO_NAME_LEN);
		((struct conset_create *)arg)->capacity = any_value(random);
	} else if (command == CONSET_IOC_CREATE_LIKE || command == CONSET_IOC_REPLACE) {
		((struct conset_other *)arg)->fd = random_below(random, 4) ?
			(int)any_value(random) : files[random_below(random, NR_FILES)];
	} else if (takes_name(command)) {
		fill_named(arg, command, random);
	} else if (command != CONSET_IOC_CLEAR || random_below(random, 8)) {
		*(uint64_t *)arg = any_value(random);
	}
	if (!random_below(random, 4))
		((char *)arg)[random_below(random, _IOC_SIZE(command))] = (char)any_value(random);
}

static bool is_documented(int result)
{
	static const int errnos[] = {
		ENOTTY, EINVAL, EFAULT, EBADF, ENXIO, EBUSY, ENOENT, EPERM, ERANGE, E2BIG, ENOSPC,
		ENOMEM, EINTR, EOPNOTSUPP, ESRCH, EEXIST, EILSEQ, ENAMETOOLONG, EACCES, EDQUOT,
		EIDRM,
	};

	for (size_t i = 0; i < ARRAY_SIZE(errnos); i++)
		if (result == -errnos[i])
			return true;
	return result == 0 || result == 1;
}

static void *fuzz(void *seed)
{
	static const int modes[] = { O_RDWR, O_RDWR, O_RDONLY, O_WRONLY };
	uint64_t random = *(uint64_t *)seed;

	for (int i = 0; i < NR_CALLS; i++) {
		unsigned long command = commands[random_below(&random, ARRAY_SIZE(commands))];
		void *arg = (uint64_t *)arena + random_below(&random, (2 * PAGE - 256) / 8);
		int result;

		/* Drops a set, perhaps while it is in use. files[0] always keeps its set. */
		if (!random_below(&random, 100)) {
			const int fd = conset_open_device(modes[random_below(&random, 4)]);

			dup2(fd, files[1 + random_below(&random, NR_FILES - 1)]);
			close(fd);
		}
		fill_argument(arg, command, &random);
		if (!random_below(&random, 16))
			arg = (void *)any_address(&random);
		/* Only the number and the size change: other types belong to other drivers. */
		if (!random_below(&random, 32))
			command ^= random_next(&random) & 0xff00ff;

		result = raw(files[random_below(&random, NR_FILES)], command, arg);
		results_seen[result < 0 ? 0 : 1 + (result > 0)]++;
		if (!is_documented(result))
			bad_result = result;
	}
	return NULL;
}

/* Finds the sets by their owner, because a corrupted name can be any name. */
static void destroy_own_sets(void)
{
	struct conset_entry *entries;
	size_t count;

	if (conset_list(&entries, &count))
		abort();
	for (size_t i = 0; i < count; i++)
		if (entries[i].owner == FUZZER && conset_destroy(entries[i].name))
			abort();
	free(entries);
}

TEST_F(set, survives_malformed_and_racing_ioctls)
{
	const uint64_t seed = strtoull(getenv("CONSET_SEED") ?: "1", NULL, 10);
	const struct itimerval often = { { 0, 5000 }, { 0, 5000 } }, never = { 0 };
	uint64_t seeds[NR_THREADS], *keys;
	pthread_t threads[NR_THREADS];
	sigset_t alarm;
	size_t count;

	if (geteuid())
		SKIP(return, "needs root");
	become(FUZZER, FUZZER, FUZZER, CAP(SYS_RESOURCE));

	/* Map the arena far away, so that a corrupted pointer cannot reach our other data. */
	arena = mmap((void *)(1UL << 32), 4UL * PAGE, PROT_READ | PROT_WRITE,
		     MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
	ASSERT_NE(MAP_FAILED, arena);
	ASSERT_EQ(0, mprotect(arena + 2L * PAGE, PAGE, PROT_READ));
	ASSERT_EQ(0, mprotect(arena + 3L * PAGE, PAGE, PROT_NONE));
	algo_name = self->algo.name;
	files[0] = self->fd;
	for (int i = 1; i < NR_FILES; i++)
		files[i] = conset_open_device(O_RDWR);

	/* The timer ends waits and cuts batches short. Only the fuzzing threads take it. */
	catch_signal(SIGALRM);
	for (int i = 0; i < NR_THREADS; i++) {
		seeds[i] = random_stream(seed, i);
		ASSERT_EQ(0, pthread_create(&threads[i], NULL, fuzz, &seeds[i]));
	}
	sigemptyset(&alarm);
	sigaddset(&alarm, SIGALRM);
	pthread_sigmask(SIG_BLOCK, &alarm, NULL);
	setitimer(ITIMER_REAL, &often, NULL);
	for (int i = 0; i < NR_THREADS; i++)
		pthread_join(threads[i], NULL);
	setitimer(ITIMER_REAL, &never, NULL);
	destroy_own_sets();

	EXPECT_EQ(0, (int)bad_result);
	EXPECT_TRUE(results_seen[0] > 300 && results_seen[1] > 300 && results_seen[2] > 300);
	ASSERT_EQ(0, conset_dump(self->fd, &keys, &count));
	EXPECT_EQ(count, info_of(self->fd).size);
	for (size_t i = 0; i < count; i++)
		ASSERT_EQ(1, conset_remove(self->fd, keys[i]));
	free(keys);
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
}

TEST_HARNESS_MAIN
