// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "blocks.h"
#include "common/fatal.h"

static int family_of(unsigned int bits)
{
	return bits == 32 ? AF_INET : AF_INET6;
}

void store_address(void *bytes, __uint128_t address)
{
	for (int i = 15; i >= 0; i--, address >>= 8)
		((uint8_t *)bytes)[i] = address;
}

void print_block(const struct block *block, unsigned int bits)
{
	char text[INET6_ADDRSTRLEN];
	struct in6_addr address;

	store_address(&address, block->first);
	printf("%s/%u\n", inet_ntop(family_of(bits), &address, text, sizeof(text)),
	       block->prefix_len);
}

static bool parse_block(char *text, unsigned int bits, struct block *block)
{
	const char *address = strsep(&text, "/");
	const unsigned long prefix_len = text ? strtoul(text, &text, 10) : bits;
	uint8_t bytes[16] = {};

	if ((text && *text) || !prefix_len || prefix_len > bits ||
	    inet_pton(family_of(bits), address, bytes) != 1)
		return false;
	*block = (struct block){ 0, prefix_len };
	for (int i = 0; i < 16; i++)
		block->first = block->first << 8 | bytes[i];
	block->first &= ~host_mask(prefix_len);
	return true;
}

static bool holds(const struct block *block, __uint128_t address)
{
	return (address & ~host_mask(block->prefix_len)) == block->first;
}

static int compare_blocks(const void *left, const void *right)
{
	const struct block *a = left, *b = right;

	if (a->first != b->first)
		return a->first < b->first ? -1 : 1;
	return (int)a->prefix_len - (int)b->prefix_len;
}

static void drop_nested(struct block_list *list)
{
	size_t kept = 1;

	for (size_t i = 1; i < list->count; i++)
		if (!holds(&list->blocks[kept - 1], list->blocks[i].first))
			list->blocks[kept++] = list->blocks[i];
	list->count = kept;
}

struct block_list read_blocks(const char *path)
{
	FILE *file = fopen(path, "r");
	struct block_list list = {};
	size_t room = 0;
	char word[64];

	if (!file)
		die("%s: %s", path, strerror(errno));
	while (fscanf(file, "%63s", word) == 1) {
		if (!list.count)
			list.bits = strchr(word, ':') ? 128 : 32;
		list.blocks = grow(list.blocks, &room, list.count + 1, sizeof(*list.blocks));
		if (!parse_block(word, list.bits, &list.blocks[list.count++]))
			die("%s: entry %zu is not a block of /1 to /%u", path, list.count,
			    list.bits);
	}
	fclose(file);
	if (!list.count)
		die("%s has no blocks", path);
	qsort(list.blocks, list.count, sizeof(*list.blocks), compare_blocks);
	drop_nested(&list);
	return list;
}

static int compare_with_block(const void *key, const void *item)
{
	const __uint128_t address = *(const __uint128_t *)key;
	const struct block *block = item;

	if (holds(block, address))
		return 0;
	return address < block->first ? -1 : 1;
}

bool is_listed(const struct block_list *list, __uint128_t address)
{
	return bsearch(&address, list->blocks, list->count, sizeof(*list->blocks),
		       compare_with_block);
}
