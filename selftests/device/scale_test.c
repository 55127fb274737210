// SPDX-License-Identifier: GPL-2.0
/* What a million keys cost in the sets and maps that scale, by the kernel's own count. */
#include <sys/param.h>

#include "any.h"
#include "helpers.h"
#include "kselftest_harness.h"

#define NOISE 500000	/* bytes, of the rest of the kernel */
#define NR_THOUSANDS 1000
#define NR_KEYS (NR_THOUSANDS * 1000L)

FIXTURE(million) { int fd; };

FIXTURE_VARIANT(million) {
	const char *algo;
	long most_bytes;	/* for each key */
	uint64_t step;		/* from one key to the next; 0 for random keys */
	enum conset_type type;
	bool is_paced;		/* the adds pause for resizes and grace periods */
};

#define ORDERS(algo, bytes)								\
	FIXTURE_VARIANT_ADD(million, algo##_ascending) { #algo, bytes, 1 };		\
	FIXTURE_VARIANT_ADD(million, algo##_descending) { #algo, bytes, -1 };		\
	FIXTURE_VARIANT_ADD(million, algo##_strided) { #algo, bytes, 1ULL << 32 };	\
	FIXTURE_VARIANT_ADD(million, algo##_random) { #algo, bytes, 0 }

ORDERS(hash, 32);
ORDERS(tree, 24);
FIXTURE_VARIANT_ADD(million, hash_map_paced) { "hash", 40, 0, CONSET_TYPE_MAP, true };
FIXTURE_VARIANT_ADD(million, tree_map_paced) { "tree", 32, 0, CONSET_TYPE_MAP, true };

/*
 * Adds that outrun the kernel's workers leave holes in the slab: up to 10 MB of the last table's
 * chains, or two CPUs' backlogs of the leaves that have split.
 */
FIXTURE_VARIANT_ADD(million, hash_map_random) { "hash", 38 + 10, 0, CONSET_TYPE_MAP };
FIXTURE_VARIANT_ADD(million, tree_map_random) { "tree", 30 + 8, 0, CONSET_TYPE_MAP };

FIXTURE_SETUP(million)
{
	self->fd = any_create(variant->type, variant->algo, 0);
	if (self->fd == -ENODEV || self->fd == -EACCES)
		SKIP(return, "%s", conset_strerror(self->fd));
	ASSERT_GE(self->fd, 0);
}

FIXTURE_TEARDOWN(million)
{
	close(self->fd);
}

static long kernel_bytes(void)
{
	/* Fold the per-CPU counters into the totals. */
	write_file("/proc/sys/vm/stat_refresh", "1");
	return 1024 * (read_number("/proc/meminfo", "Slab:") +
		       read_number("/proc/meminfo", "VmallocUsed:"));
}

/* The most bytes that the set has reported. A removal that merges nodes allocates, too. */
static uint64_t peak_bytes;

/* Whether the operation succeeds on every key in batches @first to @end - 1, of 1,000 each. */
static bool for_keys(int fd, uint32_t code, uint64_t step, int first, int end)
{
	struct conset_op ops[1000];
	uint64_t random = 1, key = 0;
	bool ok = true;

	for (int round = 0; round < end; round++) {
		for (int i = 0; i < 1000; i++, key += step)
			ops[i] = (struct conset_op){ step ? key : random_next(&random), code };
		if (round < first)
			continue;
		ok &= !any_batch(fd, ops, 1000, NULL);
		for (int i = 0; i < 1000; i++)
			ok &= ops[i].result;
		peak_bytes = MAX(peak_bytes, info_of(fd).bytes);
	}
	return ok;
}

static bool has_settled(int fd)
{
	const uint64_t bytes = info_of(fd).bytes;

	usleep(300000);
	return !info_of(fd).retired && info_of(fd).bytes == bytes;
}

TEST_F_TIMEOUT(million, costs_little_and_gives_it_back, 180)
{
	static const int removed[] = { 0, 500, 900, 990, NR_THOUSANDS };
	const int part = variant->is_paced ? NR_THOUSANDS / 25 : NR_THOUSANDS;
	long before, full, held, reported;

	NEED_DISPOSABLE_MACHINE();
	/* Wait until the previous test's set has been freed. */
	do {
		before = kernel_bytes();
		usleep(300000);
	} while (kernel_bytes() < before);
	for (int first = 0; first < NR_THOUSANDS; first += part) {
		ASSERT_TRUE(for_keys(self->fd, CONSET_OP_ADD, variant->step, first, first + part));
		ASSERT_TRUE(EVENTUALLY(has_settled(self->fd)));
	}
	ASSERT_TRUE(for_keys(self->fd, CONSET_OP_CONTAINS, variant->step, 0, NR_THOUSANDS));
	full = kernel_bytes() - before;
	TH_LOG("%.1f bytes a key; info says %.1f", (double)full / NR_KEYS,
	       (double)info_of(self->fd).bytes / NR_KEYS);
	EXPECT_LE(full, variant->most_bytes * NR_KEYS);
	EXPECT_LE(labs((long)info_of(self->fd).bytes - full), full / 5);

	peak_bytes = full;
	for (size_t i = 1; i < ARRAY_SIZE(removed); i++) {
		ASSERT_TRUE(for_keys(self->fd, CONSET_OP_REMOVE, variant->step, removed[i - 1],
				     removed[i]));
		ASSERT_TRUE(EVENTUALLY(has_settled(self->fd)));
		held = kernel_bytes() - before;
		reported = (long)info_of(self->fd).bytes;
		TH_LOG("%d%% removed: %ld kB; info says %ld", removed[i] / 10, held / 1024,
		       reported / 1024);
		/* Fragmentation is not reported, but memory never exceeds the set's peak. */
		EXPECT_LE(held, (long)peak_bytes + NOISE);
		EXPECT_LE(reported, held * 7 / 4 + NOISE);
		if (!strcmp(variant->algo, "hash"))
			EXPECT_LE(labs(reported - held), held / 4 + NOISE);
	}
	EXPECT_LE(kernel_bytes() - before, 2000000);
}

TEST_HARNESS_MAIN
