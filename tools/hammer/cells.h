/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The keys of an ip set's workload. Each stands for a cell of addresses, and the cells tile first
 * all of IPv4 and then all of IPv6. Single addresses take turns with the wide gaps between them,
 * and the top address of a family has a cell of its own.
 *
 * No update names a part of a cell, so the module changes a cell in one step, like a key.
 */
#ifndef CONSET_CELLS_H
#define CONSET_CELLS_H

#include <conset.h>

#include "common/address.h"

/* An ip set's default capacity, so no workload finds the set full. */
#define MAX_CELLS (1U << 24)

#define FLAW_SIZE (ADDRESS_TEXT_SIZE + 96)

struct cells {
	struct cell_family {
		uint64_t first_key, last_key;
		struct address_range addresses;
		__uint128_t stride;	/* of two cells */
	} ipv4, ipv6;			/* with one key in all, ipv6 has none */
};

struct cells cells_for(uint64_t nr_keys);

static inline const struct cell_family *cells_family(const struct cells *cells, uint64_t key)
{
	return key <= cells->ipv4.last_key ? &cells->ipv4 : &cells->ipv6;
}

/* The addresses of the keys from @first to @last, which are of one family. */
struct address_range cells_range(const struct cells *cells, uint64_t first, uint64_t last);

/*
 * Returns the *nr_keys keys of a dump, for the caller to free. If a range is not made of whole
 * cells, in order and merged with its neighbours, then @flaw says so. Otherwise it is empty.
 */
uint64_t *cells_of_dump(const struct cells *cells, const struct conset_timed_range *dump,
			size_t count, size_t *nr_keys, char flaw[static FLAW_SIZE]);

#endif
