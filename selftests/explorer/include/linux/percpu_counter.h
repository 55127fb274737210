/* SPDX-License-Identifier: GPL-2.0 */
/* This counter is exact, so that a few keys are enough to trigger a resize. */
#ifndef EXPLORER_LINUX_PERCPU_COUNTER_H
#define EXPLORER_LINUX_PERCPU_COUNTER_H

#include <linux/atomic.h>
#include <linux/errno.h>

/* The count is allocated, as in the kernel, so that init can fail and a leak can show. */
struct percpu_counter {
	s64 *count;
};

static inline int percpu_counter_init(struct percpu_counter *counter, s64 value, gfp_t gfp)
{
	counter->count = explorer_alloc(sizeof(*counter->count));
	if (!counter->count)
		return -ENOMEM;
	*counter->count = value;
	return 0;
}

static inline void percpu_counter_destroy(struct percpu_counter *counter)
{
	explorer_free(counter->count);
}

static inline void percpu_counter_add_batch(struct percpu_counter *counter, s64 change, s32 batch)
{
	*explorer_at(counter->count, "add") += change;
}

static inline s64 percpu_counter_read_positive(const struct percpu_counter *counter)
{
	const s64 count = READ_ONCE(*counter->count);

	return count > 0 ? count : 0;
}

#endif
