// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fatal.h"

#define CACHE_LINE 64

void die(const char *format, ...)
{
	va_list args;

	fflush(stdout);
	fputs("conset: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	exit(2);
}

void *xallocarray(size_t count, size_t size)
{
	size_t bytes;
	void *block;

	if (__builtin_mul_overflow(count, size, &bytes) ||
	    posix_memalign(&block, CACHE_LINE, bytes))
		die("out of memory");
	return block;
}

void *xcalloc(size_t count, size_t size)
{
	return memset(xallocarray(count, size), 0, count * size);
}

void *xreallocarray(void *block, size_t count, size_t size)
{
	/* reallocarray() would free the block if the size were zero. */
	block = reallocarray(block, count ? count : 1, size ? size : 1);
	if (!block)
		die("out of memory");
	return block;
}
