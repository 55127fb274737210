// SPDX-License-Identifier: GPL-2.0
/* Allocations that fail. Unloading the module afterwards reports what leaked. */
#define WITH_MAPS
#include "ip_reference.h"
#include "named.h"

#define FAILSLAB "/sys/kernel/debug/failslab/"

#define NEED_FAILSLAB() do {							\
	NEED_DISPOSABLE_MACHINE();						\
	if (!write_file(FAILSLAB "ignore-gfp-wait", "N"))			\
		SKIP(return, "needs CONFIG_FAILSLAB");				\
	ASSERT_TRUE(write_file(FAILSLAB "verbose", "0") &&			\
		    write_file(FAILSLAB "../fail_usercopy/verbose", "0") &&	\
		    write_file(FAILSLAB "task-filter", "Y") &&			\
		    write_file(FAILSLAB "cache-filter", "N") &&			\
		    write_file(FAILSLAB "times", "-1") &&			\
		    write_file(FAILSLAB "probability", "100"));			\
} while (0)

/* /proc/thread-self/fail-nth, opened in advance so that only the ioctl can fail. */
static int fail_nth;

/* Makes the ioctl's @n-th allocation or user copy fail. *hit tells whether it got that far. */
static int failing(int n, bool *hit, int fd, unsigned long command, void *arg)
{
	char left[16] = "";
	int ret;

	dprintf(fail_nth, "%d", n);
	ret = raw(fd, command, arg);
	*hit = pread(fail_nth, left, sizeof(left) - 1, 0) > 0 && left[0] == '0';
	dprintf(fail_nth, "0");
	return ret;
}

#define MAX_SWEEPS 10

/* Fails a call's first allocation or copy, then its second, and so on until none is left. */
struct sweep {
	int nr_allocations;	/* the number that the call must make */
	int n, refusals, nr_done;
	bool hit;
};

/*
 * fail-nth also counts the allocator's internal allocations. An occasional one of those can
 * make a sweep skip one of the call's allocations, and the sweep is then repeated.
 */
static bool sweep_goes_on(struct sweep *sweep)
{
	if (sweep->n && !sweep->hit) {
		if (sweep->refusals >= sweep->nr_allocations || ++sweep->nr_done == MAX_SWEEPS)
			return false;
		sweep->n = 0;
		sweep->refusals = 0;
	}
	sweep->n++;
	return true;
}

static int sweep_call(struct sweep *sweep, int fd, unsigned long command, void *arg)
{
	const int err = failing(sweep->n, &sweep->hit, fd, command, arg);

	sweep->refusals += err == -ENOMEM;
	return err;
}

static bool is_explained(const struct sweep *sweep, int err)
{
	return !err || (sweep->hit && (err == -ENOMEM || err == -EFAULT));
}

static int add_something(int fd)
{
	const int ret = any_add(fd, 1);

	return ret == -EOPNOTSUPP ? ip_add(fd, V4(1), V4(1), 0) & ip_add(fd, 1, 1, 0) : ret;
}

static void sweep_creation(struct __test_metadata *_metadata, unsigned long command, void *arg)
{
	struct sweep sweep = { .nr_allocations = 2 };

	NEED_FAILSLAB();
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	while (sweep_goes_on(&sweep)) {
		const int fd = conset_open_device(O_RDWR);
		const int err = sweep_call(&sweep, fd, command, arg);

		ASSERT_TRUE(is_explained(&sweep, err));
		ASSERT_EQ(err ? -ENXIO : 1, add_something(fd));
		close(fd);
	}
	EXPECT_GE(sweep.refusals, sweep.nr_allocations);
}

TEST_F(set, each_allocation_of_a_create_fails_in_turn)
{
	struct conset_create create = { .type = self->type };

	memcpy(create.algo, self->algo.name, sizeof(create.algo));
	sweep_creation(_metadata, CONSET_IOC_CREATE, &create);
}

TEST(each_allocation_of_an_ip_or_expiring_create_fails_in_turn)
{
	struct conset_create creates[] = {
		{ .type = CONSET_TYPE_IP },
		{ .flags = CONSET_EXPIRES, .type = CONSET_TYPE_IP, .ttl_ns = NS_PER_HOUR },
		{ .flags = CONSET_EXPIRES, .type = CONSET_TYPE_SET, .ttl_ns = NS_PER_HOUR },
	};

	for (size_t i = 0; i < ARRAY_SIZE(creates); i++)
		sweep_creation(_metadata, CONSET_IOC_CREATE, &creates[i]);
}

TEST_F(set, each_allocation_of_a_create_like_fails_in_turn)
{
	sweep_creation(_metadata, CONSET_IOC_CREATE_LIKE, &(struct conset_other){ self->fd });
}

