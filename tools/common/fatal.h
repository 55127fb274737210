/* SPDX-License-Identifier: GPL-2.0 */
/* Errors that end the program, with exit status 2. */
#ifndef CONSET_FATAL_H
#define CONSET_FATAL_H

#include <stddef.h>

#ifndef ARRAY_SIZE
#define ARRAY_SIZE(array) (sizeof(array) / sizeof((array)[0]))
#endif

/* Prints "conset: " and the message. Wrap any text from the user in QUOTED(). */
_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* These die if there is no memory. The first two align to a cache line; xcalloc() also zeroes. */
void *xallocarray(size_t count, size_t size) __attribute__((returns_nonnull));
void *xcalloc(size_t count, size_t size) __attribute__((returns_nonnull));
void *xreallocarray(void *block, size_t count, size_t size) __attribute__((returns_nonnull));

/* Returns @array, reallocated if need be to hold @count items. *room is its capacity. */
static inline void *grow(void *array, size_t *room, size_t count, size_t size)
{
	if (array && count <= *room)
		return array;
	*room = 2 * count;
	return xreallocarray(array, *room, size);
}

#endif
