/* SPDX-License-Identifier: GPL-2.0 */
/* What an algorithm provides to its host. services.h has the other direction. */
#ifndef CONSET_ALGO_H
#define CONSET_ALGO_H

#include <linux/rcupdate.h>
#include <linux/types.h>
#include <uapi/linux/conset.h>

#include "change.h"
#include "services.h"

struct conset_sweep;

/* The most keys in one call of .contains_many or .warm. The least is 1. */
#define CONSET_BATCH_KEYS 32U
static_assert(CONSET_BATCH_KEYS <= 32, "the results are the bits of a u32");

/* An element, as a host gets it, is a key and then, in a map, its value. */
#define CONSET_MAX_ELEMENT_WORDS 2

/* A request for one page of a dump. With a room of 0, "more" tells whether any key exists. */
struct conset_scan {
	u64 cursor;		/* the first key, in the algorithm's order, still to report */
	u64 end;		/* unless 0, the key at which an ascending walk ends */
	u64 *keys;		/* gets whole elements */
	unsigned int room;
	unsigned int count;
	bool more;		/* another page may follow */
	/* The scan has run long. The host leaves RCU, then calls it again with "resume" intact. */
	bool is_paused;
	u64 resume[3];
};

/* Offers the next element of an ascending walk. Returns false if the walk should stop. */
static __always_inline bool conset_scan_offer_element(struct conset_scan *scan, const u64 *element,
						      const size_t nr_words)
{
	const u64 key = element[0];

	if (key < scan->cursor)
		return true;
	if (key > scan->end - 1)
		return false;
	if (scan->count == scan->room) {
		scan->more = true;
		return false;
	}
	for (size_t i = 0; i < nr_words; i++)
		scan->keys[scan->count * nr_words + i] = element[i];
	scan->count++;
	scan->cursor = key + 1;
	return key != U64_MAX;
}

static inline bool conset_scan_offer(struct conset_scan *scan, u64 key)
{
	return conset_scan_offer_element(scan, &key, 1);
}

/**
 * struct conset_algo - an algorithm, for one type of set
 * @name: what users call it
 * @summary: its idea, in a few words
 * @type: a set has @add and @remove. A map has @store, @erase and @lookup instead, and so has
 *        an expiring set, whose values are deadlines. An ip set has the calls of ranges.h.
 * @map: optional, for a set: the same algorithm as a map, whose nodes are no larger
 * @ip: optional, likewise: as an ip set, on the set's size of node
 * @expiring: optional, likewise: the same type of set, with deadlines
 * @lookups: their progress guarantee; unless blocking, they are safe in an NMI
 * @updates: their progress guarantee
 * @default_capacity: also the most that an unprivileged user may ask for
 * @max_capacity: the most that anyone may ask for
 * @root_size: the size of the root, which the host zeroes and passes to each operation
 * @node_size: the size of a node
 * @nodes_have_links: a node starts with a struct conset_node, which the host overwrites when the
 *                    node is retired. Otherwise the host keeps its record of that elsewhere.
 * @scales: a call takes constant or logarithmic time, not time linear in the keys
 * @is_textbook: it is for study, and the module parameter restrict_textbook covers it
 * @locks_irqs_off: updates hold locks only with interrupts off, and for a bounded time
 * @init: optional: makes the root an empty set. May sleep. Returns 0 or -ENOMEM.
 * @destroy: frees everything under the root, once no call can reach it. May sleep.
 * @upkeep: optional: background work such as a resize, run after conset_request_upkeep().
 *          Calls on keys run meanwhile, but no second upkeep does. May sleep. Returns 0;
 *          -EAGAIN to be run again at once; or the error of an allocation or of
 *          conset_yield().
 * @add: returns 0, -EEXIST, the error of conset_reserve(), -EAGAIN if upkeep must first
 *       make a place for the key, or -ENOSPC if no upkeep could
 * @remove: returns whether the key was present
 * @store: returns 0 if the key is new, 1 if it overwrote the value, the refusal of
 *         conset_judge(), or an error of @add
 * @erase: returns 0 or the refusal of conset_judge(). The change must refuse an absent key.
 * @contains: returns whether the key is present
 * @lookup: also returns its value
 * @contains_many: optional for a set: as @contains and then conset_order_loads() for each key
 *                 in turn, but faster. Returns a bit for each key that is present. A map also
 *                 stores each key's value, or 0.
 * @warm: optional: prefetches what calls on these keys will read
 * @next: optional: finds the element with the smallest key >= from, and returns whether
 *        there is one
 * @prev: optional: likewise, with the largest key <= from
 * @remove_between: optional: as @next, but also removes the element, and ignores keys above "to"
 * @scan: fills one page of a dump, or pauses
 * @sweep: for an expiring set: takes one step of a sweep. Without @size, it calls
 *         conset_release_room() for each key.
 * @size: optional: counts the keys, if the algorithm keeps to the capacity itself
 */
struct conset_algo {
	const char *name;
	const char *summary;
	enum conset_type type;
	const struct conset_algo *map, *ip, *expiring;
	enum conset_progress lookups;
	enum conset_progress updates;
	u32 default_capacity;
	u32 max_capacity;
	u32 root_size;
	u32 node_size;
	bool nodes_have_links;
	bool scales;
	bool is_textbook;
	bool locks_irqs_off;

	int (*init)(void *root, struct conset_update *update);
	void (*destroy)(void *root, struct conset_update *update);
	int (*upkeep)(void *root, struct conset_update *update);
	int (*add)(void *root, u64 key, struct conset_update *update);
	bool (*remove)(void *root, u64 key, struct conset_update *update);
	int (*store)(void *root, u64 key, struct conset_change *change,
		     struct conset_update *update);
	int (*erase)(void *root, u64 key, struct conset_change *change,
		     struct conset_update *update);
	bool (*contains)(void *root, u64 key);
	struct conset_found (*lookup)(void *root, u64 key);
	u32 (*contains_many)(void *root, const u64 *keys, unsigned int count, u64 *values);
	void (*warm)(void *root, const u64 *keys, unsigned int count);
	bool (*next)(void *root, u64 from, u64 *element);
	bool (*prev)(void *root, u64 from, u64 *element);
	bool (*remove_between)(void *root, u64 from, u64 to, u64 *element,
			       struct conset_update *update);
	void (*scan)(void *root, struct conset_scan *scan);
	void (*sweep)(void *root, struct conset_sweep *sweep, struct conset_update *update);
	u32 (*size)(const void *root);
};

static inline unsigned int conset_element_words(const struct conset_algo *algo)
{
	return algo->lookup ? 2 : 1;
}

#endif /* CONSET_ALGO_H */
