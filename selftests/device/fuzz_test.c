// SPDX-License-Identifier: GPL-2.0
/* Seeded, malformed ioctls from several threads at once. CONSET_SEED sets the seed. */
#include <pthread.h>
#include <signal.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/time.h>

#define WITH_MAPS
#include "addresses.h"
#include "named.h"

#define NR_THREADS 3
#define NR_FILES 4
#define NR_CALLS 5000
#define PAGE 4096
#define FUZZER 61010	/* a user with no sets but those made here */

/* All threads scribble on the same two pages. A read-only page and a hole follow them. */
static char *arena;
static int files[NR_FILES];
static const char *algo_name;
static enum conset_type usual_type;
static bool usually_expires;
static atomic_int bad_result;
static atomic_ulong results_seen[3];	/* errors, zeroes and others */

static const unsigned long commands[] = {
	CONSET_IOC_ADD, CONSET_IOC_ADD, CONSET_IOC_REMOVE, CONSET_IOC_CONTAINS, CONSET_IOC_NEXT,
	CONSET_IOC_REMOVE_GE, CONSET_IOC_BATCH, CONSET_IOC_BATCH, CONSET_IOC_DUMP,
	CONSET_IOC_CLEAR, CONSET_IOC_INFO, CONSET_IOC_CREATE, CONSET_IOC_ALGO,
	CONSET_IOC_CREATE_LIKE, CONSET_IOC_REPLACE, CONSET_IOC_CREATE_NAMED, CONSET_IOC_OPEN,
	CONSET_IOC_DESTROY, CONSET_IOC_STAT, CONSET_IOC_LIST, CONSET_IOC_CALL, CONSET_IOC_CALL,
	CONSET_IOC_CALL, CONSET_IOC_CALL, CONSET_IOC_CALLS, CONSET_IOC_CALLS, CONSET_IOC_DUMP_PAIRS,
	CONSET_IOC_RANGES, CONSET_IOC_DUMP_RANGES, CONSET_IOC_RAISE,
};

static uint64_t draw_value(uint64_t *random)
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

static uintptr_t draw_address(uint64_t *random)
{
	const uintptr_t offset = random_below(random, 4UL * PAGE);

	return random_below(random, 16) ? (uintptr_t)arena + offset : (uintptr_t)-offset;
}

/* An ip set refuses most commands, so its own must come more often. */
static unsigned long draw_command(uint64_t *random)
{
	if (usual_type == CONSET_TYPE_IP && random_below(random, 2))
		return random_below(random, 2) ? CONSET_IOC_RANGES : CONSET_IOC_DUMP_RANGES;
	return commands[random_below(random, ARRAY_SIZE(commands))];
}

/* Sets of all types meet in one run, for the sake of replace. */
static uint32_t draw_type(uint64_t *random)
{
	return random_below(random, 4) ? usual_type : random_below(random, CONSET_TYPE_IP + 2);
}

static uint64_t draw_ttl(uint64_t *random)
{
	return random_below(random, usually_expires ? 2 : 16) ? 0 : draw_value(random);
}

/* Near the bottom, the top or an end of the IPv4 block. Now and then it ends before it starts. */
static struct conset_range_call draw_range_call(uint64_t *random)
{
	static const __uint128_t edges[] = { 0, V4_FIRST, V4_LAST };
	const __uint128_t first = edges[random_below(random, 3)] + (int64_t)draw_value(random);
	const __uint128_t length = random_below(random, 8) ? random_below(random, 9) :
							     draw_value(random);
	const uint32_t code = random_below(random, 32) ? 1 + random_below(random, 3) :
							 random_below(random, 16);

	return (struct conset_range_call){
		range_of(first, first + length), code == CONSET_OP_ADD ? draw_ttl(random) : 0, code,
	};
}

/* Usually of the usual type, and with nothing in the fields that its operation does not use. */
static struct conset_call draw_call(uint64_t *random)
{
	const uint32_t first = usual_type == CONSET_TYPE_MAP ? CONSET_OP_NEXT : CONSET_OP_ADD;
	const uint32_t count = usual_type == CONSET_TYPE_MAP ? 10 : CONSET_OP_PREV;
	const bool is_wild = !random_below(random, 16);
	const uint32_t code = is_wild ? random_below(random, 16) :
					first + random_below(random, count);
	struct conset_call call = { .key = draw_value(random), .code = code };

	if (is_wild || (code >= CONSET_OP_INSERT && code <= CONSET_OP_CMPXCHG))
		call.value = random_below(random, 2) ?: draw_value(random);
	if (code == CONSET_OP_ADD)
		call.ttl_ns = draw_ttl(random);
	if (is_wild || code == CONSET_OP_REMOVE_BETWEEN || code == CONSET_OP_CMPXCHG ||
	    code == CONSET_OP_ERASE_IF_EQUAL)
		call.expected = random_below(random, 2) ?: draw_value(random);
	return call;
}

