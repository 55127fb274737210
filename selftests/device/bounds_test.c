// SPDX-License-Identifier: GPL-2.0
/* Bounds on the cost of closing a set, of colliding keys and of low memory; and privileges. */
#include <sys/mman.h>
#include <sys/stat.h>

#include "named.h"

#define PARAMETERS "/sys/module/conset/parameters/"
#define CGROUPS "/sys/fs/cgroup"
#define GROUP CGROUPS "/conset_bounds"

static bool enter_group(void)
{
	rmdir(GROUP);
	return write_file(CGROUPS "/cgroup.subtree_control", "+memory") && !mkdir(GROUP, 0755) &&
	       write_file(GROUP "/cgroup.procs", "0");
}

static bool leave_group(void)
{
	return write_file(CGROUPS "/cgroup.procs", "0") && !rmdir(GROUP);
}

/* memory.current includes each CPU's stock of precharged pages: at most STOCKS bytes in all. */
#define STOCKS (sysconf(_SC_NPROCESSORS_ONLN) * 300000)

static long charged(void)
{
	return read_number(GROUP "/memory.current", "");
}

TEST_F(set, closing_gives_the_memory_back_at_once)
{
	const bool scales = self->algo.features & CONSET_FEATURE_SCALES;
	long before;
	int fd;

	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(enter_group());
	before = charged();
	fd = conset_create(self->algo.name, 0);
	ASSERT_EQ(0, fill(fd, scales ? 200000 : 65536, 1));
	EXPECT_GT(charged() - before, 2 * STOCKS);
	close(fd);
	EXPECT_LT(charged() - before, STOCKS + 200000);
	EXPECT_TRUE(leave_group());
}

/* Each set is closed with nodes that await a grace period. Together they take some 30 MB. */
TEST(a_closer_cannot_outrun_the_freeing)
{
	int err = 0;

	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(enter_group() && write_file(GROUP "/memory.max", "4M"));
	for (int i = 0; i < 5000 && !err; i++) {
		const int fd = conset_create(i % 8 ? "tree" : "hash", 0);

		err = fd < 0 ? fd : fill(fd, 30, 1);
		close(fd);
	}
	EXPECT_EQ(0, err);
	EXPECT_TRUE(leave_group());
}

#define CACHED_LIMIT (8 << 20)

/* Fills the cgroup with MADV_FREE pages, which are reclaimable as the page cache is. */
static bool fill_with_caches(void)
{
	const size_t size = 1 << 16;

	while (charged() < CACHED_LIMIT - 400000) {
		void *chunk = mmap(NULL, size, PROT_READ | PROT_WRITE,
				   MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);

		if (madvise(chunk, size, MADV_FREE))
			return false;
	}
	return true;
}

/* The upkeep worker charges only memory that is free, so an add must try reclaim for it. */
TEST_F_TIMEOUT(names, a_table_grows_in_a_cgroup_that_is_full_of_caches, 180)
{
	const int fd = conset_create("hash", 0);
	uint64_t key = 0;

	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(enter_group() && write_file(GROUP "/memory.max", "%d", CACHED_LIMIT));
	/* Reclaim can free far more than it is asked for, so keep the cgroup full. */
	while (key < 80000) {
		ASSERT_TRUE(key % 500 || fill_with_caches());
		ASSERT_EQ(1, conset_add(fd, key++));
	}
	EXPECT_TRUE(EVENTUALLY(fill_with_caches() && conset_add(fd, key++) == 1 &&
			       !info_of(fd).retired && info_of(fd).bytes > 32768ULL * 64));
	EXPECT_TRUE(leave_group());
}

TEST_F(set, the_machine_keeps_its_reserve)
{
	const long usual = read_number(PARAMETERS "reserve_kb", "");
	uint64_t size;

	NEED_DISPOSABLE_MACHINE();
	EXPECT_GT(usual, 1024);
	ASSERT_TRUE(write_file(PARAMETERS "reserve_kb", "%ld",
			       read_number("/proc/meminfo", "MemTotal:")));
	EXPECT_EQ(-ENOMEM, fill(self->fd, 60000, 1));
	EXPECT_TRUE(EVENTUALLY(closed(conset_create(self->algo.name, 0)) == -ENOMEM));
	size = info_of(self->fd).size;
	EXPECT_EQ(0, conset_clear(self->fd));
	ASSERT_TRUE(write_file(PARAMETERS "reserve_kb", "%ld", usual));

	EXPECT_LT(size, 10000);
	EXPECT_EQ(0, fill(self->fd, 10000, 1));
	EXPECT_TRUE(holds_filled(self->fd, 10000, 1));
}

