/* SPDX-License-Identifier: GPL-2.0 */
/* What an algorithm provides to its host. services.h has the other direction. */
#ifndef CONSET_ALGO_H
#define CONSET_ALGO_H

#include <linux/rcupdate.h>
#include <linux/types.h>
#include <uapi/linux/conset.h>

#include "services.h"

/* The most keys in one call of .contains_many or .warm. The least is 1. */
#define CONSET_BATCH_KEYS 32U
static_assert(CONSET_BATCH_KEYS <= 32, "the results are the bits of a u32");

/* A request for one page of a dump. With a room of 0, "more" tells whether any key exists. */
struct conset_scan {
	u64 cursor;		/* the first key, in the algorithm's order, still to report */
	u64 *keys;
	unsigned int room;
	unsigned int count;
	bool more;		/* another page may follow */
	/* The scan has run long. The host leaves RCU, then calls it again with "resume" intact. */
	bool is_paused;
	u64 resume[3];
};

/* Offers the next key of an ascending walk. Returns false if the walk should stop. */
static inline bool conset_scan_offer(struct conset_scan *scan, u64 key)
{
	if (key < scan->cursor)
		return true;
	if (scan->count == scan->room) {
		scan->more = true;
		return false;
	}
	scan->keys[scan->count++] = key;
	scan->cursor = key + 1;
	return key != U64_MAX;
}

/**
 * struct conset_algo - an algorithm
 * @name: what users call it
 * @summary: its idea, in a few words
 * @lookups: their progress guarantee; unless blocking, they are safe in an NMI
 * @updates: their progress guarantee
 * @default_capacity: also the most that an unprivileged user may ask for
 * @max_capacity: the most that anyone may ask for
 * @root_size: the size of the root, which the host zeroes and passes to each operation
 * @node_size: the size of a node
 * @nodes_have_links: a node starts with a struct conset_node, which the host overwrites when the
 *                    node is retired. Otherwise the host keeps its record of that elsewhere.
 * @scales: a call takes constant or logarithmic time, not time linear in the keys
 * @init: optional: makes the root an empty set. May sleep. Returns 0 or -ENOMEM.
 * @destroy: frees everything under the root, once no call can reach it. May sleep.
 * @upkeep: optional: background work such as a resize, run after conset_request_upkeep().
 *          Calls on keys run meanwhile, but no second upkeep does. May sleep. Returns 0;
 *          -EAGAIN to be run again at once; or the error of an allocation or of
 *          conset_yield().
 * @add: returns 0, -EEXIST, the error of conset_reserve(), -EAGAIN if upkeep must first
 *       make a place for the key, or -ENOSPC if no upkeep could
 * @remove: returns whether the key was present
 * @contains: returns whether the key is present
 * @contains_many: optional: as @contains and then conset_order_loads() for each key in turn,
 *                 but faster. Returns a bit for each key that is present.
 * @warm: optional: prefetches what calls on these keys will read
 * @next: optional: finds the smallest key >= from, and returns whether there is one
 * @remove_ge: optional: as @next, but also removes that key
 * @scan: fills one page of a dump, or pauses
 */
struct conset_algo {
	const char *name;
	const char *summary;
	enum conset_progress lookups;
	enum conset_progress updates;
	u32 default_capacity;
	u32 max_capacity;
	u32 root_size;
	u32 node_size;
	bool nodes_have_links;
	bool scales;

	int (*init)(void *root, struct conset_update *update);
	void (*destroy)(void *root, struct conset_update *update);
	int (*upkeep)(void *root, struct conset_update *update);
	int (*add)(void *root, u64 key, struct conset_update *update);
	bool (*remove)(void *root, u64 key, struct conset_update *update);
	bool (*contains)(void *root, u64 key);
	u32 (*contains_many)(void *root, const u64 *keys, unsigned int count);
	void (*warm)(void *root, const u64 *keys, unsigned int count);
	bool (*next)(void *root, u64 from, u64 *key);
	bool (*remove_ge)(void *root, u64 from, u64 *key, struct conset_update *update);
	void (*scan)(void *root, struct conset_scan *scan);
};

#endif /* CONSET_ALGO_H */
