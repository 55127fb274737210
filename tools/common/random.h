/* SPDX-License-Identifier: GPL-2.0 */
/* SplitMix64 (Steele, Lea and Flood): a fast generator whose state is any seed. */
#ifndef CONSET_RANDOM_H
#define CONSET_RANDOM_H

#include <stdint.h>

static inline uint64_t random_next(uint64_t *state)
{
	uint64_t x = *state += 0x9e3779b97f4a7c15;

	x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9;
	x = (x ^ x >> 27) * 0x94d049bb133111eb;
	return x ^ x >> 31;
}

/* Returns 0 to @bound - 1. Bounds below 2^24 use a multiplication instead of a division. */
static inline uint64_t random_below(uint64_t *state, uint64_t bound)
{
	const uint64_t x = random_next(state);

	return bound >> 24 ? x % bound : (x >> 24) * bound >> 40;
}

/* The state for one of several independent streams from one seed. */
static inline uint64_t random_stream(uint64_t seed, unsigned int stream)
{
	uint64_t state = random_next(&seed) + stream;

	return random_next(&state);
}

#endif
