// SPDX-License-Identifier: GPL-2.0
/* The measuring of free memory, on made-up /proc and /sys folders. */
#include "kselftest_harness.h"

#include <ftw.h>
#include <sys/stat.h>

#include "common/memory.h"

#define MB (1ULL << 20)
#define V1 "sys/fs/cgroup/memory/"
#define V2 "sys/fs/cgroup/"

FIXTURE(machine) {
	char root[32];
	struct memory_room room;
};

/* Writes a file below @root, with the folders that lead to it. */
static void put(const char *root, const char *name, const char *text)
{
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/%s", root, name);
	for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
		*slash = '\0';
		mkdir(path, 0700);
	}
	file = fopen(path, "we");
	if (!file || fputs(text, file) == EOF || fclose(file))
		abort();
}

static void put_mb(const char *root, const char *name, unsigned long long count)
{
	char text[32];

	snprintf(text, sizeof(text), "%llu\n", count * MB);
	put(root, name, text);
}

#define PUT(name, text) put(self->root, name, text)
#define PUT_MB(name, count) put_mb(self->root, name, count)
#define ROOM(use) (memory_measure(self->root, use, &self->room), self->room.bytes)

FIXTURE_SETUP(machine)
{
	snprintf(self->root, sizeof(self->root), "/tmp/conset-test.XXXXXX");
	ASSERT_NE(NULL, mkdtemp(self->root));
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
	return remove(path);
}

FIXTURE_TEARDOWN(machine)
{
	nftw(self->root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

TEST_F(machine, what_cannot_be_read_sets_no_limit)
{
	EXPECT_EQ(MEMORY_UNLIMITED, ROOM(MEMORY_FOR_SET));
	PUT("proc/meminfo", "MemTotal: 1024 kB\nMemAvailable: lots\n");
	PUT("proc/self/cgroup", "0::/a\n");
	PUT_MB(V2 "a/memory.max", 8);
	EXPECT_EQ(MEMORY_UNLIMITED, ROOM(MEMORY_FOR_SET));
	PUT_MB(V2 "a/memory.current", 1);
	EXPECT_EQ(MEMORY_UNLIMITED, ROOM(MEMORY_FOR_PROCESS));
}

TEST_F(machine, the_reserve_is_kept_and_a_set_cannot_swap)
{
	PUT("proc/meminfo", "MemFree: 1024 kB\nMemAvailable:   97280 kB\nSwapFree: 56320 kB\n"
			    "Active(anon): 1024 kB\nInactive(anon): 4096 kB\n");
	EXPECT_EQ(100 * MB, ROOM(MEMORY_FOR_SET));
	PUT("sys/module/conset/parameters/reserve_kb", "20480\n");
	EXPECT_EQ(140 * MB, ROOM(MEMORY_FOR_PROCESS));
	EXPECT_EQ(80 * MB, ROOM(MEMORY_FOR_SET));
	EXPECT_TRUE(!!strstr(memory_describe(&self->room), "80.0 MB above the machine's reserve"));
	PUT("sys/module/conset/parameters/reserve_kb", "204800\n");
	EXPECT_EQ(0, ROOM(MEMORY_FOR_SET));
}

TEST_F(machine, the_tightest_ancestor_counts_with_its_cache)
{
	PUT("proc/meminfo", "MemAvailable: 102400 kB\n");
	PUT("proc/self/cgroup", "1:name=systemd:/x\n0::/a/b/c\n");
	PUT(V2 "a/b/c/memory.max", "max\n");
	PUT_MB(V2 "a/b/memory.max", 30);
	PUT_MB(V2 "a/b/memory.current", 10);
	PUT(V2 "a/b/memory.stat", "active_file 0\n");
	EXPECT_EQ(20 * MB, ROOM(MEMORY_FOR_SET));

	PUT_MB(V2 "a/memory.max", 64);
	PUT_MB(V2 "a/memory.current", 65);
	PUT(V2 "a/memory.stat",
	    "file 9437184\ninactive_file 1048576\nactive_file 2097152\nslab_reclaimable 4194304\n");
	EXPECT_EQ(7 * MB, ROOM(MEMORY_FOR_SET));
	EXPECT_TRUE(!!strstr(memory_describe(&self->room), "64.0 MB limit of cgroup '/a'"));

	PUT("proc/meminfo", "MemAvailable: 1024 kB\n");
	EXPECT_EQ(MB, ROOM(MEMORY_FOR_SET));
	EXPECT_STREQ("", self->room.cgroup);
}

TEST_F(machine, a_set_gains_only_what_a_cgroup_can_swap_out)
{
	PUT("proc/meminfo", "MemAvailable: 1024000 kB\nSwapFree: 51200 kB\n");
	PUT("proc/self/cgroup", "0::/a/b\n");
	PUT_MB(V2 "a/b/memory.max", 30);
	PUT_MB(V2 "a/b/memory.current", 10);
	PUT(V2 "a/b/memory.stat", "inactive_anon 3145728\nactive_anon 1048576\nactive_file 0\n");
	EXPECT_EQ(24 * MB, ROOM(MEMORY_FOR_SET));
	EXPECT_EQ(70 * MB, ROOM(MEMORY_FOR_PROCESS));

	PUT_MB(V2 "a/memory.swap.max", 3);
	PUT_MB(V2 "a/memory.swap.current", 1);
	EXPECT_EQ(22 * MB, ROOM(MEMORY_FOR_SET));
	EXPECT_EQ(22 * MB, ROOM(MEMORY_FOR_PROCESS));
}

/* A container without a cgroup namespace sees the host's path, and its own cgroup at the top. */
TEST_F(machine, version_1_in_a_container)
{
	PUT("proc/meminfo", "MemAvailable: 1024000 kB\nSwapFree: 51200 kB\n");
	PUT("proc/self/cgroup", "5:cpu,cpuacct:/x\n4:memory:/docker/1f\n0::/\n");
	PUT_MB(V1 "memory.limit_in_bytes", 30);
	PUT_MB(V1 "memory.usage_in_bytes", 10);
	PUT_MB(V1 "memory.memsw.limit_in_bytes", 35);
	PUT_MB(V1 "memory.memsw.usage_in_bytes", 10);
	PUT(V1 "memory.stat", "active_file 7\ntotal_active_file 1048576\ntotal_active_anon 0\n");
	EXPECT_EQ(21 * MB, ROOM(MEMORY_FOR_SET));
	EXPECT_EQ(26 * MB, ROOM(MEMORY_FOR_PROCESS));
	EXPECT_STREQ("/", self->room.cgroup);
}

TEST_F(machine, a_namespace_does_not_limit_those_outside_it)
{
	PUT_MB(V2 "memory.max", 30);
	PUT_MB(V2 "memory.current", 10);
	PUT(V2 "memory.stat", "active_file 0\n");
	PUT("proc/self/cgroup", "0::/\n");
	EXPECT_EQ(20 * MB, ROOM(MEMORY_FOR_SET));
	PUT("proc/self/cgroup", "0::/../other\n");
	EXPECT_EQ(MEMORY_UNLIMITED, ROOM(MEMORY_FOR_SET));
}

TEST_HARNESS_MAIN
