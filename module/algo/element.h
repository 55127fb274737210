/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An element is what one slot of "hash" or "tree" holds: a key, and any data that goes with it.
 *
 * Each of the two algorithms is a body of static functions, which is compiled once for each
 * shape of element. A short .c file defines these, includes the body, and exports its calls:
 *
 *	element_key_t		an unsigned integer type; in half a word, the other half is data
 *	ELEMENT_DATA_WORDS	the 64-bit words that follow the key
 *
 * The bodies compare only keys, copy only whole elements, and size their nodes to fit. The last
 * word of any data is the element's value: lookups return it, and a store may overwrite it.
 */
#ifndef CONSET_ELEMENT_H
#define CONSET_ELEMENT_H

#include <linux/atomic.h>
#include <linux/types.h>

#define ELEMENT_KEY_WORDS	((int)((sizeof(element_key_t) + sizeof(u64) - 1) / sizeof(u64)))
#define ELEMENT_WORDS		(ELEMENT_KEY_WORDS + ELEMENT_DATA_WORDS)
#define ELEMENT_VALUE_WORD	(ELEMENT_WORDS - 1)
#define ELEMENT_KEY_MAX		(~(element_key_t)0)

union element {
	element_key_t key;
	u64 words[ELEMENT_WORDS];
};

/*
 * A read without the node's lock may be torn. And in a retired hash node, slot 0 holds the
 * host's link to other retired nodes. Reading the state word again detects both.
 */
static __always_inline union element read_words(const union element *slot, const int nr_words)
{
	union element copy = {};

	for (int i = 0; i < nr_words; i++)
		copy.words[i] = data_race(READ_ONCE(slot->words[i]));	/* see above */
	return copy;
}

static __always_inline element_key_t read_key(const union element *slot)
{
	return read_words(slot, ELEMENT_KEY_WORDS).key;
}

static __always_inline union element read_element(const union element *slot)
{
	return read_words(slot, ELEMENT_WORDS);
}

static __always_inline u64 read_value(const union element *slot)
{
	/* As in read_words(). */
	return ELEMENT_DATA_WORDS ? data_race(READ_ONCE(slot->words[ELEMENT_VALUE_WORD])) : 0;
}

static __always_inline u64 value_of(union element element)
{
	return ELEMENT_DATA_WORDS ? element.words[ELEMENT_VALUE_WORD] : 0;
}

static __always_inline void write_element(union element *slot, union element element)
{
	for (int i = 0; i < ELEMENT_WORDS; i++)
		WRITE_ONCE(slot->words[i], element.words[i]);
}

#endif /* CONSET_ELEMENT_H */
