// SPDX-License-Identifier: GPL-2.0
/* A radix sort from the most significant byte down, known as the American flag sort. */
#include <stdbool.h>

#include "sort.h"

#define NR_BUCKETS 256

/* Up to this many records, insertion sort beats a pass over all the buckets. */
#define FEW_RECORDS 48

static void swap_records(uint64_t *a, uint64_t *b, size_t width)
{
	for (size_t i = 0; i < width; i++) {
		const uint64_t word = a[i];

		a[i] = b[i];
		b[i] = word;
	}
}

static void sort_by_insertion(uint64_t *records, size_t count, size_t width)
{
	for (size_t i = 1; i < count; i++)
		for (uint64_t *at = records + i * width; at > records && *at < *(at - width);
		     at -= width)
			swap_records(at, at - width, width);
}

/* Groups the records by the byte at @shift. Stores the index at which each group ends. */
static void distribute(uint64_t *records, size_t count, size_t width, int shift, size_t *ends)
{
	size_t next[NR_BUCKETS], total = 0;
	bool moved = true;

	for (size_t i = 0; i < count; i++)
		ends[(uint8_t)(records[i * width] >> shift)]++;
	for (int byte = 0; byte < NR_BUCKETS; byte++) {
		next[byte] = total;
		total += ends[byte];
		ends[byte] = total;
	}

	/*
	 * Each swap puts one record in its bucket. The record that it displaces waits for
	 * the next sweep, so that one swap's cache miss does not hold up the next swap.
	 */
	while (moved) {
		moved = false;
		for (int byte = 0; byte < NR_BUCKETS; byte++) {
			for (size_t i = next[byte]; i < ends[byte]; i++) {
				uint64_t *const record = records + i * width;
				const size_t home = next[(uint8_t)(*record >> shift)]++;

				swap_records(record, records + home * width, width);
				moved = true;
			}
		}
	}
}

/* The bits in which the records' first words differ, or 0 if the records are already sorted. */
static uint64_t bits_to_sort(const uint64_t *records, size_t count, size_t width)
{
	bool ascending = true;
	uint64_t varying = 0;

	for (size_t i = 1; i < count; i++) {
		ascending &= records[i * width] >= records[(i - 1) * width];
		varying |= records[i * width] ^ records[0];
	}
	return ascending ? 0 : varying;
}

static void sort_by_radix(uint64_t *records, size_t count, size_t width)
{
	const uint64_t varying = bits_to_sort(records, count, width);
	size_t ends[NR_BUCKETS] = { 0 }, start = 0;

	if (!varying)
		return;
	distribute(records, count, width, varying >> 8 ? 56 - __builtin_clzll(varying) : 0, ends);
	for (int byte = 0; byte < NR_BUCKETS; byte++) {
		sort_records(records + start * width, ends[byte] - start, width);
		start = ends[byte];
	}
}

void sort_records(uint64_t *records, size_t count, size_t width)
{
	if (count <= FEW_RECORDS)
		sort_by_insertion(records, count, width);
	else
		sort_by_radix(records, count, width);
}