TEST_F(names, kernel_code_does_not_grow_a_table_at_a_users_cost)
{
	long before;
	int fd;

	NEED_DISPOSABLE_MACHINE();
	ASSERT_TRUE(load_test_module());
	ASSERT_TRUE(enter_group());
	fd = conset_create_named(NAME, "hash", 0, 0600, -1, -1);
	ASSERT_EQ(0, fill(fd, 2000, 1));
	before = charged();
	EXPECT_TRUE(write_file(RUN_IN_KERNEL, "fill_named hash"));
	EXPECT_GT(info_of(fd).bytes, 2 * STOCKS);
	EXPECT_LT(charged() - before, STOCKS);
	EXPECT_TRUE(leave_group());
	EXPECT_TRUE(unload_test_module());
}

TEST_F(set, the_textbook_lists_can_be_reserved)
{
	const bool is_textbook = self->algo.lookups == CONSET_BLOCKING ||
				 !strcmp(self->algo.name, "valois") || is_counted(&self->algo);
	const int refusal = is_textbook ? -EPERM : 0;

	NEED_DISPOSABLE_MACHINE();
	use_caps(ALL_CAPS & ~CAP(SYS_RESOURCE));
	EXPECT_EQ(0, closed(conset_create(self->algo.name, 0)));
	ASSERT_EQ(0, closed(conset_create_named(NAME, self->algo.name, 1, 0600, -1, -1)));
	ASSERT_TRUE(write_file(PARAMETERS "restrict_textbook", "1"));
	EXPECT_EQ(refusal, conset_raise(NAME, 2));
	EXPECT_EQ(0, conset_destroy(NAME));
	EXPECT_EQ(refusal, closed(conset_create(self->algo.name, 0)));
	EXPECT_EQ(refusal, closed(conset_create_like(self->fd)));
	EXPECT_EQ(1, conset_add(self->fd, 1));
	use_caps(ALL_CAPS);
	EXPECT_EQ(0, closed(conset_create(self->algo.name, 0)));
	ASSERT_TRUE(write_file(PARAMETERS "restrict_textbook", "0"));
}

TEST_F(set, a_batch_resumes_only_on_request)
{
	struct conset_op ops[] = {
		{ 0, CONSET_OP_ADD }, { 1, CONSET_OP_ADD }, { 2, CONSET_OP_ADD },
	};
	struct conset_batch batch = { (uintptr_t)ops, 3, 4, CONSET_BATCH_RESUME };

	EXPECT_EQ(-EINVAL, raw(self->fd, CONSET_IOC_BATCH, &batch));
	batch.done = 2;
	EXPECT_EQ(0, raw(self->fd, CONSET_IOC_BATCH, &batch));
	EXPECT_EQ(3, batch.done);
	EXPECT_EQ(1, info_of(self->fd).size);
	batch.flags = 0;
	EXPECT_EQ(0, raw(self->fd, CONSET_IOC_BATCH, &batch));
	EXPECT_TRUE(holds_filled(self->fd, 3, 1));
}

#define NR_MODEL_KEYS 150000
#define NR_TAKEN 8192

FIXTURE(crowd) {
	int model, copy;
	uint64_t *keys;		/* of the model, in the order of its dump */
};

FIXTURE_SETUP(crowd)
{
	size_t count;

	self->model = conset_create("hash", 0);
	if (self->model < 0)
		SKIP(return, "%s", conset_strerror(self->model));
	self->copy = conset_create_like(self->model);
	ASSERT_EQ(0, fill(self->model, NR_MODEL_KEYS, 1));
	ASSERT_EQ(0, conset_dump(self->model, &self->keys, &count));
}

FIXTURE_TEARDOWN(crowd)
{
	close(self->copy);
	close(self->model);
	free(self->keys);
}

static bool run_on_keys(int fd, uint32_t code, const uint64_t *keys, size_t count)
{
	struct conset_op *ops = calloc(count, sizeof(*ops));
	bool ok;

	for (size_t i = 0; i < count; i++)
		ops[i] = (struct conset_op){ keys[i], code };
	ok = !conset_batch(fd, ops, count, NULL);
	for (size_t i = 0; i < count; i++)
		ok &= ops[i].result;
	free(ops);
	return ok;
}

static bool dumps_as(int fd, size_t room, const uint64_t *keys, size_t count)
{
	static uint64_t page[CONSET_DUMP_MAX];
	uint64_t cursor = 0;
	size_t got;
	int more;

	do {
		more = conset_dump_page(fd, &cursor, page, room, &got);
		if (more < 0 || got > count || memcmp(page, keys, got * sizeof(*keys)) != 0)
			return false;
		keys += got;
		count -= got;
	} while (more);
	return !count;
}

