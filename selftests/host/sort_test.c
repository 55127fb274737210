// SPDX-License-Identifier: GPL-2.0
/* The sort in place, against qsort(). */
#include "kselftest_harness.h"

#include "common/random.h"
#include "common/sort.h"

#define MOST_RECORDS 20000

static int compare_words(const void *left, const void *right)
{
	const uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;

	return (a > b) - (a < b);
}

/* A record's second word is its first, inverted, so equal keys make equal records. */
static bool sorts_like_qsort(size_t count, size_t width, uint64_t mask, uint64_t *random)
{
	static uint64_t records[2 * MOST_RECORDS], wanted[2 * MOST_RECORDS];
	const size_t size = width * sizeof(*records);

	for (size_t i = 0; i < count * width; i++)
		records[i] = i % width ? ~records[i - 1] : random_next(random) & mask;
	memcpy(wanted, records, count * size);
	qsort(wanted, count, size, compare_words);
	sort_records(records, count, width);
	return !memcmp(records, wanted, count * size);
}

TEST(any_length_and_any_varying_bits)
{
	uint64_t random = 1;

	for (int round = 0; round < 600; round++) {
		const size_t count = round < 200 ? round / 2 : random_below(&random, MOST_RECORDS);
		uint64_t mask = UINT64_MAX >> random_below(&random, 64);

		/* Few bits, far apart, give long runs of equal keys and a deep recursion. */
		for (int thinnings = round % 5; thinnings; thinnings--)
			mask &= random_next(&random);
		ASSERT_TRUE(sorts_like_qsort(count, 1 + round % 2, mask, &random));
	}
}

TEST_HARNESS_MAIN