static void fill_batch(struct conset_batch *batch, unsigned long command, uint64_t *random)
{
	void *const array = arena + 16 * random_below(random, PAGE / 8 - 120);
	struct conset_range_call *const range_calls = array;
	struct conset_call *const calls = array;
	struct conset_op *const ops = array;

	for (int i = 0; i < 40; i++) {
		if (command == CONSET_IOC_CALLS)
			calls[i] = draw_call(random);
		else if (command == CONSET_IOC_RANGES)
			range_calls[i] = draw_range_call(random);
		else
			ops[i] = (struct conset_op){
				draw_value(random), 1 + random_below(random, 5),
			};
	}
	batch->ops = random_below(random, 4) ? (uintptr_t)array : draw_address(random);
	batch->count = draw_value(random);
}

static void fill_range_dump(struct conset_range_dump *dump, uint64_t *random)
{
	dump->ranges = random_below(random, 2) ? (uintptr_t)arena : draw_address(random);
	dump->room = random_below(random, 2) ?: draw_value(random);
	for (size_t i = 0; i < ARRAY_SIZE(dump->cursor.opaque); i++)
		dump->cursor.opaque[i] = random_below(random, 2) ? 0 : draw_value(random);
}

static void fill_create(struct conset_create *create, uint64_t *random)
{
	memcpy(create->algo, algo_name, CONSET_ALGO_NAME_LEN);
	create->capacity = draw_value(random);
	create->type = draw_type(random);
	create->ttl_ns = draw_ttl(random);
	create->flags = create->ttl_ns ? CONSET_EXPIRES : 0;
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
		named->type = draw_type(random);
		named->capacity = draw_value(random);
		named->flags = random_below(random, 2) ?: random_below(random, 8);
		named->mode = named->flags ? 0400 | draw_value(random) : 0;
		named->ttl_ns = draw_ttl(random);
		named->flags |= named->ttl_ns ? CONSET_EXPIRES : 0;
	} else if (command == CONSET_IOC_RAISE) {
		((struct conset_raise *)arg)->capacity = draw_value(random);
	} else if (command == CONSET_IOC_LIST) {
		list->entries = draw_address(random);
		list->room = draw_value(random);
	}
}

static void fill_argument(void *arg, unsigned long command, uint64_t *random)
{
	memset(arg, 0, _IOC_SIZE(command));
	if (command == CONSET_IOC_BATCH || command == CONSET_IOC_CALLS ||
	    command == CONSET_IOC_RANGES) {
		fill_batch(arg, command, random);
	} else if (command == CONSET_IOC_DUMP_RANGES) {
		fill_range_dump(arg, random);
	} else if (command == CONSET_IOC_CALL) {
		*(struct conset_single *)arg = (struct conset_single){
			draw_call(random), random_below(random, 8) ? 0 : draw_value(random),
		};
	} else if (command == CONSET_IOC_DUMP || command == CONSET_IOC_DUMP_PAIRS) {
		*(struct conset_dump *)arg = (struct conset_dump){
			draw_address(random), draw_value(random), draw_value(random),
		};
	} else if (command == CONSET_IOC_CREATE) {
		fill_create(arg, random);
	} else if (command == CONSET_IOC_CREATE_LIKE || command == CONSET_IOC_REPLACE) {
		((struct conset_other *)arg)->fd = random_below(random, 4) ?
			(int)draw_value(random) : files[random_below(random, NR_FILES)];
	} else if (takes_name(command)) {
		fill_named(arg, command, random);
	} else if (command != CONSET_IOC_CLEAR || random_below(random, 8)) {
		*(uint64_t *)arg = draw_value(random);
	}
	if (!random_below(random, 4))
		((char *)arg)[random_below(random, _IOC_SIZE(command))] = (char)draw_value(random);
}

static bool is_documented(unsigned long command, int result)
{
	static const int errnos[] = {
		ENOTTY, EINVAL, EFAULT, EBADF, ENXIO, EBUSY, ENOENT, EPERM, ERANGE, E2BIG, ENOSPC,
		ENOMEM, EINTR, EOPNOTSUPP, ESRCH, EEXIST, EILSEQ, ENAMETOOLONG, EACCES, EDQUOT,
		EIDRM, EOVERFLOW,
	};

	for (size_t i = 0; i < ARRAY_SIZE(errnos); i++)
		if (result == -errnos[i])
			return true;
	return result >= 0 &&
	       result <= (command == CONSET_IOC_CALL ? (int)(CONSET_FOUND | CONSET_CHANGED) : 1);
}

/* Errors, zeros and positive results must all be common, or the calls reach too little. */
static bool has_seen_enough(void)
{
	return results_seen[0] > 300 && results_seen[1] > 300 && results_seen[2] > 300;
}

