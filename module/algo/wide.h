/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wide node of "hash" and "tree": unsorted keys, and a state word with a bit
 * for each occupied slot and a version.
 *
 * Under the node's lock, an add fills a free slot and then stores the word, and
 * a remove only stores the word. A reader loads the word, reads the slots, and
 * loads the word again to see that no slot was reused meanwhile. Unlike a
 * seqlock's, the word never says "wait", so an NMI can read a node in mid-update.
 *
 * A key never moves within a node. So a reader that misses it need not look
 * again: the key was absent at some instant during the search.
 */
#ifndef CONSET_WIDE_H
#define CONSET_WIDE_H

#include <linux/atomic.h>
#include <linux/bitops.h>
#include <linux/spinlock.h>

#include "registry.h"

#define CONSET_WIDE_DEFAULT_CAPACITY	(1U << 24)

static __always_inline u64 wide_load(const u64 *slot)
{
	/* A retired hash node's link overlays a free slot; the state word tells. */
	return data_race(READ_ONCE(*slot));
}

/* Returns the key's slot, or -1. */
static __always_inline int wide_find(const u64 *keys, const int nr_slots, u32 occupied, u64 key)
{
#pragma GCC unroll 32
	for (int slot = 0; slot < nr_slots; slot++)
		if (unlikely(wide_load(&keys[slot]) == key) && occupied & BIT(slot))
			return slot;
	return -1;
}

/* Stores the key in a free slot, and returns that slot's bit. */
static __always_inline u32 wide_fill(u64 *keys, u32 occupied, u64 key)
{
	const unsigned int slot = __ffs(~occupied);

	/* Whoever sees the key sees the state that freed its slot. Pairs with wide_reread(). */
	smp_wmb();
	WRITE_ONCE(keys[slot], key);
	return BIT(slot);
}

/* Goes between reading the slots and loading the state word again. */
static __always_inline void wide_reread(void)
{
	smp_rmb();	/* pairs with wide_fill(), and with the stores of the state word */
}

#endif /* CONSET_WIDE_H */
