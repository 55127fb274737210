/* SPDX-License-Identifier: GPL-2.0 */
/*
 * module/algo/tree/node.h, and the invariant of tree.h.
 *
 * These are the smallest nodes that can do everything. halve() needs three slots
 * to leave no leaf empty, and fit_in_one() a fanout of five to merge inner nodes.
 */
#define SLOTS		3
#define FANOUT		5

#define ALL_OPS		(BASIC_OPS | BIT(NEXT) | BIT(REMOVE_GE))
#define NODES		26

/* An inner node's lows[i] is keys[i]. The ghost fields low and high are a node's range. */
#define NODE_FIELDS	byte keys[FANOUT - 1]; byte children[FANOUT]; \
			unsigned low : 4; unsigned high : 4; unsigned level : 3; bit dead

#include "wide.pml"

#define anchor		1
#define TREE_ANCHOR_LEVEL	7
#define U64_MAX		KEYS
#define VERSION		BIT(FANOUT)
#define OCCUPIED	(VERSION - 1)

#define occupied(it)		(at(it).state & OCCUPIED)
#define max_entries(it)		(at(it).level -> FANOUT : SLOTS)
#define nr_entries(it)		hweight(occupied(it))
#define sparse_limit(it)	((max_entries(it) + 3) / 4)
#define is_sparse(it)		(nr_entries(it) <= sparse_limit(it))
#define is_full(it)		(occupied(it) == BIT(max_entries(it)) - 1)
#define child_at(it, i)		at(it).children[i]
#define slots_below(bits, i)	((bits) & (BIT(i) - 1))
#define slots_above(bits, i)	((bits) & -(2 << (i)))

typedef TreePath {
	byte grandparent;
	byte parent;
	byte node;
	byte parent_slot;
	byte slot;
	byte last;
	bool is_leftmost
};

typedef LeafSnapshot {
	byte state;
	byte key;
	byte slot
};

hidden byte rest, k, low_end, high_end, head, tail, queue[NODES];
hidden byte acyclic, levels_descend, ranges_tile, ranges_grow, keys_in_range, keys_distinct;
hidden byte none_empty, two_children, copy_fits;

inline read_key(it, index)
{
	load_in(it, loaded, at(it).keys[index])
}

/* The tree reaches node k, whose range is low_end to high_end. */
inline visit()
{
	require(acyclic, !at(k).linked);
	require(retired_unreachable, !at(k).retired);
	require(ranges_tile, low_end <= high_end);
	require(ranges_grow, !at(k).low || (low_end <= at(k).low && high_end >= at(k).high));
	at(k).linked = true; at(k).low = low_end; at(k).high = high_end;
	queue[tail] = k;
	tail++
}

inline check_leaf()
{
	require(none_empty, rest || n == child_at(anchor, 0));
	do
	:: rest ->
		s = __ffs(rest);
		rest = rest & (rest - 1);
		k = at(n).keys[s];
		require(keys_in_range, k >= at(n).low && k <= at(n).high);
		require(keys_distinct, !(keys_found & BIT(k)));
		keys_found = keys_found | BIT(k)
	:: else -> break
	od
}

inline check_inner_node()
{
	require(two_children, rest & (rest - 1) || n == anchor);
	low_end = at(n).low;
	do
	:: rest ->
		s = __ffs(rest);
		rest = rest & (rest - 1);
		k = child_at(n, s);
		s = __ffs(rest);
		high_end = (rest -> at(n).keys[s - 1] - 1 : at(n).high);
		require(levels_descend, at(k).level < at(n).level);
		visit();
		low_end = high_end + 1
	:: else -> break
	od
}

inline check_structure()
{
	for (n : 1 .. nr_nodes) {
		at(n).linked = false
	}
	keys_found = 0; tail = 0;
	k = anchor; low_end = 1; high_end = KEYS;
	visit();
	for (head : 0 .. tail - 1) {
		n = queue[head];
		rest = occupied(n);
		if
		:: at(n).level -> check_inner_node()
		:: else -> check_leaf()
		fi
	}
	check_keys()
}

inline check_idle()
{
	for (n : 1 .. nr_nodes) {
		require(all_retired, at(n).linked || at(n).retired)
	}
	skip
}

inline toggle_slots(it, bits, effect)
{
	step();
	d_step {
		may_store(it, it);
		require(version_fits, at(it).state + VERSION < 256);
		at(it).state = (at(it).state + VERSION) ^ (bits);
		stored(effect)
	}
}

/* Sets @index, given "slots". The lows ascend, so this is what the binary search finds. */
inline slot_for(it, sought, index)
{
	s = 0;
	do
	:: s < FANOUT - 1 && sought >= at(it).keys[s] -> s++
	:: else -> break
	od;
	rest = slots_below(slots, s + 1);
	index = (rest -> __fls(rest) : __ffs(slots))
}

inline forget_path()
{
	d_step {
		path.grandparent = NULL; path.parent = NULL; path.node = NULL;		/* dead */
		path.parent_slot = 0; path.slot = 0; path.last = 0;			/* dead */
		path.is_leftmost = false						/* dead */
	}
}

inline descend(sought, down_to)
{
	forget_path();
	path.parent = anchor; path.last = U64_MAX; path.is_leftmost = true;
	do
	:: load_in(path.parent, path.node, child_at(path.parent, path.slot));
		if
		:: at(path.node).level > down_to -> load_in(path.node, slots, occupied(path.node))
		:: else -> break
		fi;
		d_step {
			path.grandparent = path.parent;
			path.parent_slot = path.slot;
			path.parent = path.node;
			slot_for(path.parent, sought, path.slot);
			rest = slots_above(slots, path.slot);
			s = __ffs(rest);
			path.last = (rest -> at(path.parent).keys[s - 1] - 1 : path.last);
			path.is_leftmost = path.is_leftmost && !slots_below(slots, path.slot);
			slots = 0					/* dead */
		}
	od
}

/* Sets "leaf". */
inline find_leaf(sought)
{
	leaf = anchor;
	do
	:: step_in(leaf);
		leaf = child_at(leaf, slot);
		slot = 0;						/* dead */
		if
		:: at(leaf).level -> load_in(leaf, slots, occupied(leaf))
		:: else -> break
		fi;
		d_step {
			slot_for(leaf, sought, slot);
			slots = 0					/* dead */
		}
	od
}
