/* SPDX-License-Identifier: GPL-2.0 */
/* The key streams. They use no table and no floating point, so they are cheap in the kernel too. */
#ifndef BENCH_KEYS_H
#define BENCH_KEYS_H

#include <linux/bitops.h>
#include <linux/types.h>

enum key_kind {
	KEYS_DENSE,	/* 0 to range - 1 */
	KEYS_SPARSE,	/* scattered over 32 bits, as addresses are */
	KEYS_ZIPF,	/* the sparse keys, with the n-th drawn in proportion to 1 / n */
	KEYS_LISTED,	/* from a file */
};

struct key_space {
	enum key_kind kind;
	u32 range;
	const u64 *listed;
};

/* A Weyl sequence through a two-round mixer. Any seed will do. */
static __always_inline u64 next_random(u64 *state)
{
	u64 bits = *state += 0x9e3779b97f4a7c15;

	bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93;
	bits = (bits ^ bits >> 32) * 0xd6e8feb86659fd93;
	return bits ^ bits >> 32;
}

static __always_inline u32 scale(u32 bits, u32 bound)
{
	return (u64)bits * bound >> 32;
}

/* Maps an index to its key. Different indexes give different keys. */
static __always_inline u64 key_at(const struct key_space *space, u32 index)
{
	if (space->kind == KEYS_DENSE)
		return index;
	if (space->kind == KEYS_LISTED)
		return space->listed[index];
	index *= 0x9e3779b1;
	index = (index ^ index >> 15) * 0x85ebca6b;
	return index ^ index >> 13;
}

/* Picks a power-of-two interval of ranks uniformly, then gets 1 / n within it by rejection. */
static inline u32 draw_zipf(u32 range, u64 *random)
{
	for (;;) {
		const u64 bits = next_random(random);
		const u32 octave = 1U << scale(bits << 16, __fls(range) + 1);
		const u32 rank = octave + scale(bits >> 32, octave);

		if (rank <= range && (bits >> 16 & 65535) * rank < (u64)octave << 16)
			return rank - 1;
	}
}

static __always_inline u32 draw_index(const struct key_space *space, u32 bits, u64 *random)
{
	if (space->kind == KEYS_ZIPF)
		return draw_zipf(space->range, random);
	return scale(bits, space->range);
}

#endif
