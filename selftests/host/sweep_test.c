// SPDX-License-Identifier: GPL-2.0
/* The thread counts of a sweep, on machines larger than any guest. */
#include "hammer/sweep.h"
#include "kselftest_harness.h"

static struct sweep sweep;

/* Returns the counts, each after a space. */
static const char *counts_of(const char *text, unsigned int cpus)
{
	static char counts[256];
	size_t len = 0;

	sweep_parse(&sweep, text, cpus);
	for (unsigned int i = 0; i < sweep.nr_counts; i++)
		len += snprintf(counts + len, sizeof(counts) - len, " %u", sweep.counts[i]);
	return counts;
}

TEST(a_sweep_doubles_and_ends_with_all_the_cpus)
{
	EXPECT_STREQ(" 1", counts_of("sweep", 1));
	EXPECT_STREQ(" 1 2 4 6", counts_of("sweep", 6));
	EXPECT_STREQ(" 1 2 4 8 16 32 64", counts_of("sweep", 64));
	sweep_parse(&sweep, "sweep", 2 * MAX_THREADS);
	EXPECT_EQ(MAX_THREADS, sweep.most);
}

TEST(a_list_keeps_its_order_and_drops_repeats)
{
	EXPECT_STREQ(" 1 2 4 8", counts_of("sweep,4,8", 4));
	EXPECT_STREQ(" 4 9 2 3 5", counts_of("4,9,2-5,4-4", 2));
	EXPECT_EQ(2, sweep.least);
	EXPECT_EQ(9, sweep.most);
	sweep_parse(&sweep, "1-4096,1-4096", 2);
	EXPECT_EQ(MAX_THREADS, sweep.nr_counts);
}

TEST(only_a_plain_number_is_no_sweep)
{
	EXPECT_STREQ(" 16", counts_of("0x10", 2));
	EXPECT_FALSE(sweep.is_wanted);
	sweep_parse(&sweep, "sweep", 1);
	EXPECT_TRUE(sweep.is_wanted);
	sweep_parse(&sweep, "1-1", 1);
	EXPECT_TRUE(sweep.is_wanted);
	sweep_parse(&sweep, "1,1", 1);
	EXPECT_TRUE(sweep.is_wanted);
}

TEST_HARNESS_MAIN
