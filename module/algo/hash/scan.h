/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Dumping a hash set, in the order of the hashes, which no resize changes. The cursor is
 * the next key, not its hash: keys together with their hashes would reveal the secrets.
 *
 * A folded table may have many laps with no key. One whole lap visits every bucket, and so
 * sees every key that stays in the set meanwhile, including those of later laps. After it,
 * the scan skips to the next lap in which it saw a key.
 */
#ifndef CONSET_HASH_SCAN_H
#define CONSET_HASH_SCAN_H

#include <linux/string.h>

#include "bucket.h"

/* The nodes that a scan reads in one RCU read section. */
#ifndef HASH_SCAN_NODES
#define HASH_SCAN_NODES (1 << 14)
#endif

/* A search for the key with the least hash from "from" to "to". Each find lowers "to". */
struct hash_probe {
	u64 from, to;
	union element element;
	bool found;
	const struct hash_table *table;	/* the set's table; NULL if the bucket had moved */
};

/* What a scan keeps while it is paused. */
struct hash_walk {
	u64 from;	/* the next hash to look for */
	u64 salt;	/* if one folded table has served this whole lap, its salt; else 0 */
	u64 gap_end;	/* the least hash seen so far that lies in a later lap, less one */
};

static void probe_node(const struct hash_set *set, const struct hash_node *node,
		       struct hash_probe *probe, u64 slice_end, struct hash_walk *walk)
{
	struct hash_probe best;
	u64 gap_end;
	u32 state;

	/* Until the state word confirms it, a slot may hold a retired node's link. */
	do {
		best = *probe;
		gap_end = walk->gap_end;
		state = load_state(node);
		for (u32 rest = state & HASH_OCCUPIED; rest; rest &= rest - 1) {
			const union element element = read_element(&node->elements[__ffs(rest)]);
			const u64 hash = hash_of(set, element.key);

			if (unlikely(hash > slice_end)) {
				gap_end = min(gap_end, hash - 1);
			} else if (hash >= best.from && hash <= best.to) {
				best.to = hash;
				best.element = element;
				best.found = true;
			}
		}
		wide_reread();	/* wide-reuse.litmus */
	} while (load_state(node) != state);
	*probe = best;
	walk->gap_end = gap_end;
}

/* The bits of a hash that tell its place within a lap. */
static u64 lap_bits(const struct hash_table *table)
{
	return (u64)table->mask << table->shift | (BIT_ULL(table->shift) - 1);
}

/*
 * Finds the first key from walk->from to the end of its slice. If the bucket has moved, the
 * probe ends where the narrowest slice on its way through the tables ends.
 */
static struct hash_probe probe_home(const struct hash_set *set, struct hash_walk *walk,
				    long *budget)
{
	/* The loads of tables pair with hash_resize(); publish.litmus. */
	const struct hash_table *first = rcu_dereference(set->table), *table = first;
	u64 to = U64_MAX;

	if (!(walk->from & lap_bits(table)))
		*walk = (struct hash_walk){ walk->from, table->salt, U64_MAX };

	for (;; table = rcu_dereference(table->future)) {
		const struct hash_node *bucket = bucket_of(table, walk->from);
		struct hash_probe probe = { .from = walk->from };

		to = min(to, walk->from | (BIT_ULL(table->shift) - 1));
		probe.to = to;
		probe.table = table == first ? table : NULL;
		for (const struct hash_node *node = bucket; node; node = node_after(node)) {
			probe_node(set, node, &probe, to, walk);
			--*budget;
		}
		if (!has_moved(bucket))
			return probe;
	}
}

/* Steps past what @probe has covered. Returns false at the end of the hashes. */
static bool advance(struct hash_walk *walk, const struct hash_probe *probe)
{
	if (!probe->table || probe->table->salt != walk->salt)
		walk->salt = 0;
	walk->from = probe->to + 1;
	if (!walk->salt || walk->from & lap_bits(probe->table))
		return walk->from;

	walk->from = (walk->gap_end + 1) & ~lap_bits(probe->table);
	return walk->gap_end != U64_MAX;
}

static void hash_scan(void *root, struct conset_scan *scan)
{
	struct hash_walk walk = { .from = hash_of(root, scan->cursor) };

	static_assert(sizeof(walk) == sizeof(scan->resume), "a pause keeps the whole walk");
	if (scan->is_paused)
		memcpy(&walk, scan->resume, sizeof(walk));
	scan->is_paused = false;

	for (long budget = HASH_SCAN_NODES; budget > 0;) {
		const struct hash_probe probe = probe_home(root, &walk, &budget);

		if (probe.found && scan->count == scan->room) {
			scan->cursor = probe.element.key;
			scan->more = true;
			return;
		}
		if (probe.found)
			((union element *)scan->keys)[scan->count++] = probe.element;
		if (!advance(&walk, &probe))
			return;
	}
	memcpy(scan->resume, &walk, sizeof(walk));
	scan->is_paused = true;
}

#endif /* CONSET_HASH_SCAN_H */
