/* SPDX-License-Identifier: GPL-2.0 */
/*
 * IP addresses as 128-bit numbers, with the meaning that struct conset_range gives them:
 * a.b.c.d is ::ffff:a.b.c.d, and a range that is not inside ::ffff:0:0/96 holds no IPv4 address.
 */
#ifndef CONSET_ADDRESS_H
#define CONSET_ADDRESS_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define IPV4_FIRST ((__uint128_t)0xffff << 32)
#define IPV4_LAST (IPV4_FIRST | UINT32_MAX)

/* Room for any range or block, and a NUL. */
#define ADDRESS_TEXT_SIZE (2 * INET6_ADDRSTRLEN)

struct conset_range;

struct address_range {
	__uint128_t first, last;
};

static inline bool address_is_ipv4(__uint128_t address)
{
	return address >> 32 == 0xffff;
}

static inline bool range_is_ipv4(struct address_range range)
{
	return address_is_ipv4(range.first) && address_is_ipv4(range.last);
}

struct address_range address_range_from(const struct conset_range *range);
void address_range_to(struct address_range range, struct conset_range *out);

/*
 * Parses all of @text as an address, ADDRESS/LENGTH, ADDRESS/NETMASK or FIRST-LAST. Returns
 * NULL or an error message. Octets are decimal, even with leading zeros.
 *
 * A block's host bits are dropped, unless its prefix is as short as what a cut leaves of
 * "/24" or "/128": that is an error.
 */
const char *address_range_parse(const char *text, struct address_range *range);

/* The steps of address_range_parse(). The last two widen @range, which holds one address. */
const char *address_parse(const char *text, size_t len, __uint128_t *address);
const char *address_set_prefix(struct address_range *range, uint64_t length, bool as_ipv6);
const char *address_set_netmask(struct address_range *range, __uint128_t mask);

/* These write to @text, of ADDRESS_TEXT_SIZE, in inet_ntop()'s spelling, and return it. */
char *address_format(__uint128_t address, char *text);
char *address_range_format(struct address_range range, char *text);	/* FIRST-LAST */
char *address_block_format(struct address_range block, char *text);	/* one address has no "/" */

/*
 * Cuts the first of the fewest blocks off @rest. Returns false once @rest is used up:
 *
 *	while (address_next_block(&rest, &block))
 */
bool address_next_block(struct address_range *rest, struct address_range *block);

/* Starts zeroed. The owner frees "at". */
struct address_list {
	struct address_range *at;
	size_t count;
	size_t room;
	size_t merged;	/* this many ranges at the front are as address_list_merge() left them */
};

void address_list_add(struct address_list *list, struct address_range range);

/*
 * Sorts the ranges, IPv4 first, and joins those that overlap or touch, in linear time.
 * The result is what an ip set with these addresses dumps.
 */
void address_list_merge(struct address_list *list);

/* Merges @list, and removes from it the addresses of @except, which is merged already. */
void address_list_subtract(struct address_list *list, const struct address_list *except);

#endif
