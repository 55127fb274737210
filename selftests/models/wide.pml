/* SPDX-License-Identifier: GPL-2.0 */
/*
 * module/algo/wide.h, and what else hash and tree share. A model defines:
 *
 *	ALL_OPS			a mask of the operations that it has
 *	SLOTS			the number of keys in a node
 *	NODES			the most nodes that a search allocates
 *	NODE_FIELDS		what its nodes have beyond the fields below
 *	read_key(it, index)	an inline that loads a slot into "loaded"
 *
 * With SCAN defined, one more process scans the set, and the threads only update.
 *
 * A pointer is a number, and no node is used twice. The following take no step of their
 * own, because no other thread could tell them apart from the previous step: an unlock, a
 * load from a node that is retired or whose lock the thread holds, and a load of what is
 * constant once published. A node is built in the same step that publishes it.
 */
#ifdef SCAN
#define OPS			(ALL_OPS & ~BIT(CONTAINS) & ~BIT(NEXT))
#else
#define OPS			ALL_OPS
#endif
#define INVISIBLE_LOOKUPS	1

#include "spec.pml"

#define NULL		0
#define NO_SLOT		7
#define ME		(_pid + 1)

/* Following NULL, or taking too many nodes, is an invalid array index. */
#define at(n)		nodes[(n) - 1]

/* Bit operations, for values of up to five bits. */
#define __ffs(x)	((x) & 1 -> 0 : ((x) & 2 -> 1 : ((x) & 4 -> 2 : ((x) & 8 -> 3 : 4))))
#define __fls(x)	(((x) > 1) + ((x) > 3) + ((x) > 7) + ((x) > 15))
#define hweight(x)	((x) - (x) / 2 - (x) / 4 - (x) / 8 - (x) / 16)

typedef Node {
	byte state;
	NODE_FIELDS;
	unsigned lock : 3;	/* ME of its holder */
	bit linked;		/* ghost: it is reachable */
	bit retired		/* ghost */
};

Node nodes[NODES];
byte nr_nodes;

hidden byte n, s;
hidden Mask keys_found, scanned_present;
hidden byte retired_once, retired_unreachable, retired_constant, all_retired, lock_held;
hidden byte version_fits, scanned_once, scanned_all;

#define holds(it)	(at(it).lock == ME)
#define step_in(it)	step_unless(at(it).retired || holds(it))

/* As load(), where @source is part of the node @it. */
inline load_in(it, variable, source)
{
	variable = 0;
	step_in(it);
	variable = source
}

inline spin_lock(it)
{
	step_when(!at(it).lock);
	at(it).lock = ME
}

inline spin_unlock(it)
{
	at(it).lock = 0
}

/* Call this before each store to @it. The lock of @guard must protect the store. */
inline may_store(it, guard)
{
	require(retired_constant, !at(it).retired);
	require(lock_held, holds(guard))
}

inline conset_take_node(pointer)
{
	nr_nodes++;
	pointer = nr_nodes
}

inline conset_retire(it)
{
	require(retired_once, !at(it).retired);
	require(retired_unreachable, !at(it).linked);
	at(it).retired = true
}

/* Sets @index. The C also loads the free slots, but ignores them. */
inline wide_find(it, bits, sought, index)
{
	index = 0;
	do
	:: index == SLOTS -> index = NO_SLOT; break
	:: index < SLOTS && !(bits & BIT(index)) -> index++
	:: else ->
		read_key(it, index);
		if
		:: loaded == sought -> loaded = 0; break
		:: else -> loaded = 0; index++
		fi
	od
}

#define free_slot(it)	__ffs(~at(it).state)

inline wide_fill(it, guard, new_key)
{
	step();
	d_step {
		may_store(it, guard);
		s = free_slot(it);
		at(it).keys[s] = new_key;
		stored(SAME_SET)
	}
}

#ifdef SCAN
/* The keys that have been in the set throughout the scan, and at some time during it */
Mask throughout, sometime;
bool scanning;

inline start_scan()
{
	timeout && ready;
	printf("the scan starts\n");
	scanning = true;
	throughout = set;
	sometime = set;
	starting = true
}

inline report(found)
{
	printf("the scan finds %d\n", found);
	require(scanned_once, !(reported & BIT(found)));
	require(scanned_present, sometime & BIT(found));
	reported = reported | BIT(found)
}

inline finish_scan()
{
	require(scanned_all, !(throughout & ~reported));
	scanning = false; throughout = 0; sometime = 0; reported = 0	/* dead */
}
#endif

/* Ends check_structure(), which has filled keys_found. */
inline check_keys()
{
#ifdef SCAN
	throughout = throughout & set;
	sometime = (scanning -> sometime | set : 0);
#endif
	require(linearizable, keys_found == set)
}