TEST_F(set, each_allocation_of_a_replace_fails_in_turn)
{
	struct conset_other source = { conset_create_like(self->fd) };
	struct sweep sweep = { .nr_allocations = 1 };

	NEED_FAILSLAB();
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	while (sweep_goes_on(&sweep)) {
		int err;

		ASSERT_EQ(0, conset_clear(self->fd));
		ASSERT_EQ(0, fill(self->fd, 3, 1) ?: fill(source.fd, 4, 2));
		err = sweep_call(&sweep, self->fd, CONSET_IOC_REPLACE, &source);
		ASSERT_TRUE(is_explained(&sweep, err));
		ASSERT_TRUE(err ? holds_filled(self->fd, 3, 1) : holds_filled(self->fd, 4, 2));
		ASSERT_TRUE(holds_filled(source.fd, err ? 4 : 0, 2));
	}
	EXPECT_GE(sweep.refusals, sweep.nr_allocations);
}

/* Runs as a user with no sets yet, so that the per-user count has to be allocated too. */
TEST_F(names, each_allocation_of_a_name_fails_in_turn)
{
	struct conset_create_named arg = { .name = NAME };
	struct sweep sweep = { .nr_allocations = 3 };

	NEED_FAILSLAB();
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	become(61020, 61020, 61020, 0);
	while (sweep_goes_on(&sweep)) {
		const int fd = conset_open_device(O_RDWR);
		const int err = sweep_call(&sweep, fd, CONSET_IOC_CREATE_NAMED, &arg);

		ASSERT_TRUE(is_explained(&sweep, err));
		ASSERT_EQ(err ? -ENXIO : 1, any_add(fd, 1));
		ASSERT_EQ(err ? -ESRCH : 0, conset_destroy(NAME));
		close(fd);
	}
	EXPECT_GE(sweep.refusals, sweep.nr_allocations);
}

static void fail_all(bool on)
{
	static int make_it_fail;

	make_it_fail = make_it_fail ?: open("/proc/thread-self/make-it-fail", O_WRONLY);
	/* This write cannot fail: user copies are governed by fail_usercopy, which is off. */
	if (write(make_it_fail, on ? "1" : "0", 1) != 1)
		abort();
}

/* A map's call also copies its result out, and the fault may hit that copy instead. */
static bool adds_despite_fault(int fd, uint64_t key, int n)
{
	struct conset_single store = { { key, value_for(key), .code = CONSET_OP_STORE } };
	bool hit;
	int ret;

	if (info_of(fd).type == CONSET_TYPE_SET)
		return failing(n, &hit, fd, CONSET_IOC_ADD, &(struct conset_key){ key }) == 1;
	ret = failing(n, &hit, fd, CONSET_IOC_CALL, &store);
	return ret == CONSET_CHANGED || (hit && ret == -EFAULT && any_add(fd, key) >= 0);
}

/* Enough keys for a tree to split on three levels. */
TEST_F(set, each_allocation_of_an_add_fails_in_turn)
{
	const uint64_t count = self->algo.default_capacity > 1 << 16 ? 7000 : 100;
	int refusals = 0;

	NEED_FAILSLAB();
	fail_nth = open("/proc/thread-self/fail-nth", O_RDWR);
	for (uint64_t key = 0; key < count; key++) {
		int ret;

		fail_all(true);
		ret = any_add(self->fd, key);
		fail_all(false);
		if (ret == 1)
			continue;
		ASSERT_EQ(-ENOMEM, ret);
		ASSERT_EQ(0, any_contains(self->fd, key));
		ASSERT_EQ(key, info_of(self->fd).size);

		/* After one failure the add may sleep and retry. Fault 1 would be the user copy. */
		ASSERT_TRUE(adds_despite_fault(self->fd, key, 2 + refusals++ % 5));
	}
	EXPECT_GE(refusals, 10);
	EXPECT_TRUE(holds_filled(self->fd, count, 1));
}

/* Uses failslab's "space" to let one more node through on each try, and fails the rest. */
TEST_F(set, memory_runs_out_in_mid_add)
{
	const uint64_t count = self->algo.default_capacity > 1 << 16 ? 1500 : 20;
	const int node_size = self->algo.node_size;

	NEED_FAILSLAB();
	for (uint64_t key = 0; key < count; key++) {
		int ret = -ENOMEM;

		for (int nodes = 0; ret == -ENOMEM; nodes++) {
			ASSERT_EQ(0, any_contains(self->fd, key));
			ASSERT_LE(nodes, 12);
			if (nodes)
				write_file(FAILSLAB "space", "%d", 1 + nodes * node_size);
			fail_all(true);
			ret = any_add(self->fd, key);
			fail_all(false);
			if (nodes)
				write_file(FAILSLAB "space", "0");
		}
		ASSERT_EQ(1, ret);
	}
	EXPECT_TRUE(holds_filled(self->fd, count, 1));
}