/*
 * Spread out, these keys fill a table of 2,048 buckets and a few hundred nodes more.
 * In long chains they take a node for every six.
 */
static bool has_short_chains(int fd)
{
	const struct conset_info info = info_of(fd);
	struct conset_algo_info hash;

	return !find_algo("hash", &hash) && !info.retired &&
	       info.bytes < (2048ULL + NR_TAKEN / 6) * hash.node_size;
}

/*
 * Each lap of a folded table starts at a random bucket. If two happen to coincide, the chains
 * are still short, but "bytes" with its holes is as for long ones. So a part gets three tables.
 */
TEST_F_TIMEOUT(crowd, a_part_of_a_dump_is_spread_out, 180)
{
	for (size_t first = 0; first + NR_TAKEN <= NR_MODEL_KEYS; first += 70000) {
		const uint64_t *part = self->keys + first;
		bool is_spread = false;

		for (int tries = 0; tries < 3 && !is_spread; tries++) {
			const int copy = conset_create_like(self->model);

			ASSERT_TRUE(run_on_keys(copy, CONSET_OP_ADD, part, NR_TAKEN));
			EXPECT_TRUE(dumps_as(copy, 7, part, NR_TAKEN));
			is_spread = EVENTUALLY(has_short_chains(copy));
			TH_LOG("%llu bytes", info_of(copy).bytes);
			EXPECT_TRUE(run_on_keys(copy, CONSET_OP_CONTAINS, part, NR_TAKEN));
			EXPECT_TRUE(dumps_as(copy, CONSET_DUMP_MAX, part, NR_TAKEN));
			close(copy);
		}
		ASSERT_TRUE(is_spread);
	}
}

TEST_F_TIMEOUT(crowd, scattered_parts_keep_their_order, 180)
{
	static uint64_t parts[NR_MODEL_KEYS];
	uint64_t random = 1;
	size_t count = 0;

	for (size_t i = 0; i < NR_MODEL_KEYS; i += 1 + random_below(&random, 10000))
		for (int run = 1 << random_below(&random, 10); run && i < NR_MODEL_KEYS; run--)
			parts[count++] = self->keys[i++];
	ASSERT_TRUE(run_on_keys(self->copy, CONSET_OP_ADD, parts, count));
	EXPECT_TRUE(dumps_as(self->copy, 1, parts, count));
	ASSERT_EQ(0, conset_replace(self->model, self->copy));
	EXPECT_TRUE(dumps_as(self->model, 100, parts, count));
}

TEST_F_TIMEOUT(crowd, a_whole_dump_is_copied_and_removed_in_order, 180)
{
	const size_t gone = NR_MODEL_KEYS - NR_TAKEN;

	ASSERT_TRUE(run_on_keys(self->copy, CONSET_OP_ADD, self->keys, NR_MODEL_KEYS));
	EXPECT_TRUE(dumps_as(self->copy, CONSET_DUMP_MAX, self->keys, NR_MODEL_KEYS));
	ASSERT_TRUE(run_on_keys(self->copy, CONSET_OP_REMOVE, self->keys, gone));
	EXPECT_TRUE(dumps_as(self->copy, 50, self->keys + gone, NR_TAKEN));
	ASSERT_EQ(0, conset_clear(self->copy));
	EXPECT_TRUE(holds_filled(self->copy, 0, 1));
}

TEST_F_TIMEOUT(crowd, reseeding_gives_a_new_order, 180)
{
	const int fresh = conset_create_reseeded(self->model);
	uint64_t *order;
	size_t count;
	int copy;

	ASSERT_TRUE(run_on_keys(fresh, CONSET_OP_ADD, self->keys, 100));
	ASSERT_EQ(0, conset_dump(fresh, &order, &count));
	EXPECT_EQ(-EINVAL, raw(self->model, CONSET_IOC_REPLACE,
			       &(struct conset_other){ fresh, CONSET_LIKE_RESEED }));
	ASSERT_EQ(0, conset_replace(self->model, fresh));
	EXPECT_FALSE(dumps_as(self->model, 7, self->keys, 100));
	EXPECT_TRUE(dumps_as(self->model, 7, order, 100));

	/* Later copies keep the new order. */
	copy = conset_create_like(self->model);
	ASSERT_TRUE(run_on_keys(copy, CONSET_OP_ADD, self->keys, 100));
	EXPECT_TRUE(dumps_as(copy, 7, order, 100));
	free(order);
}

TEST_HARNESS_MAIN
