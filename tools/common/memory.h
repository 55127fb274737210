/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How much more memory this process may take. Linux seldom refuses malloc(): it kills some
 * process once the pages are touched. So check here before a large allocation.
 */
#ifndef CONSET_MEMORY_H
#define CONSET_MEMORY_H

#include <limits.h>
#include <stddef.h>
#include <stdint.h>

/* A check reads a dozen files, so smaller allocations are allowed unchecked. */
#define MEMORY_SMALL (256ULL * 1024)

#define MEMORY_UNLIMITED UINT64_MAX

enum memory_use {
	MEMORY_FOR_SET,		/* kernel memory, which cannot be swapped out */
	MEMORY_FOR_PROCESS,
};

/* The memory that is left under the tightest limit. */
struct memory_room {
	uint64_t bytes;		/* MEMORY_UNLIMITED if no limit could be read */
	uint64_t limit;		/* the cgroup's limit, or the machine's reserve */
	char cgroup[PATH_MAX];	/* empty if the machine is the tightest */
};

/* Reads /proc and /sys below @root, which is "" except in tests. */
void memory_measure(const char *root, enum memory_use use, struct memory_room *room);

/* Names the limit, its figures and the remedy, in a buffer that lasts until the next call. */
const char *memory_describe(const struct memory_room *room);

/* Returns NULL, or why the process cannot take @bytes more. The message is in a static buffer. */
const char *memory_check(uint64_t bytes);

/*
 * memory_check() for appending one item to an array of @count items of @size bytes. It
 * measures only once for each MEMORY_SMALL bytes of the array.
 */
const char *memory_check_append(size_t count, size_t size);

static inline double megabytes(uint64_t bytes)
{
	return (double)bytes / (1 << 20);
}

#endif
