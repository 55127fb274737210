/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What an ip set should hold. All 2^128 addresses are cut into cells: single addresses around
 * each edge that an implementation could get wrong, and one large cell between two edges.
 * A call covers whole cells, so the reference is an array with a time to live for each cell.
 */
#ifndef CONSET_IP_REFERENCE_H
#define CONSET_IP_REFERENCE_H

#include "addresses.h"

#define MAX_CELLS 4096

struct ip_reference {
	uint64_t random, began;
	bool expires;
	unsigned int nr_cells, nr_ttls;
	__uint128_t firsts[MAX_CELLS];
	uint64_t ttls[MAX_CELLS];	/* 0 if absent */
};

struct ip_step {
	unsigned int from, to;	/* cells, both included */
	struct conset_range_call call;
};

/* Starts empty, with @spread single addresses on either side of each edge. */
void reference_init(struct ip_reference *ref, uint64_t seed, unsigned int spread, bool expires);

/* Draws a call on at most @most_cells cells. No time to live ends within a test. */
struct ip_step reference_draw(struct ip_reference *ref, uint32_t code, unsigned int most_cells);

/* Makes the call on the reference, and returns the result that it must have. */
uint32_t reference_apply(struct ip_reference *ref, const struct ip_step *step);

/* Whether the size, and a dump in pages of @room, show just the reference's merged ranges. */
bool holds_reference(int fd, const struct ip_reference *ref, size_t room);

/* After @step has failed: whether each address is as it was, or as @step would have left it. */
bool holds_part_of(int fd, const struct ip_reference *ref, const struct ip_step *step);

#endif