static void *fuzz(void *seed)
{
	static const int modes[] = { O_RDWR, O_RDWR, O_RDONLY, O_WRONLY };
	uint64_t random = *(uint64_t *)seed;

	/* A hash map refuses most operations, so it may need more calls. */
	for (int i = 0; i < NR_CALLS || (i < 4 * NR_CALLS && !has_seen_enough()); i++) {
		unsigned long command = draw_command(&random);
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
			arg = (void *)draw_address(&random);
		/* Only the number and the size change: other types belong to other drivers. */
		if (!random_below(&random, 32))
			command ^= random_next(&random) & 0xff00ff;

		result = raw(files[random_below(&random, NR_FILES)], command, arg);
		results_seen[result < 0 ? 0 : 1 + (result > 0)]++;
		if (!is_documented(command, result))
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

/* Gives each key the value that any.h expects, provided that it has the value that a dump shows. */
static bool reset_values(int map)
{
	struct conset_pair *pairs = NULL;
	size_t count = 0;
	bool ok = !conset_map_dump(map, &pairs, &count);

	for (size_t i = 0; ok && i < count; i++) {
		uint64_t dumped = pairs[i].value;

		ok = conset_map_cmpxchg(map, pairs[i].key, &dumped, value_for(pairs[i].key)) == 1;
	}
	free(pairs);
	return ok;
}

static void run_fuzzers(struct __test_metadata *_metadata, int fd)
{
	static struct conset_info info;
	const struct itimerval often = { { 0, 5000 }, { 0, 5000 } }, never = { 0 };
	uint64_t seeds[NR_THREADS];
	pthread_t threads[NR_THREADS];
	sigset_t alarm;

	become(FUZZER, FUZZER, FUZZER, CAP(SYS_RESOURCE));

	/* Map the arena far away, so that a corrupted pointer cannot reach our other data. */
	arena = mmap((void *)(1UL << 32), 4UL * PAGE, PROT_READ | PROT_WRITE,
		     MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0);
	ASSERT_NE(MAP_FAILED, arena);
	ASSERT_EQ(0, mprotect(arena + 2L * PAGE, PAGE, PROT_READ));
	ASSERT_EQ(0, mprotect(arena + 3L * PAGE, PAGE, PROT_NONE));
	info = info_of(fd);
	usual_type = info.type;
	usually_expires = info.ttl_ns;
	algo_name = info.algo;
	files[0] = fd;
	for (int i = 1; i < NR_FILES; i++)
		files[i] = conset_open_device(O_RDWR);

	/* The timer ends waits and cuts batches short. Only the fuzzing threads take it. */
	catch_signal(SIGALRM);
	for (int i = 0; i < NR_THREADS; i++) {
		seeds[i] = random_stream(test_seed(), i);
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
	EXPECT_TRUE(has_seen_enough());
}

TEST_F(set, survives_malformed_and_racing_ioctls)
{
	uint64_t *keys;
	size_t count;

	if (geteuid())
		SKIP(return, "needs root");
	run_fuzzers(_metadata, self->fd);
	if (self->type == CONSET_TYPE_MAP)
		ASSERT_TRUE(reset_values(self->fd));
	ASSERT_EQ(0, any_dump(self->fd, &keys, &count));
	EXPECT_EQ(count, info_of(self->fd).size);
	for (size_t i = 0; i < count; i++)
		ASSERT_EQ(1, any_remove(self->fd, keys[i]));
	free(keys);
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
}

/* Keys may go on expiring, so the set is checked by emptying it. */
static void fuzz_and_empty(struct __test_metadata *_metadata, enum conset_type type,
			   uint64_t ttl_ns)
{
	const int fd = conset_create_from(&(struct conset_spec){ type, .ttl_ns = ttl_ns });
	struct conset_timed_range *ranges = NULL;
	uint64_t *keys = NULL;
	size_t count = 0;

	ASSERT_GE(fd, 0);
	run_fuzzers(_metadata, fd);
	ASSERT_EQ(0, type == CONSET_TYPE_IP ? conset_ip_dump(fd, &ranges, &count) :
					      conset_dump(fd, &keys, &count));
	EXPECT_TRUE(ttl_ns || count == info_of(fd).size);
	for (size_t i = 0; i < count; i++)
		ASSERT_GE(ranges ? conset_ip_remove(fd, &ranges[i].range) :
				   conset_remove(fd, keys[i]), !ttl_ns);
	free(ranges);
	free(keys);
	EXPECT_TRUE(EVENTUALLY(!info_of(fd).size));
}

TEST_F(names, an_ip_set_survives)
{
	fuzz_and_empty(_metadata, CONSET_TYPE_IP, 0);
}

TEST_F(names, an_expiring_ip_set_survives)
{
	fuzz_and_empty(_metadata, CONSET_TYPE_IP, 10 * NS_PER_MS);
}

TEST_F(names, an_expiring_set_survives)
{
	fuzz_and_empty(_metadata, CONSET_TYPE_SET, 10 * NS_PER_MS);
}

TEST_HARNESS_MAIN
