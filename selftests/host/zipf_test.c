// SPDX-License-Identifier: GPL-2.0
/* The hammer's skewed keys, against the formula as libm computes it. Every seed is fixed. */
#include <math.h>
#include <sys/param.h>

#include "hammer/workload.h"
#include "kselftest_harness.h"

#define NR_DRAWS 200000

static const double exponents[] = { 0.01, 0.5, 0.99, 1, 1.5, 3, ZIPF_MAX_EXPONENT };
static const uint64_t ranges[] = { 1, 2, 3, 127, 129, 1000, 1025, 1000003, 1ULL << 40, UINT64_MAX };

/* The sum of 1 / n^exponent for n up to @last. An integral stands in for the far terms. */
static double weight_up_to(uint64_t last, double exponent)
{
	const uint64_t summed = MIN(last, 2000);
	const double from = (double)summed + 0.5, to = (double)last + 0.5;
	double sum = 0;

	for (uint64_t n = 1; n <= summed; n++)
		sum += pow((double)n, -exponent);
	if (exponent == 1)
		return sum + log(to / from);
	return sum + (pow(to, 1 - exponent) - pow(from, 1 - exponent)) / (1 - exponent);
}

/* Whether @count of the draws is within five standard deviations of @share. */
static bool is_near(unsigned int count, double share)
{
	return fabs(count - share * NR_DRAWS) <= 5 * sqrt(NR_DRAWS * share * (1 - share)) + 2;
}

static void check_octaves(struct __test_metadata *_metadata, uint64_t range, double exponent)
{
	struct zipf *const zipf = zipf_new(range, exponent);
	const double total = weight_up_to(range, exponent);
	unsigned int counts[64] = { 0 };
	uint64_t random = 1;

	for (int i = 0; i < NR_DRAWS; i++) {
		const uint64_t rank = zipf_draw_rank(zipf, &random);

		ASSERT_LT(rank, range);
		ASSERT_LT(zipf_index_of(zipf, rank), range);
		counts[63 - __builtin_clzll(rank + 1)]++;
	}
	for (int octave = 0; octave < 64 && range >> octave; octave++) {
		const uint64_t before = (1ULL << octave) - 1, last = MIN(2 * before + 1, range);
		const double weight = weight_up_to(last, exponent) - weight_up_to(before, exponent);

		ASSERT_TRUE(is_near(counts[octave], weight / total))
			TH_LOG("range %g, exponent %g: %u draws from rank 2^%d, not %.0f",
			       (double)range, exponent, counts[octave], octave,
			       NR_DRAWS * weight / total);
	}
	free(zipf);
}

TEST(each_power_of_two_of_ranks_has_its_share)
{
	for (size_t r = 0; r < ARRAY_SIZE(ranges); r++)
		for (size_t e = 0; e < ARRAY_SIZE(exponents); e++)
			check_octaves(_metadata, ranges[r], exponents[e]);
}

TEST(each_key_of_a_workload_has_its_share)
{
	enum { RANGE = 1001, SPACING = 10 };
	struct zipf *const zipf = zipf_new(RANGE, 0.8);
	const double total = weight_up_to(RANGE, 0.8);
	uint64_t keys[RANGE];
	const struct workload load = { .keys = keys, .range = RANGE, .zipf = zipf, .seed = 1 };
	unsigned int counts[RANGE] = { 0 };
	struct op_source source;

	for (uint64_t i = 0; i < RANGE; i++)
		keys[i] = i * SPACING;
	op_source_init(&source, &load, 0, 0);
	for (int i = 0; i < NR_DRAWS; i++)
		counts[op_source_next(&source, WAVE_NONE).key / SPACING]++;
	for (int rank = 0; rank < RANGE; rank++) {
		const unsigned int count = counts[zipf_index_of(zipf, rank)];

		ASSERT_TRUE(is_near(count, pow(rank + 1, -0.8) / total))
			TH_LOG("rank %d was drawn %u times", rank, count);
	}
	free(zipf);
}

TEST(every_index_has_one_rank)
{
	for (uint64_t range = 1; range <= 1100; range++) {
		struct zipf *const zipf = zipf_new(range, 1);
		bool taken[1100] = { false };

		for (uint64_t rank = 0; rank < range; rank++) {
			const uint64_t index = zipf_index_of(zipf, rank);

			ASSERT_LT(index, range);
			ASSERT_FALSE(taken[index]);
			taken[index] = true;
		}
		free(zipf);
	}
}

TEST(hot_keys_lie_all_over_the_range)
{
	for (size_t r = 0; r < ARRAY_SIZE(ranges); r++) {
		struct zipf *zipf;
		unsigned int quarters[4] = { 0 };

		if (ranges[r] < 1000)
			continue;
		zipf = zipf_new(ranges[r], 1);
		EXPECT_EQ(ranges[r] / 2, zipf_index_of(zipf, 0));
		for (uint64_t rank = 0; rank < 64; rank++)
			quarters[zipf_index_of(zipf, rank) / (ranges[r] / 4 + 1)]++;
		for (int i = 0; i < 4; i++)
			EXPECT_GE(quarters[i], 8);
		free(zipf);
	}
}

TEST_HARNESS_MAIN
