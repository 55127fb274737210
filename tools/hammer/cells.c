// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <sys/param.h>

#include "cells.h"
#include "common/fatal.h"

static struct cell_family family_for(uint64_t first_key, uint64_t nr_keys,
				     struct address_range addresses)
{
	return (struct cell_family){
		.first_key = first_key,
		.last_key = first_key + nr_keys - 1,
		.addresses = addresses,
		.stride = (addresses.last - addresses.first) / MAX(nr_keys / 2, 1),
	};
}

struct cells cells_for(uint64_t nr_keys)
{
	const struct address_range ipv4 = { IPV4_FIRST, IPV4_LAST }, ipv6 = { 0, ~(__uint128_t)0 };
	const uint64_t nr_ipv6 = nr_keys / 2, nr_ipv4 = nr_keys - nr_ipv6;

	return (struct cells){ family_for(0, nr_ipv4, ipv4), family_for(nr_ipv4, nr_ipv6, ipv6) };
}

static __uint128_t first_address(const struct cell_family *family, uint64_t key)
{
	const uint64_t index = key - family->first_key;

	if (index && key == family->last_key)
		return family->addresses.last;
	return family->addresses.first + index / 2 * family->stride + index % 2;
}

struct address_range cells_range(const struct cells *cells, uint64_t first, uint64_t last)
{
	const struct cell_family *const family = cells_family(cells, first);

	return (struct address_range){
		first_address(family, first),
		last == family->last_key ? family->addresses.last :
					   first_address(family, last + 1) - 1,
	};
}

static uint64_t key_of(const struct cell_family *family, __uint128_t address)
{
	uint64_t low = family->first_key, high = family->last_key;

	while (low < high) {
		const uint64_t middle = high - (high - low) / 2;

		if (first_address(family, middle) <= address)
			low = middle;
		else
			high = middle - 1;
	}
	return low;
}

static bool is_whole(const struct cells *cells, struct address_range range, uint64_t first,
		     uint64_t last)
{
	const struct address_range whole = cells_range(cells, first, last);

	return first <= last && whole.first == range.first && whole.last == range.last;
}

uint64_t *cells_of_dump(const struct cells *cells, const struct conset_timed_range *dump,
			size_t count, size_t *nr_keys, char flaw[static FLAW_SIZE])
{
	uint64_t *keys = NULL, next = 0;
	size_t room = 0;

	*nr_keys = 0;
	*flaw = '\0';
	for (size_t i = 0; i < count; i++) {
		const struct address_range range = address_range_from(&dump[i].range);
		const struct cell_family *const family =
			range_is_ipv4(range) ? &cells->ipv4 : &cells->ipv6;
		const uint64_t first = key_of(family, range.first);
		const uint64_t last = key_of(family, range.last);
		char text[ADDRESS_TEXT_SIZE];
		const char *cause = NULL;

		if (last > family->last_key || !is_whole(cells, range, first, last))
			cause = "has a bound that no update named";
		else if (first < next)
			cause = "is not above the range before it";
		else if (first == next && first != family->first_key)
			cause = "is not merged with the range before it";
		if (cause && !*flaw)
			snprintf(flaw, FLAW_SIZE, "In the final dump, %s %s.",
				 address_range_format(range, text), cause);
		for (uint64_t key = MAX(first, next); key <= MIN(last, family->last_key); key++) {
			keys = grow(keys, &room, *nr_keys + 1, sizeof(*keys));
			keys[(*nr_keys)++] = key;
			next = key + 1;
		}
	}
	return keys;
}