TEST_F(set, removals_need_no_memory)
{
	const uint64_t empty = info_of(self->fd).bytes;
	uint64_t cursor = 0, key, removed = 0;
	size_t count;
	int dumped;

	NEED_FAILSLAB();
	pin(0);	/* so that an empty hash counts no keys, and shrinks all the way */
	ASSERT_EQ(0, fill(self->fd, 1009, 1));
	fail_all(true);
	dumped = any_dump_page(self->fd, &cursor, &key, 1, &count);
	for (int i = 0; i < 1009; i++)
		removed += any_remove(self->fd, i * 400 % 1009);
	fail_all(false);

	EXPECT_EQ(-ENOMEM, dumped);
	EXPECT_EQ(1009, removed);
	EXPECT_TRUE(holds_filled(self->fd, 0, 1));
	NEED_RETIRED_NODES();
	EXPECT_TRUE(EVENTUALLY(info_of(self->fd).bytes == empty));
}

TEST(overwrites_need_no_memory)
{
	NEED_FAILSLAB();
	for (int i = 0; i < 2; i++) {
		const int fd = conset_map_create(i ? "hash" : "tree", 0);
		int changes = 0;

		ASSERT_EQ(0, fill(fd, 1000, 1));
		fail_all(true);
		for (uint64_t key = 0; key < 1000; key++) {
			uint64_t expected = key;

			changes += conset_map_store(fd, key, key, NULL);
			changes += conset_map_cmpxchg(fd, key, &expected, value_for(key));
			changes += conset_map_insert(fd, key, 0, NULL);
		}
		fail_all(false);
		EXPECT_EQ(2000, changes);
		EXPECT_TRUE(holds_filled(fd, 1000, 1));
	}
}

/* Each update first runs with no memory, and then with one more node on each try. */
static void starve_range_updates(struct __test_metadata *_metadata, uint64_t ttl_ns)
{
	static struct ip_reference ref;
	const int fd = ip_create(0, ttl_ns);
	int refusals[CONSET_OP_REMOVE + 1] = { 0 };
	struct conset_algo_info tree;

	NEED_FAILSLAB();
	ASSERT_EQ(0, find_algo("tree", &tree));
	reference_init(&ref, test_seed(), 100, ttl_ns);
	for (int i = 0; i < 1000; i++) {
		/* Long adds come first, so that the removals cut holes. */
		const bool adds = i < 40 || i % 4 == 0;
		struct ip_step step = reference_draw(&ref, adds ? CONSET_OP_ADD : CONSET_OP_REMOVE,
						     i < 40 ? 100 : adds ? 5 : 1);
		int err = -ENOMEM;

		for (int nodes = 0; err == -ENOMEM; nodes++) {
			ASSERT_TRUE(!nodes || holds_part_of(fd, &ref, &step))
				TH_LOG("call %d, with %d nodes", i, nodes - 1);
			ASSERT_LE(nodes, 50);
			if (nodes)
				write_file(FAILSLAB "space", "%d", 1 + nodes * tree.node_size);
			fail_all(true);
			err = conset_ip_calls(fd, &step.call, 1, NULL);
			fail_all(false);
			if (nodes)
				write_file(FAILSLAB "space", "0");
			refusals[step.call.code] += err == -ENOMEM;
		}
		ASSERT_EQ(0, err);
		reference_apply(&ref, &step);
	}
	EXPECT_GT(refusals[CONSET_OP_ADD], 0);
	EXPECT_GT(refusals[CONSET_OP_REMOVE], 0);
	EXPECT_TRUE(holds_reference(fd, &ref, MAX_CELLS));
}

TEST(a_range_update_without_memory_changes_no_other_address)
{
	starve_range_updates(_metadata, 0);
}

TEST(a_range_update_without_memory_changes_no_other_deadline)
{
	starve_range_updates(_metadata, NS_PER_HOUR);
}

/* Makes allocations of hash nodes fail in all kernel threads, including future ones. */
static bool starve_workers(int on)
{
	char path[64];

	for (int pid = 2; pid <= getpid() + 1000; pid++) {
		snprintf(path, sizeof(path), "/proc/%d/status", pid);
		if (pid != 2 && read_number(path, "PPid:") != 2)
			continue;
		snprintf(path, sizeof(path), "/proc/%d/make-it-fail", pid);
		write_file(path, "%d", on);
	}
	return write_file("/sys/kernel/slab/conset_hash/failslab", "%d", on);
}

TEST(a_hash_set_works_while_it_cannot_resize)
{
	const int fd = conset_create("hash", 0);
	uint64_t starved;

	NEED_FAILSLAB();
	ASSERT_TRUE(write_file(FAILSLAB "cache-filter", "Y") && starve_workers(1) &&
		    write_file(FAILSLAB "times", "1000"));
	EXPECT_EQ(0, fill(fd, 3000, 1));
	EXPECT_TRUE(EVENTUALLY(read_number(FAILSLAB "times", "") < 1000));
	EXPECT_TRUE(holds_filled(fd, 3000, 1));
	starved = info_of(fd).bytes;

	/* The resize is retried unprompted, and the larger table takes more memory. */
	ASSERT_TRUE(starve_workers(0));
	EXPECT_TRUE(EVENTUALLY(info_of(fd).bytes > starved && !info_of(fd).retired));
	EXPECT_TRUE(holds_filled(fd, 3000, 1));
}

TEST_HARNESS_MAIN
