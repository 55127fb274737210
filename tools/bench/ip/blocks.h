/* SPDX-License-Identifier: GPL-2.0 */
/* Lists of address blocks. They share no code with conset, whose answers they check. */
#ifndef BENCH_IP_BLOCKS_H
#define BENCH_IP_BLOCKS_H

#include <stdbool.h>
#include <stddef.h>

/* An address of either family starts at the top bit, so IPv4 leaves the low 96 unused. */
struct block {
	__uint128_t first;
	unsigned int prefix_len;
};

/* Ascending, and without the blocks that lie inside another. */
struct block_list {
	unsigned int bits;	/* 32 or 128 */
	struct block *blocks;
	size_t count;
};

static inline __uint128_t host_mask(unsigned int prefix_len)
{
	return prefix_len < 128 ? ~(__uint128_t)0 >> prefix_len : 0;
}

/* Stores 16 bytes in network order, of which an IPv4 address is the first four. */
void store_address(void *bytes, __uint128_t address);
void print_block(const struct block *block, unsigned int bits);

/* The file has an ADDRESS or ADDRESS/LENGTH on each line, all of one family. */
struct block_list read_blocks(const char *path);
bool is_listed(const struct block_list *list, __uint128_t address);

#endif
