/* SPDX-License-Identifier: GPL-2.0 */
/* A counter with a part for each thread, where the kernel's has a part for each CPU. */
#ifndef NATIVE_LINUX_PERCPU_COUNTER_H
#define NATIVE_LINUX_PERCPU_COUNTER_H

#include <errno.h>
#include <stdlib.h>

#include <linux/atomic.h>

#define NATIVE_MAX_THREADS 1024

/* Assigned by native_thread_enter(). No two running threads have the same index. */
extern __thread unsigned int native_thread_index;

struct percpu_counter {
	s64 count;
	struct {
		s32 count;
		char padding[2UL * SMP_CACHE_BYTES - sizeof(s32)];
	} *parts;
};

static inline int percpu_counter_init(struct percpu_counter *counter, s64 value, gfp_t gfp)
{
	counter->count = value;
	counter->parts = calloc(NATIVE_MAX_THREADS, sizeof(*counter->parts));
	return counter->parts ? 0 : -ENOMEM;
}

static inline void percpu_counter_destroy(struct percpu_counter *counter)
{
	free(counter->parts);
}

static inline void percpu_counter_add_batch(struct percpu_counter *counter, s64 change, s32 batch)
{
	s32 *part = &counter->parts[native_thread_index].count;

	*part += (s32)change;
	if (abs(*part) >= batch) {
		__atomic_add_fetch(&counter->count, *part, __ATOMIC_RELAXED);
		*part = 0;
	}
}

static inline s64 percpu_counter_read_positive(const struct percpu_counter *counter)
{
	const s64 count = READ_ONCE(counter->count);

	return count > 0 ? count : 0;
}

#endif
