// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "ip_reference.h"
#include "kselftest.h"

#define MAX_TTLS 16384

void reference_init(struct ip_reference *ref, uint64_t seed, unsigned int spread, bool expires)
{
	static const __uint128_t edges[] = {
		V4_FIRST, V4(1U << 31), V4_LAST + 1, ADDRESS(0, 1ULL << 63), ADDRESS(1, 0),
		V6_CARRY, ADDRESS(1ULL << 63, 0),
	};
	const size_t nr_edges = ARRAY_SIZE(edges);

	if ((nr_edges + 1) * (2 * spread + 1) > MAX_CELLS)
		abort();
	*ref = (struct ip_reference){ .random = seed, .began = boot_ns(), .expires = expires };
	for (unsigned int i = 0; i <= spread; i++)
		ref->firsts[ref->nr_cells++] = i;
	for (size_t edge = 0; edge < nr_edges; edge++)
		for (unsigned int i = 0; i <= 2 * spread; i++)
			ref->firsts[ref->nr_cells++] = edges[edge] - spread + i;
	for (unsigned int i = spread; i--;)
		ref->firsts[ref->nr_cells++] = V6_LAST - i;
}

static __uint128_t last_of(const struct ip_reference *ref, unsigned int cell)
{
	return cell + 1 < ref->nr_cells ? ref->firsts[cell + 1] - 1 : V6_LAST;
}

/* Any two differ by an hour or more, so the longer one gives the later deadline. */
static uint64_t draw_ttl(struct ip_reference *ref)
{
	if (!random_below(&ref->random, 4))
		return CONSET_FOREVER;
	if (!ref->expires)
		return 0;
	if (++ref->nr_ttls == MAX_TTLS)
		abort();
	return (random_below(&ref->random, 50) * MAX_TTLS + ref->nr_ttls) * NS_PER_HOUR;
}

struct ip_step reference_draw(struct ip_reference *ref, uint32_t code, unsigned int most_cells)
{
	/* The range may start before the first cell, so that both ends are as often covered. */
	const int length = 1 + random_below(&ref->random, most_cells);
	const int to = random_below(&ref->random, ref->nr_cells + length - 1);
	struct ip_step step = { MAX(to - length + 1, 0), MIN(to, (int)ref->nr_cells - 1) };

	step.call = (struct conset_range_call){
		.range = range_of(ref->firsts[step.from], last_of(ref, step.to)),
		.ttl_ns = code == CONSET_OP_ADD ? draw_ttl(ref) : 0,
		.code = code,
		.result = UINT32_MAX,
	};
	return step;
}

static bool covers(const struct ip_reference *ref, const struct ip_step *step, unsigned int cell)
{
	const bool is_for_v4 = is_v4(ref->firsts[step->from]) && is_v4(ref->firsts[step->to]);

	return cell >= step->from && cell <= step->to && is_v4(ref->firsts[cell]) == is_for_v4;
}

static uint64_t ttl_after(const struct ip_reference *ref, const struct ip_step *step,
			  unsigned int cell)
{
	if (!covers(ref, step, cell) || step->call.code == CONSET_OP_CONTAINS)
		return ref->ttls[cell];
	if (step->call.code == CONSET_OP_REMOVE)
		return 0;
	return MAX(ref->ttls[cell], step->call.ttl_ns ?: CONSET_FOREVER);
}

uint32_t reference_apply(struct ip_reference *ref, const struct ip_step *step)
{
	bool has_any = false, has_all = true;

	for (unsigned int cell = step->from; cell <= step->to; cell++) {
		if (!covers(ref, step, cell))
			continue;
		has_any |= !!ref->ttls[cell];
		has_all &= !!ref->ttls[cell];
		ref->ttls[cell] = ttl_after(ref, step, cell);
	}
	if (step->call.code == CONSET_OP_ADD)
		return (has_any ? CONSET_FOUND : 0) | (has_all ? 0 : CONSET_CHANGED);
	if (step->call.code == CONSET_OP_REMOVE)
		return has_any ? CONSET_FOUND | CONSET_CHANGED : 0;
	return has_all ? CONSET_FOUND : 0;
}

