/* SPDX-License-Identifier: GPL-2.0 */
/* IP addresses as numbers, for the tests of ip sets. Not for 32-bit programs. */
#ifndef CONSET_ADDRESSES_H
#define CONSET_ADDRESSES_H

#include "helpers.h"

#define ADDRESS(high, low) ((__uint128_t)(high) << 64 | (low))
#define V4(address) ADDRESS(0, 0xffff00000000ULL + (address))
#define V4_FIRST V4(0)
#define V4_LAST V4(UINT32_MAX)
#define V6_LAST ADDRESS(UINT64_MAX, UINT64_MAX)

/* In the middle of an IPv6 block, where the lower word wraps. */
#define V6_CARRY ADDRESS(0x20010db800000001, 0)

static inline bool is_v4(__uint128_t address)
{
	return address >= V4_FIRST && address <= V4_LAST;
}

static inline __uint128_t address_in(const uint8_t bytes[16])
{
	__uint128_t address = 0;

	for (int i = 0; i < 16; i++)
		address = address << 8 | bytes[i];
	return address;
}

static inline struct conset_range range_of(__uint128_t first, __uint128_t last)
{
	struct conset_range range;

	for (int i = 15; i >= 0; i--, first >>= 8, last >>= 8) {
		range.first[i] = first;
		range.last[i] = last;
	}
	return range;
}

static inline int ip_create(uint64_t capacity, uint64_t ttl_ns)
{
	return conset_create_from(&(struct conset_spec){ CONSET_TYPE_IP, NULL, capacity, ttl_ns });
}

/*
 * For a set that has been emptied. An ip set keeps a few nodes, and "bytes" allows for holes
 * beside them. A hash counts its keys roughly, so its table may stop two halvings short.
 */
static inline bool is_as_small_as(int fd, uint64_t new_bytes)
{
	const struct conset_info info = info_of(fd);

	return info.bytes <= (info.type == CONSET_TYPE_IP ? new_bytes * 7 / 4 : new_bytes * 4);
}

/* These three are like their namesakes in libconset. */

static inline int ip_add(int fd, __uint128_t first, __uint128_t last, uint64_t ttl_ns)
{
	const struct conset_range range = range_of(first, last);

	return conset_ip_add(fd, &range, ttl_ns);
}

static inline int ip_remove(int fd, __uint128_t first, __uint128_t last)
{
	const struct conset_range range = range_of(first, last);

	return conset_ip_remove(fd, &range);
}

static inline int ip_contains(int fd, __uint128_t first, __uint128_t last)
{
	const struct conset_range range = range_of(first, last);

	return conset_ip_contains(fd, &range);
}

#endif
