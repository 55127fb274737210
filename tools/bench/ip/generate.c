// SPDX-License-Identifier: GPL-2.0
/* Prints a list of blocks, the same each time. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "blocks.h"
#include "common/fatal.h"
#include "common/random.h"

#define MOST_SCATTERED (1UL << 22)
#define IPV6_START ((__uint128_t)0x2600 << 112)

/* How many blocks of each length the registries have delegated to the United States. */
static const unsigned int ipv4_mix[129] = {
	[6] = 2, 4, 12, 12, 30, 55, 120, 226, 564, 1200, 2252, 1051, 1502, 2114, 2766, 2934, 4485,
	3568, 6234, [26] = 1, 1,
};

static const unsigned int ipv6_mix[129] = {
	[16] = 1, [20] = 8, [22] = 22, 1, 45, [27] = 3, 129, 463, 8, 33, 4019, 1, 1,
	[36] = 1396, 1, 1, 1, 1679, 9, 13, 11, 798, 15, 20, 48, 1551,
};

/* Returns a length that is left in @mix, which has @total blocks, and takes it out. */
static unsigned int draw_length(unsigned int *mix, unsigned int total, uint64_t *random)
{
	unsigned int rank = random_below(random, total), prefix_len = 0;

	while (rank >= mix[prefix_len])
		rank -= mix[prefix_len++];
	mix[prefix_len]--;
	return prefix_len;
}

/*
 * Lays the blocks out upwards, in a random order of lengths. Alignment and a few gaps part half of
 * the IPv4 blocks from the one before, as in the real list. IPv6 blocks get room to grow.
 */
static void print_country(const unsigned int *whole_mix, unsigned int bits)
{
	__uint128_t next = bits == 32 ? (__uint128_t)1 << 120 : IPV6_START;
	unsigned int mix[129], total = 0;
	uint64_t random = 1;

	memcpy(mix, whole_mix, sizeof(mix));
	for (size_t i = 0; i < ARRAY_SIZE(mix); i++)
		total += mix[i];
	for (; total; total--) {
		const unsigned int prefix_len = draw_length(mix, total, &random);
		const __uint128_t mask = host_mask(prefix_len);
		struct block block = { (next + mask) & ~mask, prefix_len };

		if (bits == 128)
			block.first += random_below(&random, 16) * (mask + 1);
		print_block(&block, bits);
		next = block.first + mask + 1;
		if (bits == 32 && !random_below(&random, 6))
			next += host_mask(24) + 1;
	}
}

/* Blocks in no order that never touch: every fourth is an IPv6 /48, and the rest IPv4 /24s. */
static void print_scattered(unsigned long count)
{
	for (unsigned long i = 0; i < count; i++) {
		__uint128_t place = i * 0x9e3779b1 % MOST_SCATTERED;

		/* Each step is one to one, so no place comes twice. */
		place = (place ^ place >> 11) * 0x85ebca6b % MOST_SCATTERED;
		if (i % 4)
			print_block(&(struct block){ place << 106, 24 }, 32);
		else
			print_block(&(struct block){ IPV6_START | place << 84, 48 }, 128);
	}
}

int main(int argc, char **argv)
{
	const char *what = argc == 2 ? argv[1] : "";
	const unsigned long count = strtoul(what, NULL, 10);

	if (!strcmp(what, "ipv4"))
		print_country(ipv4_mix, 32);
	else if (!strcmp(what, "ipv6"))
		print_country(ipv6_mix, 128);
	else if (count && count <= MOST_SCATTERED)
		print_scattered(count);
	else
		die("usage: generate ipv4|ipv6|COUNT");
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the list");
	return 0;
}
