// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <linux/conset.h>

#include "address.h"
#include "fatal.h"
#include "number.h"
#include "sort.h"

#define NR_IPV4 ((__uint128_t)1 << 32)
#define ALL_ONES (~(__uint128_t)0)

static __uint128_t from_bytes(const uint8_t *bytes)
{
	uint64_t words[2];

	memcpy(words, bytes, sizeof(words));
	return (__uint128_t)be64toh(words[0]) << 64 | be64toh(words[1]);
}

static void to_bytes(__uint128_t address, uint8_t *bytes)
{
	const uint64_t words[2] = { htobe64(address >> 64), htobe64(address) };

	memcpy(bytes, words, sizeof(words));
}

struct address_range address_range_from(const struct conset_range *range)
{
	return (struct address_range){ from_bytes(range->first), from_bytes(range->last) };
}

void address_range_to(struct address_range range, struct conset_range *out)
{
	to_bytes(range.first, out->first);
	to_bytes(range.last, out->last);
}

const char *address_parse(const char *text, size_t len, __uint128_t *address)
{
	char word[INET6_ADDRSTRLEN];
	uint8_t bytes[16];
	const char *cause;
	uint32_t ipv4 = 0;

	if (!memchr(text, ':', len)) {
		cause = parse_ipv4(text, len, &ipv4);
		*address = IPV4_FIRST | ipv4;
		return cause;
	}
	if (len >= sizeof(word))
		return "too long for an IPv6 address";
	*(char *)mempcpy(word, text, len) = '\0';
	if (inet_pton(AF_INET6, word, bytes) != 1)
		return strchr(word, ':') == strrchr(word, ':') && strchr(word, '.') ?
			"an address takes no port" : "not an IPv6 address";
	*address = from_bytes(bytes);
	return NULL;
}

const char *address_set_prefix(struct address_range *range, uint64_t length, bool as_ipv6)
{
	__uint128_t hosts;

	if (length > (as_ipv6 ? 128 : 32))
		return as_ipv6 ? "an IPv6 block's prefix length is a number from 0 to 128" :
				 "an IPv4 block's prefix length is a number from 0 to 32";
	hosts = length == 128 ? 0 : (as_ipv6 ? ALL_ONES : UINT32_MAX) >> length;
	if (range->first & hosts && length < (as_ipv6 ? 16 : 8))
		return "the address has bits set beyond so short a prefix (was it cut short?)";
	*range = (struct address_range){ range->first & ~hosts, range->first | hosts };
	return NULL;
}

const char *address_set_netmask(struct address_range *range, __uint128_t mask)
{
	const uint32_t hosts = ~(uint32_t)mask;

	if (!address_is_ipv4(range->first) || !address_is_ipv4(mask) || hosts & (hosts + 1))
		return "not an IPv4 address and a netmask";
	return address_set_prefix(range, 32 - __builtin_popcount(hosts), false);
}

static const char *parse_block(const char *suffix, bool as_ipv6, struct address_range *range)
{
	const size_t digits = strspn(suffix, DIGITS);
	__uint128_t mask;

	if (suffix[digits] == '.')
		return address_parse(suffix, strlen(suffix), &mask) ?:
		       address_set_netmask(range, mask);
	if (!digits || suffix[digits])
		return "a prefix length must follow the slash, and end the block";
	return address_set_prefix(range, strtoull(suffix, NULL, 10), as_ipv6);
}

static const char *parse_last(const char *text, bool as_ipv6, struct address_range *range)
{
	const char *const cause = address_parse(text, strlen(text), &range->last);

	if (cause)
		return strpbrk(text, ".:") ? cause : "a range ends in a whole address";
	if (as_ipv6 != !!strchr(text, ':') && !range_is_ipv4(*range))
		return "a range's ends are both IPv4 or both IPv6";
	return range->last < range->first ? "the range ends before it starts" : NULL;
}

const char *address_range_parse(const char *text, struct address_range *range)
{
	const size_t len = strcspn(text, "/-");
	const bool as_ipv6 = memchr(text, ':', len);
	const char *const cause = address_parse(text, len, &range->first);

	if (cause)
		return as_ipv6 || memchr(text, '.', len) ? cause : "not an IPv4 or IPv6 address";
	range->last = range->first;
	if (text[len] == '/')
		return parse_block(text + len + 1, as_ipv6, range);
	return text[len] ? parse_last(text + len + 1, as_ipv6, range) : NULL;
}

/* Returns the end of the text. */
static char *put_address(char *text, __uint128_t address, bool as_ipv4)
{
	uint8_t bytes[16];

	to_bytes(address, bytes);
	inet_ntop(as_ipv4 ? AF_INET : AF_INET6, as_ipv4 ? bytes + 12 : bytes, text,
		  INET6_ADDRSTRLEN);
	return text + strlen(text);
}

char *address_format(__uint128_t address, char *text)
{
	put_address(text, address, address_is_ipv4(address));
	return text;
}

char *address_range_format(struct address_range range, char *text)
{
	char *const dash = put_address(text, range.first, range_is_ipv4(range));

	*dash = '-';
	put_address(dash + 1, range.last, range_is_ipv4(range));
	return text;
}

