/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Choosing the geometry of the next table. The number of keys gives the number of buckets.
 * The width of the slices comes from a survey: a scan of all keys, for the place where their
 * hashes lie closest together. A table that is not folded and only grows needs no survey.
 */
#ifndef CONSET_HASH_GEOMETRY_H
#define CONSET_HASH_GEOMETRY_H

#include <linux/cpumask.h>
#include <linux/log2.h>

#include "scan.h"

/* The error of rough_size() grows with the CPUs. This keeps it to a few keys a bucket. */
#ifndef HASH_MIN_BUCKETS
#define HASH_MIN_BUCKETS	roundup_pow_of_two(16 * num_possible_cpus())
#define HASH_MAX_BUCKETS	(1UL << 24)	/* kvmalloc() stops at 2 GB */
#endif

struct hash_geometry {
	size_t nr_buckets;	/* 0 to keep the table */
	unsigned int shift;
};

static inline size_t nr_buckets(const struct hash_table *table)
{
	return table->mask + 1UL;
}

/* The geometry with one slice for each of @count buckets. */
static inline struct hash_geometry unfolded(size_t count)
{
	return (struct hash_geometry){ count, 64 - ilog2(count) };
}

/* A crowd is more keys than this: enough to make a long chain. */
#define HASH_CROWD (HASH_LONG_CHAIN * HASH_SLOTS)

/*
 * One resize divides the buckets, and widens the slices, by 2^HASH_MERGE_BITS at most. So
 * keys that arrive after the survey cannot all land in one chain of a much smaller table.
 */
#define HASH_MERGE_BITS 4

/* Aims at a table a third to two thirds full, well inside the limits that new_table() sets. */
static size_t buckets_for(size_t nr_keys)
{
	return roundup_pow_of_two(clamp_t(size_t, nr_keys * 3 / (2 * HASH_SLOTS), HASH_MIN_BUCKETS,
					  HASH_MAX_BUCKETS));
}

/* Finds the narrowest span of hashes that holds more than HASH_CROWD keys. */
static int find_tightest_crowd(struct hash_set *set, u64 *narrowest, struct conset_update *update)
{
	union element elements[HASH_CROWD];
	struct conset_scan scan = { .keys = (u64 *)elements, .room = HASH_CROWD };
	u64 recent[HASH_CROWD];
	size_t nr_seen = 0;
	int err;

	*narrowest = U64_MAX;
	do {
		scan.count = 0;
		scan.more = false;
		rcu_read_lock();
		hash_scan(set, &scan);
		rcu_read_unlock();

		for (unsigned int i = 0; i < scan.count; i++, nr_seen++) {
			const u64 hash = hash_of(set, elements[i].key);

			if (nr_seen >= HASH_CROWD)
				*narrowest = min(*narrowest, hash - recent[nr_seen % HASH_CROWD]);
			recent[nr_seen % HASH_CROWD] = hash;
		}
		err = conset_yield(update);
	} while (!err && (scan.more || scan.is_paused));
	return err;
}

/*
 * Random keys in a well filled table have a crowd that spans about three slices. So fold the
 * table only for a crowd that spans less than two.
 *
 * The tightest crowd is, by chance, two to four times as dense as the keys around it. So
 * slices a third as wide as that crowd get about as many keys each as a bucket should.
 */
static unsigned int shift_for(u64 narrowest, unsigned int unfolded_shift)
{
	if (narrowest / 2 >> unfolded_shift)
		return unfolded_shift;
	return ilog2(max(narrowest / 3, BIT_ULL(HASH_MIN_SHIFT)));
}

/* No geometry is better than the current one, so raise the length that triggers a survey. */
static void tolerate_longer_chains(struct hash_table *table, unsigned int longest)
{
	WRITE_ONCE(table->tolerated_chain, min(2 * table->tolerated_chain, HASH_MAX_CHAIN));
	/* A longer chain, reported during the survey, gets a survey of its own. */
	if (READ_ONCE(table->longest_chain) == longest)
		WRITE_ONCE(table->longest_chain, 0);
}

/*
 * Returns 0 or the error of conset_yield(). A survey clears set->wants_survey, unless
 * HASH_MERGE_BITS makes @geometry only a step towards the best one.
 */
static int choose_geometry(struct hash_set *set, struct hash_table *table,
			   struct hash_geometry *geometry, struct conset_update *update)
{
	const s64 size = rough_size(set) + conset_expected_keys(update);
	const bool fits = size >= table->fewest && size <= table->most;
	const unsigned int longest = READ_ONCE(table->longest_chain);
	struct hash_geometry best = unfolded(fits ? nr_buckets(table) : buckets_for(size));

	geometry->nr_buckets = 0;
	if (fits && !longest && !set->wants_survey)
		return 0;

	if (table->salt || size <= table->most) {
		u64 narrowest;
		const int err = find_tightest_crowd(set, &narrowest, update);

		if (err)
			return err;
		best.shift = shift_for(narrowest, best.shift);
		set->wants_survey = false;
	}

	/* If slices of several laps have filled one chain, a table with a new salt parts them. */
	if (fits && best.shift == table->shift && !(table->salt && longest > HASH_MAX_CHAIN)) {
		if (longest)
			tolerate_longer_chains(table, longest);
		return 0;
	}
	geometry->nr_buckets = max(best.nr_buckets, nr_buckets(table) >> HASH_MERGE_BITS);
	geometry->shift = min(best.shift, table->shift + HASH_MERGE_BITS + 0U);
	geometry->shift = min(geometry->shift, unfolded(geometry->nr_buckets).shift);
	set->wants_survey |= geometry->shift != best.shift;
	return 0;
}

#endif /* CONSET_HASH_GEOMETRY_H */
