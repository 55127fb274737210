// SPDX-License-Identifier: GPL-2.0
/*
 * The calls that only read keys. ops.c says why each ends with conset_order_loads().
 *
 * Each call's load of set->contents pairs with a replace; replace-publish.litmus.
 */
#include <linux/export.h>

#include "algo/order.h"
#include "expiry.h"
#include "ops.h"

static u64 deadline_of(struct conset *set, const void *key)
{
	return conset_lookup(set, *(const u64 *)key).value;
}

static noinline bool contains_expiring(struct conset *set, u64 key)
{
	return conset_is_live(deadline_of, set, &key);
}

/**
 * conset_contains() - Look a key up.
 * @set: the set
 * @key: any value
 *
 * Context: Any context, NMIs included, unless the algorithm's lookups take locks.
 * Return: True if @key is present.
 */
bool conset_contains(struct conset *set, u64 key)
{
	const struct conset_algo *algo = set->kind.algo;
	bool found;

	if (unlikely(conset_expires(set)))
		return contains_expiring(set, key);
	rcu_read_lock();
	found = CONSET_CALL(algo->contains, contains, rcu_dereference(set->contents)->root, key);
	rcu_read_unlock();
	conset_order_loads();	/* calls-lookups.litmus */
	return found;
}
EXPORT_SYMBOL_GPL(conset_contains);

/* Takes CONSET_BATCH_KEYS at most, and returns a bit for each key that is present. */
static unsigned long lookup_few(struct conset *set, const u64 *keys, unsigned int count,
				u64 *values)
{
	const struct conset_algo *algo = set->kind.algo;
	unsigned long found = 0;

	if (!values && (!algo->contains_many || count == 1 || conset_expires(set))) {
		for (unsigned int i = 0; i < count; i++)
			found |= (unsigned long)conset_contains(set, keys[i]) << i;
		return found;
	}
	rcu_read_lock();
	found = algo->contains_many(rcu_dereference(set->contents)->root, keys, count, values);
	rcu_read_unlock();
	return found;
}

void conset_lookup_many(struct conset *set, const u64 *keys, unsigned int count,
			unsigned long *found, u64 *values)
{
	static_assert(BITS_PER_LONG % CONSET_BATCH_KEYS == 0, "a part must not straddle two words");

	for (unsigned int first = 0, part; first < count; first += part) {
		const unsigned int shift = first % BITS_PER_LONG;
		unsigned long *word = &found[first / BITS_PER_LONG], bits;

		part = min(count - first, CONSET_BATCH_KEYS);
		bits = lookup_few(set, keys + first, part, values ? values + first : NULL);
		*word = (*word & ~((BIT(part) - 1) << shift)) | bits << shift;
	}
}

/**
 * conset_contains_many() - Look up several keys.
 * @set: the set
 * @keys: any values, in any order, which may repeat
 * @count: how many there are
 * @found: a bitmap of @count bits. Bit i gets whether @keys[i] is present; later bits stay.
 *
 * It means the same as conset_contains() for each key in turn, so it is no snapshot. In "hash"
 * and "tree" the lookups' cache misses overlap, which is some three times as fast in a large set.
 *
 * Context: As for conset_contains(). It never yields, so choose a @count that suits the context.
 */
void conset_contains_many(struct conset *set, const u64 *keys, unsigned int count,
			  unsigned long *found)
{
	conset_lookup_many(set, keys, count, found, NULL);
}
EXPORT_SYMBOL_GPL(conset_contains_many);

/* Prefetches what calls on @keys will read. Takes 1 to CONSET_BATCH_KEYS. */
void conset_warm(struct conset *set, const u64 *keys, unsigned int count)
{
	if (!set->kind.algo->warm)
		return;
	rcu_read_lock();
	set->kind.algo->warm(rcu_dereference(set->contents)->root, keys, count);
	rcu_read_unlock();
}

static int seek(struct conset *set, bool (*find)(void *root, u64 from, u64 *element), u64 from,
		u64 *element)
{
	bool found;

	if (!find)
		return -EOPNOTSUPP;
	rcu_read_lock();
	found = find(rcu_dereference(set->contents)->root, from, element);
	rcu_read_unlock();
	conset_order_loads();	/* calls-lookups.litmus */
	return found ? 0 : -ENOENT;
}

/**
 * conset_next() - Find the smallest key that is at least @from.
 * @set: the set
 * @from: the lower bound
 * @key: gets the key, if there is one
 *
 * Context: As for conset_contains().
 * Return: 0; -ENOENT if there is no such key; or -EOPNOTSUPP without CONSET_FEATURE_NEXT.
 */
int conset_next(struct conset *set, u64 from, u64 *key)
{
	return seek(set, set->kind.algo->next, from, key);
}
EXPORT_SYMBOL_GPL(conset_next);

/**
 * conset_prev() - Find the largest key that is at most @from.
 * @set: the set
 * @from: the upper bound
 * @key: gets the key, if there is one
 *
 * Context: As for conset_contains().
 * Return: 0; -ENOENT if there is no such key; or -EOPNOTSUPP without CONSET_FEATURE_PREV.
 */
int conset_prev(struct conset *set, u64 from, u64 *key)
{
	return seek(set, set->kind.algo->prev, from, key);
}
EXPORT_SYMBOL_GPL(conset_prev);
