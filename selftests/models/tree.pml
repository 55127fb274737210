/* SPDX-License-Identifier: GPL-2.0 */
/* module/algo/tree/tree.h. call() makes the merge that may end either kind of removal. */

#include "tree_node.pml"
#include "tree_restructure.pml"
#include "tree_initial.pml"

inline is_unchanged(it, old_state)
{
	load_in(it, ok, at(it).state == old_state)
}

inline forget_snapshot()
{
	seen.state = 0; seen.key = 0; seen.slot = 0			/* dead */
}

inline snapshot_key(it)
{
	do
	:: forget_snapshot();
		load_in(it, seen.state, at(it).state);
		wide_find(it, seen.state, key, seen.slot);
		if
		:: seen.slot != NO_SLOT -> is_unchanged(it, seen.state)
		:: else -> break
		fi;
		if
		:: ok -> break
		:: else
		fi
	od;
	seen.key = key
}

inline snapshot_from(it, from)
{
	do
	:: forget_snapshot();
		load_in(it, seen.state, at(it).state);
		seen.key = U64_MAX; seen.slot = NO_SLOT;
		slots = seen.state & OCCUPIED;
		do
		:: slots ->
			read_key(it, __ffs(slots));
			d_step {
				if
				:: loaded >= from && loaded <= seen.key ->
					seen.key = loaded; seen.slot = __ffs(slots)
				:: else
				fi;
				loaded = 0;				/* dead */
				slots = slots & (slots - 1)
			}
		:: else -> break
		od;
		is_unchanged(it, seen.state);
		if
		:: ok -> break
		:: else
		fi
	od
}

/* Sets "first" and "last" to the path's node and last. */
inline find_first(from)
{
	descend(from, 0);
	first = path.node; last = path.last;
	forget_path()
}

inline tree_contains()
{
	find_leaf(key);
	snapshot_key(leaf);
	result = seen.slot != NO_SLOT
}

inline tree_next()
{
	do
	:: first = NULL; last = 0; first_state = 0; leaf = NULL;	/* dead */
		forget_snapshot();
		find_first(key);
		snapshot_from(first, key);
		if
		:: seen.slot != NO_SLOT || last == U64_MAX -> break
		:: else -> first_state = seen.state; forget_snapshot()
		fi;
		find_leaf(last + 1);
		snapshot_from(leaf, key);
		if
		:: seen.slot != NO_SLOT -> find_leaf(key); ok = leaf == first
		:: else -> ok = false
		fi;
		if
		:: ok -> is_unchanged(first, first_state)
		:: else
		fi;
		if
		:: ok -> printf("event: next answers from the second leaf\n"); break
		:: else -> printf("event: next starts again\n")
		fi
	od;
	result = (seen.slot != NO_SLOT -> seen.key : NO_KEY)
}

#define validate(it)	(!at(it).dead && at(it).state == seen.state)

inline try_insert()
{
	spin_lock(leaf);
	if
	:: validate(leaf) ->
		wide_fill(leaf, leaf, key);
		toggle_slots(leaf, BIT(free_slot(leaf)), LINEARIZES);
		result = true
	:: else
	fi;
	spin_unlock(leaf)
}

inline tree_add()
{
	do
	:: result -> break
	:: else ->
		forget_snapshot();
		find_leaf(key);
		snapshot_key(leaf);
		if
		:: seen.slot != NO_SLOT -> break
		:: seen.slot == NO_SLOT && (seen.state & OCCUPIED) != BIT(SLOTS) - 1 -> try_insert()
		:: else ->
			leaf = NULL; forget_snapshot();			/* dead */
			tree_split()
		fi
	od
}

/* try_erase(), try_remove() and try_remove_after() all set "result". */
inline try_erase()
{
	if
	:: validate(leaf) ->
		if
		:: (seen.state & OCCUPIED) == BIT(seen.slot) ->
			descend(seen.key, 0);
			path.last = 0; path.is_leftmost = false		/* dead */
		:: else -> forget_path()
		fi;
		if
		:: path.grandparent -> try_unlink()
		:: else -> toggle_slots(leaf, BIT(seen.slot), LINEARIZES); ok = true
		fi;
		forget_path();
		if
		:: ok -> result = (op == REMOVE_GE -> seen.key : true)
		:: else
		fi
	:: else
	fi
}

