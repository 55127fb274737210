/* SPDX-License-Identifier: GPL-2.0 */
/* What the harness needs of the kernel (kmod/main.c) or of a process (user/main.c). */
#ifndef BENCH_PLATFORM_H
#define BENCH_PLATFORM_H

#include <linux/types.h>

struct worker;

/* Returns zeroed memory, or NULL. */
void *bench_alloc(size_t bytes);
void bench_free(const void *block);

u64 bench_now_ns(void);
void bench_yield(void);
void bench_sort(u32 *numbers, size_t count);
void bench_print(const char *format, ...) __printf(1, 2);

static inline int compare_u32(const void *a, const void *b)
{
	return (*(const u32 *)a > *(const u32 *)b) - (*(const u32 *)a < *(const u32 *)b);
}

/* Reads a file of u64s into an array for bench_free(). Returns NULL on failure. */
const u64 *bench_read_keys(const char *path, u32 *count);

/* Runs each worker on a CPU of its own, all from the same moment. False if it cannot. */
bool bench_run(void (*work)(struct worker *worker), struct worker *workers, u32 count);

/* Defined in harness.c. Runs one command, and returns NULL or an error message. */
const char *bench_command(const char *command);

#endif
