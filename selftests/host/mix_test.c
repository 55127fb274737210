// SPDX-License-Identifier: GPL-2.0
/* The hash function must spread strided keys for every set, not just on average. */
#include <stdbool.h>
#include <stdint.h>

#define u64 uint64_t
#include "algo/hash/mix.h"
#include "common/random.h"
#include "kselftest_harness.h"

#define BUCKET_BITS 12
#define LOAD 4
#define NR_KEYS (LOAD << BUCKET_BITS)

/* Undoes the one step of the function that has no secret. */
static uint64_t unshift(uint64_t number)
{
	return number ^ number >> 29 ^ number >> 58;
}

/* Returns the total keys compared by a lookup of every key. Random keys average 1 + LOAD / 2. */
static unsigned long probes(const uint64_t *multipliers, unsigned int stride_bits, bool is_crafted)
{
	unsigned int lengths[1 << BUCKET_BITS] = { 0 };
	unsigned long sum = 0;

	for (uint64_t i = 0; i < NR_KEYS; i++) {
		const uint64_t key = is_crafted ? unshift(i << stride_bits) : i << stride_bits;

		sum += ++lengths[hash_mix(multipliers, key) >> (64 - BUCKET_BITS)];
	}
	return sum;
}

TEST(strided_keys_spread_like_random_ones)
{
	uint64_t multipliers[HASH_NR_MULTIPLIERS];
	uint64_t random = 1;

	for (int set = 0; set < 200; set++) {
		for (int i = 0; i < HASH_NR_MULTIPLIERS; i++)
			multipliers[i] = random_next(&random) | 1;
		for (unsigned int bits = 0; bits <= 48; bits += 4) {
			ASSERT_LE(probes(multipliers, bits, set % 2),
				  NR_KEYS * (1 + LOAD / 2) * 5 / 4)
				TH_LOG("set %d, stride 2^%u", set, bits);
		}
	}
}

TEST_HARNESS_MAIN