char *address_block_format(struct address_range block, char *text)
{
	const __uint128_t hosts = block.last - block.first;
	const int bits = __builtin_popcountll(hosts >> 64) + __builtin_popcountll(hosts);
	char *const end = put_address(text, block.first, range_is_ipv4(block));

	if (bits)
		sprintf(end, "/%d", (range_is_ipv4(block) ? 32 : 128) - bits);
	return text;
}

/* Gives ::ffff:0:0/96 to the IPv6 address before it, as the kernel does. */
static struct address_range normalize(struct address_range range)
{
	if (range_is_ipv4(range))
		return range;
	if (address_is_ipv4(range.first))
		range.first = IPV4_LAST + 1;
	if (address_is_ipv4(range.last) || range.last == IPV4_FIRST - 1)
		range.last = IPV4_LAST;
	return range;
}

bool address_next_block(struct address_range *rest, struct address_range *block)
{
	const bool ipv4 = range_is_ipv4(*rest);
	__uint128_t hosts;

	if (rest->first > rest->last)
		return false;
	*rest = normalize(*rest);
	hosts = ~rest->first & (rest->first - 1);
	while (hosts > rest->last - rest->first)
		hosts >>= 1;
	*block = (struct address_range){ rest->first, rest->first | hosts };

	rest->first = block->last + 1;
	if (!ipv4 && address_is_ipv4(rest->first))
		rest->first = IPV4_LAST + 1;
	if (block->last == rest->last)
		*rest = (struct address_range){ .first = 1, .last = 0 };
	return true;
}

void address_list_add(struct address_list *list, struct address_range range)
{
	list->at = grow(list->at, &list->room, list->count + 1, sizeof(range));
	list->at[list->count++] = range;
}

/*
 * Lists are sorted and cut by rank, which moves ::ffff:0:0/96 to the front. So IPv4 comes
 * first, and IPv6 follows without a gap.
 */
static __uint128_t rank_of(__uint128_t address)
{
	if (address_is_ipv4(address))
		return address - IPV4_FIRST;
	return address < IPV4_FIRST ? address + NR_IPV4 : address;
}

static __uint128_t address_at(__uint128_t rank)
{
	if (rank < NR_IPV4)
		return rank + IPV4_FIRST;
	return rank <= IPV4_LAST ? rank - NR_IPV4 : rank;
}

static struct address_range to_ranks(struct address_range range)
{
	range = normalize(range);
	if (!address_is_ipv4(range.first) && range.last == IPV4_LAST)
		range.last = IPV4_FIRST - 1;
	return (struct address_range){ rank_of(range.first), rank_of(range.last) };
}

static struct address_range from_ranks(struct address_range ranks)
{
	return normalize((struct address_range){ address_at(ranks.first), address_at(ranks.last) });
}

/* A range of ranks as sort_records() takes it. */
union record {
	struct address_range range;
	uint64_t words[4];
};

/* Sorts by the high half of the first rank, and then each run of equals by the low half. */
static void sort_by_rank(union record *records, size_t count)
{
	const size_t width = ARRAY_SIZE(records->words);

	for (size_t i = 0; i < count; i++) {
		const struct address_range ranks = to_ranks(records[i].range);

		records[i].words[0] = ranks.first >> 64;
		records[i].words[1] = ranks.first;
		records[i].range.last = ranks.last;
	}
	sort_records((uint64_t *)records, count, width);

	for (size_t start = 0, end = 0; start < count; start = end) {
		const uint64_t high = records[start].words[0];

		for (; end < count && records[end].words[0] == high; end++)
			records[end].words[0] = records[end].words[1];
		sort_records((uint64_t *)(records + start), end - start, width);
		for (size_t i = start; i < end; i++)
			records[i].range.first = (__uint128_t)high << 64 | records[i].words[0];
	}
}

void address_list_merge(struct address_list *list)
{
	struct address_range joined;
	size_t kept = 0;

	if (list->merged == list->count)
		return;
	sort_by_rank((union record *)list->at, list->count);
	joined = list->at[0];
	for (size_t i = 1; i < list->count; i++) {
		const struct address_range next = list->at[i];

		if (next.first > joined.last &&
		    (next.first - joined.last > 1 || next.first == NR_IPV4)) {
			list->at[kept++] = from_ranks(joined);
			joined = next;
		} else if (next.last > joined.last) {
			joined.last = next.last;
		}
	}
	list->at[kept++] = from_ranks(joined);
	list->count = kept;
	list->merged = kept;
}

void address_list_subtract(struct address_list *list, const struct address_list *except)
{
	struct address_list left = { 0 };
	size_t next = 0;

	address_list_merge(list);
	if (!except->count)
		return;
	for (size_t i = 0; i < list->count; i++) {
		struct address_range rest = to_ranks(list->at[i]);
		bool used_up = false;

		for (; next < except->count; next++) {
			const struct address_range hole = to_ranks(except->at[next]);
			const struct address_range below = { rest.first, hole.first - 1 };

			if (hole.first > rest.last)
				break;
			if (hole.first > rest.first)
				address_list_add(&left, from_ranks(below));
			used_up = hole.last >= rest.last;
			if (used_up)
				break;
			if (hole.last >= rest.first)
				rest.first = hole.last + 1;
		}
		if (!used_up)
			address_list_add(&left, from_ranks(rest));
	}
	free(list->at);
	*list = left;
	list->merged = list->count;
}
