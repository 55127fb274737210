/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A wait-free ring of calls, from one producer to one consumer. Each side owns one counter,
 * and caches the other side's. It rereads that counter only when the ring seems full or
 * empty.
 */
#ifndef CONSET_RING_H
#define CONSET_RING_H

#include <stdatomic.h>
#include <stddef.h>

#include "check/call.h"

struct ring {
	struct call *slots;
	size_t size;		/* a power of two */

	_Alignas(64) atomic_size_t pushed;
	size_t popped_copy;
	atomic_bool closed;

	_Alignas(64) atomic_size_t popped;
	size_t pushed_copy;
};

static inline bool ring_has_room(struct ring *ring, size_t count)
{
	const size_t needed = atomic_load_explicit(&ring->pushed, memory_order_relaxed) + count;

	if (needed - ring->popped_copy > ring->size)	/* pairs with ring_pop() */
		ring->popped_copy = atomic_load_explicit(&ring->popped, memory_order_acquire);
	return needed - ring->popped_copy <= ring->size;
}

/* The @n-th free slot, for the producer to fill. The ring must have room. */
static inline struct call *ring_slot(struct ring *ring, size_t n)
{
	const size_t pushed = atomic_load_explicit(&ring->pushed, memory_order_relaxed);

	return &ring->slots[(pushed + n) & (ring->size - 1)];
}

/* Publishes the next @count slots to the consumer. */
static inline void ring_push(struct ring *ring, size_t count)
{
	const size_t pushed = atomic_load_explicit(&ring->pushed, memory_order_relaxed);

	/* Pairs with ring_peek(). */
	atomic_store_explicit(&ring->pushed, pushed + count, memory_order_release);
}

/* The oldest call, or NULL. */
static inline const struct call *ring_peek(struct ring *ring)
{
	const size_t popped = atomic_load_explicit(&ring->popped, memory_order_relaxed);

	if (popped == ring->pushed_copy)		/* pairs with ring_push() */
		ring->pushed_copy = atomic_load_explicit(&ring->pushed, memory_order_acquire);
	return popped == ring->pushed_copy ? NULL : &ring->slots[popped & (ring->size - 1)];
}

static inline void ring_pop(struct ring *ring)
{
	const size_t popped = atomic_load_explicit(&ring->popped, memory_order_relaxed);

	/* Pairs with ring_has_room(). */
	atomic_store_explicit(&ring->popped, popped + 1, memory_order_release);
}

#endif
