// SPDX-License-Identifier: GPL-2.0
/*
 * Choosing the next table. The number of keys gives its buckets. Its slices come from a
 * survey of the keys, which a healthy table that only grows can do without.
 */
#include "shape.h"

/* The keys of a long chain. */
#define CROWD (HASH_LONG_CHAIN * HASH_SLOTS)

/*
 * One move divides the buckets, and widens the slices, by 2^MAX_MERGE_BITS at most. So keys
 * that arrive after the survey cannot all end in one chain of a much smaller table.
 */
#define MAX_MERGE_BITS 4

/* A third to two thirds full, well inside the limits that new_table() sets. */
static size_t buckets_for(size_t nr_keys)
{
	return roundup_pow_of_two(clamp_t(size_t, nr_keys * 3 / (2 * HASH_SLOTS), HASH_MIN_BUCKETS,
					  HASH_MAX_BUCKETS));
}

/* Finds the narrowest span of hashes that holds more than CROWD keys. */
static int survey(struct hash_set *set, u64 *narrowest, struct conset_update *update)
{
	u64 keys[CROWD], recent[CROWD];
	struct conset_scan scan = { .keys = keys, .room = CROWD };
	size_t nr_seen = 0;
	int err;

	*narrowest = U64_MAX;
	do {
		scan.count = 0;
		scan.more = false;
		rcu_read_lock();
		conset_hash_scan(set, &scan);
		rcu_read_unlock();

		for (unsigned int i = 0; i < scan.count; i++, nr_seen++) {
			const u64 hash = hash_of(set, keys[i]);

			if (nr_seen >= CROWD)
				*narrowest = min(*narrowest, hash - recent[nr_seen % CROWD]);
			recent[nr_seen % CROWD] = hash;
		}
		err = conset_yield(update);
	} while (!err && (scan.more || scan.is_paused));
	return err;
}

/*
 * By chance, the tightest crowd is two to four times as dense as the keys around it. So a
 * slice of a third of its span gets about as many keys as a bucket should. Random keys in a
 * well filled table have a crowd within three slices, so only one within two makes it fold.
 */
static unsigned int shift_for(u64 narrowest, unsigned int unfolded_shift)
{
	if (narrowest / 2 >> unfolded_shift)
		return unfolded_shift;
	return ilog2(max(narrowest / 3, BIT_ULL(HASH_MIN_SHIFT)));
}

/* For a table whose shape cannot be bettered, so that its long chains ask for few surveys. */
static void tolerate_longer_chains(struct hash_table *table, unsigned int longest)
{
	WRITE_ONCE(table->tolerated_chain, min(2 * table->tolerated_chain, HASH_MAX_CHAIN));
	/* A longer chain, reported during the survey, gets a survey of its own. */
	if (READ_ONCE(table->longest_chain) == longest)
		WRITE_ONCE(table->longest_chain, 0);
}

/*
 * Returns 0 or the error of conset_yield(). A survey clears set->wants_survey, unless
 * MAX_MERGE_BITS keeps @shape from being the best one.
 */
int conset_hash_choose_shape(struct hash_set *set, struct hash_table *table,
			     struct hash_shape *shape, struct conset_update *update)
{
	const s64 size = rough_size(set) + conset_expected_keys(update);
	const bool fits = size >= table->fewest && size <= table->most;
	const unsigned int longest = READ_ONCE(table->longest_chain);
	struct hash_shape best = unfolded(fits ? nr_buckets(table) : buckets_for(size));

	shape->nr_buckets = 0;
	if (fits && !longest && !set->wants_survey)
		return 0;

	if (table->salt || size <= table->most) {
		u64 narrowest;
		const int err = survey(set, &narrowest, update);

		if (err)
			return err;
		best.shift = shift_for(narrowest, best.shift);
		set->wants_survey = false;
	}

	/* If slices of different laps have filled a chain, a new salt parts them. */
	if (fits && best.shift == table->shift && !(table->salt && longest > HASH_MAX_CHAIN)) {
		if (longest)
			tolerate_longer_chains(table, longest);
		return 0;
	}
	shape->nr_buckets = max(best.nr_buckets, nr_buckets(table) >> MAX_MERGE_BITS);
	shape->shift = min(min(best.shift, table->shift + MAX_MERGE_BITS + 0U),
			   unfolded(shape->nr_buckets).shift);
	set->wants_survey |= shape->shift != best.shift;
	return 0;
}
