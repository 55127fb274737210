/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The nodes of a list, its invariant and the retiring of nodes. A model defines:
 *
 *	FRESH			the most nodes that one call reserves
 *	MARKED_KEYS_ASCEND	1 if marked nodes are in order too
 *	node_is_marked(n), successor(n)
 *
 * A pointer is a number. No node is used twice, because RCU keeps a node from being reused
 * while a call can hold it. A key is constant once published, so reading it takes no step.
 */
#include "spec.pml"

#define NULL		0
#define head		1
#define NODES		(head + KEYS + THREADS * CALLS * FRESH)

#define initial(key)	(head + (key))
#define fresh(i)	(initial(KEYS) + 1 + (_pid * CALLS + made) * FRESH + (i))

/* Following NULL is an invalid array index. */
#define at(n)		nodes[(n) - 1]

typedef Node {
	byte key;
	byte next;
	bit lock;		/* lazy only */
	bit marked;		/* lazy only */
	bit published;		/* ghost: it has been reachable */
	bit linked;		/* ghost: it is reachable */
	bit retired		/* ghost */
};

typedef Window {
	byte pred;
	byte curr
};

Node nodes[NODES];

hidden byte n, last_key, keys_found;
hidden byte ordered, unmarked_reachable, retired_once, retired_unreachable;
hidden byte all_unlinked, all_retired;

inline build()
{
	n = head;
	for (t : 1 .. KEYS) {
		if
		:: set & BIT(t) ->
			at(n).next = initial(t);
			n = initial(t);
			at(n).key = t
		:: else
		fi
	}
}

inline init_node(node, new_key, new_next)
{
	d_step {
		assert(!at(node).published);
		at(node).key = new_key;
		at(node).next = new_next
	}
}

/* Zeroes a fresh node after a failed attempt, so that its contents add no states. */
inline forget_node(node)
{
	init_node(node, 0, NULL)
}

/* Retiring touches nothing that another call reads, so it takes no step. */
inline conset_retire(node)
{
	d_step {
		require(retired_once, !at(node).retired);
		require(retired_unreachable, !at(node).linked);
		at(node).retired = true
	}
}

inline walk_list()
{
	last_key = 0;
	keys_found = 0;
	n = successor(head);
	do
	:: n ->
		require(ordered, !at(n).linked);	/* no cycle */
		require(retired_unreachable, !at(n).retired);
		at(n).linked = true;
		at(n).published = true;
		if
		:: !node_is_marked(n) ->
			require(ordered, at(n).key > last_key);
			last_key = at(n).key;
			keys_found = keys_found | BIT(last_key)
		:: else
		fi;
		n = successor(n)
	:: else -> break
	od
}

inline check_structure()
{
	for (n : head + 1 .. NODES) {
		at(n).linked = false
	}
	walk_list();
	for (n : head + 1 .. NODES) {
		if
		:: at(n).published ->
			require(unmarked_reachable, at(n).linked || node_is_marked(n));
			require(ordered, !MARKED_KEYS_ASCEND || !successor(n) ||
					 at(n).key < at(successor(n)).key)
		:: else
		fi
	}
	require(linearizable, keys_found == set)
}

inline check_idle()
{
	for (n : head + 1 .. NODES) {
		require(all_unlinked, !(at(n).linked && node_is_marked(n)));
		require(all_retired, !at(n).published || at(n).linked || at(n).retired)
	}
}

#define key_of(node)	((node) -> at(node).key : NO_KEY)
