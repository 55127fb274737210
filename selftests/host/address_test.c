// SPDX-License-Identifier: GPL-2.0
/*
 * Lists of address ranges, against a bitmap. The bitmap covers windows around the addresses
 * where arithmetic goes wrong, and has one bit for each gap between two windows.
 */
#include "kselftest_harness.h"

#include "common/random.h"
#include "reading.h"

#define ROUNDS 1500
#define WINDOW 8
#define IPV4_POINTS (3 * (WINDOW + 1) - 1)
#define POINTS (IPV4_POINTS + 6 * (WINDOW + 1) - 2)

/* In the order of a dump. The fifth and sixth windows touch: IPv6 skips ::ffff:0:0/96. */
static const __uint128_t windows[] = {
	IPV4_FIRST, IPV4_FIRST + 0x7ffffffc, IPV4_LAST - (WINDOW - 1),
	0, IPV4_FIRST - WINDOW, IPV4_LAST + 1, (__uint128_t)UINT64_MAX - 3,
	((__uint128_t)1 << 127) - 4, -(__uint128_t)WINDOW,
};

/* Each is one address of a window, or a whole gap. */
static struct address_range points[POINTS];

static void make_points(void)
{
	struct address_range *point = points;

	for (size_t i = 0; i < ARRAY_SIZE(windows); i++) {
		if (i && windows[i] && windows[i] != IPV4_LAST + 1)
			*point++ = (struct address_range){ windows[i - 1] + WINDOW,
							   windows[i] - 1 };
		for (int j = 0; j < WINDOW; j++)
			*point++ = (struct address_range){ windows[i] + j, windows[i] + j };
	}
}

/* Adds random ranges to @list, and sets their points in @bitmap to @value. */
static void add_random(uint64_t *random, struct address_list *list, bool *bitmap, bool value)
{
	const int most = random_below(random, 8) ? 12 : 80;

	for (int ranges = random_below(random, most); ranges; ranges--) {
		const size_t first = random_below(random, POINTS);
		const size_t room = (first < IPV4_POINTS ? IPV4_POINTS : POINTS) - first;
		const size_t count = 1 + random_below(random, ranges > 2 && room > 3 ? 3 : room);
		struct address_range range = points[first];

		range.last = points[first + count - 1].last;
		address_list_add(list, range);
		memset(bitmap + first, value, count);
	}
}

static bool same_range(struct address_range a, struct address_range b)
{
	return a.first == b.first && a.last == b.last;
}

static bool matches(const struct address_list *list, const bool *bitmap)
{
	size_t count = 0;

	for (size_t first = 0, last = 0; first < POINTS; first = ++last) {
		struct address_range run;

		if (!bitmap[first])
			continue;
		while (last + 1 != POINTS && last + 1 != IPV4_POINTS && bitmap[last + 1])
			last++;
		run = (struct address_range){ points[first].first, points[last].last };
		/* The kernel gives ::ffff:0:0/96 to the IPv6 address before it. */
		if (run.last == IPV4_FIRST - 1)
			run.last = IPV4_LAST;
		if (count == list->count || !same_range(run, list->at[count++]))
			return false;
	}
	return count == list->count;
}

TEST(merge_and_subtract)
{
	uint64_t random = 1;

	make_points();
	for (int round = 0; round < ROUNDS; round++) {
		struct address_list list = { 0 }, except = { 0 };
		bool bitmap[POINTS] = { 0 };

		for (int file = 0; file < 2; file++) {
			add_random(&random, &list, bitmap, true);
			address_list_merge(&list);
			ASSERT_TRUE(matches(&list, bitmap)) TH_LOG("round %d", round);
		}
		add_random(&random, &except, bitmap, false);
		address_list_merge(&except);
		address_list_subtract(&list, &except);
		ASSERT_TRUE(matches(&list, bitmap)) TH_LOG("round %d", round);
		free(list.at);
		free(except.at);
	}
}

/* Each block is aligned, and as large as can be: with its sibling, it would leave the range. */
static bool is_largest_block(struct address_range block, struct address_range range)
{
	const __uint128_t hosts = block.last - block.first, wider = hosts << 1 | 1;

	if (hosts & (hosts + 1) || block.first & hosts)
		return false;
	return wider == hosts || (block.first & ~wider) < range.first ||
	       (block.first | wider) > range.last;
}

static void dump(struct __test_metadata *_metadata, const struct address_list *list,
		 bool as_blocks, FILE *out)
{
	char text[ADDRESS_TEXT_SIZE];

	for (size_t i = 0; i < list->count; i++) {
		struct address_range rest = list->at[i], block, parsed;

		if (!as_blocks)
			fprintf(out, "%s %zus\n", address_range_format(rest, text), i + 1);
		while (as_blocks && address_next_block(&rest, &block)) {
			fprintf(out, "%s\n", address_block_format(block, text));
			ASSERT_TRUE(is_largest_block(block, list->at[i])) TH_LOG("%s", text);
			ASSERT_EQ(NULL, address_range_parse(text, &parsed));
			ASSERT_TRUE(same_range(block, parsed)) TH_LOG("%s", text);
		}
	}
}

TEST(a_dump_loads_back)
{
	uint64_t random = 2;

	make_points();
	for (int round = 0; round < ROUNDS; round++) {
		struct keyfile file = { .capacity = POINTS, .with_addresses = true };
		struct address_list list = { 0 };
		bool bitmap[POINTS] = { 0 };
		char *text;
		size_t len;
		FILE *const out = open_memstream(&text, &len);

		add_random(&random, &list, bitmap, true);
		address_list_merge(&list);
		dump(_metadata, &list, round % 2, out);
		fclose(out);
		ASSERT_TRUE(add_file(&file, text)) TH_LOG("%s", got.result);
		ASSERT_TRUE(matches(&file.addresses, bitmap)) TH_LOG("%s", text);
		keyfile_free(&file);
		free(list.at);
		free(text);
	}
}

TEST_HARNESS_MAIN