/* Appends one family's merged ranges to the @count in @ranges, and returns the new count. */
static size_t merge(const struct ip_reference *ref, bool v4, struct conset_timed_range *ranges,
		    size_t count)
{
	__uint128_t first = 0;
	uint64_t ttl = 0;

	for (unsigned int cell = 0; cell < ref->nr_cells; cell++) {
		if (is_v4(ref->firsts[cell]) != v4)
			continue;
		if (ref->ttls[cell] != ttl) {
			first = ref->firsts[cell];
			ttl = ref->ttls[cell];
			count += !!ttl;
		}
		if (ttl)
			ranges[count - 1] = (struct conset_timed_range){
				range_of(first, last_of(ref, cell)), ttl,
			};
	}
	return count;
}

/* Whether @left can be what remains of @ttl, which was given within the last @age. */
static bool remains_of(uint64_t left, uint64_t ttl, uint64_t age)
{
	return left == ttl || (ttl != CONSET_FOREVER && left && left < ttl && ttl - left <= age);
}

static bool differs(const char *what, const struct conset_timed_range *range)
{
	const __uint128_t first = address_in(range->range.first);
	const __uint128_t last = address_in(range->range.last);

	fprintf(stderr, "# %s %lx:%lx-%lx:%lx for %llu ns\n", what, (uint64_t)(first >> 64),
		(uint64_t)first, (uint64_t)(last >> 64), (uint64_t)last, range->ttl_ns);
	return false;
}

/* An IPv6 range may be shown with the IPv4 block on its end, which adds no address to it. */
static void trim(struct conset_range *range)
{
	const __uint128_t first = address_in(range->first);

	if (first < V4_FIRST && address_in(range->last) == V4_LAST)
		*range = range_of(first, V4_FIRST - 1);
}

bool holds_reference(int fd, const struct ip_reference *ref, size_t room)
{
	static struct conset_timed_range wanted[MAX_CELLS], got[MAX_CELLS + 1];
	const size_t count = merge(ref, false, wanted, merge(ref, true, wanted, 0));
	struct conset_range_cursor cursor = { 0 };
	size_t total = 0, in_page;
	uint64_t age;
	int more;

	do {
		more = conset_ip_dump_page(fd, &cursor, got + total, MIN(room, count + 1 - total),
					   &in_page);
		total += in_page;
	} while (more > 0 && in_page <= room && total <= count);

	age = boot_ns() - ref->began;
	for (size_t i = 0; i < MIN(total, count); i++) {
		trim(&got[i].range);
		if (memcmp(&wanted[i].range, &got[i].range, sizeof(got[i].range)) != 0 ||
		    !remains_of(got[i].ttl_ns, wanted[i].ttl_ns, age))
			return differs("wanted", &wanted[i]) || differs("got", &got[i]);
	}
	return !more && total == count && info_of(fd).size == count;
}

bool holds_part_of(int fd, const struct ip_reference *ref, const struct ip_step *step)
{
	struct conset_timed_range *ranges = NULL;
	size_t count = 0;
	bool right = !conset_ip_dump(fd, &ranges, &count) && info_of(fd).size == count;
	const uint64_t age = boot_ns() - ref->began;

	for (unsigned int cell = 0; right && cell < ref->nr_cells; cell++) {
		const __uint128_t address = ref->firsts[cell];
		uint64_t left = 0;

		for (size_t i = 0; i < count && !left; i++) {
			const __uint128_t first = address_in(ranges[i].range.first);

			if (is_v4(first) == is_v4(address) && first <= address &&
			    address_in(ranges[i].range.last) >= last_of(ref, cell))
				left = ranges[i].ttl_ns;
		}
		right = remains_of(left, ref->ttls[cell], age) ||
			remains_of(left, ttl_after(ref, step, cell), age);
	}
	free(ranges);
	return right;
}
