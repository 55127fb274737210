/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The wide node of "hash" and "tree": slots that hold elements in no order, and a
 * state word, which has a version and a bit for each occupied slot.
 *
 * Under the node's lock, an add fills a free slot and then stores the word, and
 * a remove only stores the word. A reader loads the word, reads the slots, and
 * loads the word again to see that no slot was reused meanwhile. Unlike a
 * seqlock, this never makes a reader wait, so an NMI can read a node in mid-update.
 *
 * A value is one word, so a store overwrites it in place, under the lock, and leaves the
 * state word alone. A reader gets the old value or the new, and either is the key's own if
 * the state word is unchanged afterwards.
 *
 * A key never moves within a node. So a reader that misses it need not look
 * again: the key was absent at some instant during the search.
 */
#ifndef CONSET_WIDE_H
#define CONSET_WIDE_H

#include <linux/atomic.h>
#include <linux/bitops.h>
#include <linux/spinlock.h>

#include "algo.h"
#include "element.h"

#define WIDE_DEFAULT_CAPACITY	(1U << 24)

/* Returns the key's slot, or -1. */
static __always_inline int wide_find(const union element *elements, const int nr_slots,
				     u32 occupied, element_key_t key)
{
#pragma GCC unroll 32
	for (int slot = 0; slot < nr_slots; slot++)
		if (unlikely(read_key(&elements[slot]) == key) && occupied & BIT(slot))
			return slot;
	return -1;
}

/*
 * Returns the bit of the first slot that has the key, or 0, without a branch. That slot may be
 * free, but then no later one holds the key: wide_fill() takes the first free slot.
 */
static __always_inline u32 wide_first_match(const union element *elements, const int nr_slots,
					    element_key_t key)
{
	u32 bit = 0;

#pragma GCC unroll 32
	for (int slot = nr_slots - 1; slot >= 0; slot--) {
		bit = read_key(&elements[slot]) == key ? BIT(slot) : bit;
		OPTIMIZER_HIDE_VAR(bit);	/* or the compiler brings the branches back */
	}
	return bit;
}

/* Stores the element in the first free slot, and returns that slot's bit. */
static __always_inline u32 wide_fill(union element *elements, u32 occupied, union element element)
{
	const unsigned int slot = __ffs(~occupied);

	/* A reader that sees the new key also sees the state that freed its slot. */
	smp_wmb();	/* pairs with wide_reread(); wide-reuse.litmus */
	write_element(&elements[slot], element);
	return BIT(slot);
}

/* Gives an occupied slot the value of @element. */
static __always_inline void wide_overwrite(union element *slot, union element element)
{
	/* Pairs with wide_reread(); wide-value.litmus, wide-value-reuse.litmus. */
	smp_store_release(&slot->words[ELEMENT_VALUE_WORD], element.words[ELEMENT_VALUE_WORD]);
}

/* Goes between reading the slots and loading the state word again. */
static __always_inline void wide_reread(void)
{
	smp_rmb();	/* pairs with wide_fill() and the state's stores; wide-reuse.litmus */
}

#endif /* CONSET_WIDE_H */