inline try_remove()
{
	spin_lock(leaf);
	try_erase();
	spin_unlock(leaf)
}

inline try_remove_after()
{
	spin_lock(first);
	if
	:: validate(first) -> forget_snapshot(); find_leaf(last + 1)
	:: else -> leaf = first
	fi;
	last = 0;							/* dead */
	if
	:: leaf != first ->
		spin_lock(leaf);
		printf("event: remove_ge locks the second leaf\n");
		snapshot_from(leaf, 0);
		try_erase();
		spin_unlock(leaf)
	:: else
	fi;
	spin_unlock(first)
}

inline tree_remove()
{
	do
	:: result -> break
	:: else ->
		forget_snapshot();
		find_leaf(key);
		snapshot_key(leaf);
		if
		:: seen.slot != NO_SLOT -> try_remove()
		:: else -> break
		fi
	od
}

inline tree_remove_ge()
{
	do
	:: result -> break
	:: else ->
		leaf = NULL; forget_snapshot();				/* dead */
		find_first(key);
		snapshot_from(first, key);
		if
		:: seen.slot == NO_SLOT && last == U64_MAX -> break
		:: seen.slot != NO_SLOT -> leaf = first; first = NULL; last = 0; try_remove()
		:: else -> try_remove_after()
		fi;
		first = NULL						/* dead */
	od
}

inline call()
{
	if
	:: op == ADD -> tree_add()
	:: op == REMOVE -> tree_remove()
	:: op == REMOVE_GE -> tree_remove_ge()
	:: op == CONTAINS -> tree_contains()
	:: op == NEXT -> tree_next()
	fi;
	key = seen.key;
	first = NULL; last = 0; first_state = 0; forget_snapshot();	/* dead */
	if
	:: (op == REMOVE || op == REMOVE_GE) && result -> load_in(leaf, ok, is_sparse(leaf))
	:: else -> ok = false
	fi;
	leaf = NULL;							/* dead */
	if
	:: ok -> tree_merge()
	:: else
	fi
}

active [THREADS] proctype thread()
{
	THREAD_VARIABLES;
	TreePath path;
	LeafSnapshot seen;
	byte leaf, first, last, first_state, slots, slot, loaded, height, middle, around, right;

	make_calls()
}

#ifdef SCAN
/* Sets "found" to a mask of the keys, which sorts them. */
inline read_leaf()
{
	do
	:: found = 0;
		load_in(first, first_state, at(first).state);
		for (slot : 0 .. SLOTS - 1) {
			if
			:: first_state & BIT(slot) ->
				read_key(first, slot);
				found = found | BIT(loaded);
				loaded = 0				/* dead */
			:: else
			fi
		}
		slot = 0;						/* dead */
		is_unchanged(first, first_state);
		if
		:: ok -> break
		:: else
		fi
	od;
	first = NULL; first_state = 0					/* dead */
}

/* Scans the whole set. A page may end after any key. */
inline tree_scan()
{
	do
	:: find_first(from);
		read_leaf();
		from = last + 1;
		do
		:: !(found >> cursor) -> break
		:: found >> cursor && has_keys ->
			printf("a page ends\n");
			has_keys = false;
			from = cursor;
			break
		:: found >> cursor ->
			do
			:: found & BIT(cursor) -> break
			:: else -> cursor++
			od;
			report(cursor);
			has_keys = true;
			cursor++
		od;
		found = 0; last = 0;					/* dead */
		if
		:: from > U64_MAX -> break
		:: else
		fi
	od;
	from = 0; cursor = 0; has_keys = false				/* dead */
}

active proctype scanner()
{
	TreePath path;
	byte first, last, first_state, slots, slot, loaded, from, cursor;
	bool ok, starting, has_keys;
	Mask found, reported;

end:	atomic { start_scan(); tree_scan(); finish_scan() }
}
#endif

init { atomic { choose_tree(); set_up() } }
