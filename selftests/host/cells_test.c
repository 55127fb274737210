// SPDX-License-Identifier: GPL-2.0
/* The addresses that the hammer's keys stand for, and how it reads an ip set's dump. */
#include "hammer/cells.h"
#include "kselftest_harness.h"

static bool tiles(const struct cells *cells, uint64_t first_key, uint64_t nr_keys,
		  struct address_range all)
{
	__uint128_t next = all.first;

	for (uint64_t key = first_key; key < first_key + nr_keys; key++) {
		const struct address_range cell = cells_range(cells, key, key);

		if (cell.first != next || cell.last < cell.first ||
		    range_is_ipv4(cell) != range_is_ipv4(all))
			return false;
		next = cell.last + 1;
	}
	return !nr_keys || next == all.last + 1;
}

TEST(cells_tile_both_families)
{
	const struct address_range ipv4 = { IPV4_FIRST, IPV4_LAST }, ipv6 = { 0, ~(__uint128_t)0 };
	const uint64_t counts[] = { 1, 2, 3, 4, 5, 6, 7, 8, 9, 1024, 100003, MAX_CELLS };

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
		const uint64_t nr_ipv4 = (counts[i] + 1) / 2;
		const struct cells cells = cells_for(counts[i]);

		EXPECT_TRUE(tiles(&cells, 0, nr_ipv4, ipv4) &&
			    tiles(&cells, nr_ipv4, counts[i] - nr_ipv4, ipv6))
			TH_LOG("with %llu keys", (unsigned long long)counts[i]);
	}
}

/* Whether a dump of one or two ranges has this flaw, or else these keys, as digits. */
static bool reads_as(const char *wanted, uint64_t nr_cells, const char *first, const char *second)
{
	const struct cells cells = cells_for(nr_cells);
	const char *const texts[] = { first, second };
	struct conset_timed_range dump[2];
	char flaw[FLAW_SIZE], digits[16] = "";
	size_t count = 0, nr_keys;
	uint64_t *keys;

	for (; count < 2 && texts[count]; count++) {
		struct address_range range;

		if (address_range_parse(texts[count], &range))
			return false;
		address_range_to(range, &dump[count].range);
	}
	keys = cells_of_dump(&cells, dump, count, &nr_keys, flaw);
	for (size_t i = 0; i < nr_keys; i++)
		digits[i] = (char)('0' + keys[i]);
	free(keys);
	return *flaw ? !!strstr(flaw, wanted) : !strcmp(digits, wanted);
}

TEST(a_dump_gives_its_keys)
{
	EXPECT_TRUE(reads_as("01234567", 8, "0.0.0.0/0", "::/0"));
	EXPECT_TRUE(reads_as("013", 8, "0.0.0.0-127.255.255.254", "255.255.255.255"));
	EXPECT_TRUE(reads_as("34", 8, "255.255.255.255", "::"));
	EXPECT_TRUE(reads_as("7", 8, "ffff:ffff:ffff:ffff:ffff:ffff:ffff:ffff", NULL));
}

TEST(a_dump_may_have_a_flaw)
{
	EXPECT_TRUE(reads_as("0.0.0.0-0.0.0.1 has a bound", 8, "0.0.0.0/31", NULL));
	EXPECT_TRUE(reads_as("has a bound", 8, "0.0.0.2-255.255.255.255", NULL));
	EXPECT_TRUE(reads_as("has a bound", 1, "::/0", NULL));
	EXPECT_TRUE(reads_as("is not above", 8, "::", "0.0.0.0"));
	EXPECT_TRUE(reads_as("is not above", 8, "0.0.0.0/0", "255.255.255.255"));
	EXPECT_TRUE(reads_as("is not merged", 8, "0.0.0.0", "0.0.0.1-255.255.255.255"));
}

TEST_HARNESS_MAIN
