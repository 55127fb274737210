// SPDX-License-Identifier: GPL-2.0
/*
 * Dumping a hash set, in the order of the hashes, which no resize changes. The cursor is
 * the next key, never its hash: pairs of the two would give the secrets away.
 *
 * A folded table may have many laps with no key. One whole lap visits every bucket, and
 * so sees each key that is present throughout. The scan then skips to the next lap in
 * which it saw one.
 */
#include <linux/string.h>

#include "bucket.h"

/* The nodes that a scan reads in one RCU read section. */
#ifndef HASH_SCAN_NODES
#define HASH_SCAN_NODES (1 << 14)
#endif

/* A search for the key with the least hash from "from" to "to". Finding one lowers "to". */
struct probe {
	u64 from, to;
	u64 key;
	bool found;
	const struct hash_table *table;	/* the set's table; NULL if the bucket had moved */
};

/* What a scan keeps while it is paused. */
struct walk {
	u64 from;	/* the next hash to look for */
	u64 salt;	/* of the table that has held every bucket of this lap so far, or 0 */
	u64 gap_end;	/* the least hash seen so far that lies in a later lap, less one */
};

static void probe_node(const struct hash_set *set, const struct hash_node *node,
		       struct probe *probe, u64 slice_end, struct walk *walk)
{
	struct probe best;
	u64 gap_end;
	u32 state;

	/* Until the state word confirms it, a slot may hold a retired node's link. */
	do {
		best = *probe;
		gap_end = walk->gap_end;
		state = load_state(node);
		for (u32 rest = state & OCCUPIED; rest; rest &= rest - 1) {
			const u64 key = wide_load(&node->keys[__ffs(rest)]);
			const u64 hash = hash_of(set, key);

			if (unlikely(hash > slice_end))
				gap_end = min(gap_end, hash - 1);
			else if (hash >= best.from && hash <= best.to)
				best = (struct probe){ best.from, hash, key, true, best.table };
		}
		wide_reread();
	} while (load_state(node) != state);
	*probe = best;
	walk->gap_end = gap_end;
}

/* The bits of a hash that tell its place within a lap. */
static u64 lap_bits(const struct hash_table *table)
{
	return (u64)table->mask << table->shift | (BIT_ULL(table->shift) - 1);
}

/* Covers only the hashes that share their slice with walk->from in every table that it passes. */
static struct probe probe_home(const struct hash_set *set, struct walk *walk, long *budget)
{
	const struct hash_table *first = rcu_dereference(set->table), *table = first;
	u64 to = U64_MAX;

	if (!(walk->from & lap_bits(table)))
		*walk = (struct walk){ walk->from, table->salt, U64_MAX };

	for (;; table = rcu_dereference(table->future)) {
		const struct hash_node *bucket = bucket_of(table, walk->from);
		struct probe probe = { .from = walk->from, .table = table == first ? table : NULL };

		to = min(to, walk->from | (BIT_ULL(table->shift) - 1));
		probe.to = to;
		for (const struct hash_node *node = bucket; node; node = node_after(node)) {
			probe_node(set, node, &probe, to, walk);
			--*budget;
		}
		if (!has_moved(bucket))
			return probe;
	}
}

/* Steps past what @probe has covered. Returns false at the end of the hashes. */
static bool advance(struct walk *walk, const struct probe *probe)
{
	if (!probe->table || probe->table->salt != walk->salt)
		walk->salt = 0;
	walk->from = probe->to + 1;
	if (!walk->from || !walk->salt || walk->from & lap_bits(probe->table))
		return walk->from;

	walk->from = (walk->gap_end + 1) & ~lap_bits(probe->table);
	return walk->gap_end != U64_MAX;
}

void conset_hash_scan(void *root, struct conset_scan *scan)
{
	struct walk walk = { .from = hash_of(root, scan->cursor) };

	static_assert(sizeof(walk) == sizeof(scan->resume), "a pause keeps the whole walk");
	if (scan->is_paused)
		memcpy(&walk, scan->resume, sizeof(walk));
	scan->is_paused = false;

	for (long budget = HASH_SCAN_NODES; budget > 0;) {
		const struct probe probe = probe_home(root, &walk, &budget);

		if (probe.found && scan->count == scan->room) {
			scan->cursor = probe.key;
			scan->more = true;
			return;
		}
		if (probe.found)
			scan->keys[scan->count++] = probe.key;
		if (!advance(&walk, &probe))
			return;
	}
	memcpy(scan->resume, &walk, sizeof(walk));
	scan->is_paused = true;
}
