/* SPDX-License-Identifier: GPL-2.0 */
/*
 * <linux/lazy_list.h>, whose search is find() here. Each retry loop calls find() once, at
 * its top, where the C searches both before the loop and inside it.
 */

#define OPS			(BASIC_OPS | BIT(NEXT) | BIT(REMOVE_GE))
#define INVISIBLE_LOOKUPS	1
#define FRESH			1
#define MARKED_KEYS_ASCEND	1
#define node_is_marked(n)	at(n).marked
#define successor(n)		at(n).next

#include "list.pml"

inline spin_lock(node)
{
	step_when(!at(node).lock);
	at(node).lock = true
}

inline spin_unlock(node)
{
	step();
	at(node).lock = false
}

inline find()
{
	do
	:: load(w.curr, at(w.pred).next);
		if
		:: w.curr && at(w.curr).key < key -> w.pred = w.curr
		:: else -> break
		fi
	od
}

inline holds()
{
	if
	:: key_of(w.curr) == key -> load(ok, !at(w.curr).marked)
	:: else -> ok = false
	fi
}

inline validate()
{
	load(valid, !at(w.pred).marked);
	if
	:: valid -> load(valid, at(w.pred).next == w.curr)
	:: else
	fi
}

inline retry_from()
{
	w.curr = NULL;							/* dead */
	step();
	w.pred = (at(w.pred).marked -> head : w.pred)
}

inline try_insert(node)
{
	spin_lock(w.pred);
	validate();
	w.curr = NULL;							/* dead */
	if
	:: valid -> store(at(w.pred).next, node, LINEARIZES)
	:: else -> forget_node(node)
	fi;
	spin_unlock(w.pred)
}

inline lazy_add()
{
	do
	:: find();
		holds();
		if
		:: ok -> break
		:: else
		fi;
		init_node(fresh(0), key, w.curr);
		try_insert(fresh(0));
		if
		:: valid -> result = true; break
		:: else -> retry_from()
		fi
	od
}

inline try_remove()
{
	spin_lock(w.pred);
	validate();
	if
	:: valid ->
		spin_lock(w.curr);
		load(succ, at(w.curr).next);
		store(at(w.curr).marked, true, LINEARIZES);
		store(at(w.pred).next, succ, SAME_SET);
		succ = NULL;						/* dead */
		spin_unlock(w.curr)
	:: else ->
		w.curr = NULL						/* dead */
	fi;
	spin_unlock(w.pred);

	if
	:: valid -> conset_retire(w.curr)
	:: else
	fi
}

inline lazy_remove()
{
	do
	:: find();
		holds();
		if
		:: ok -> try_remove()
		:: else -> break
		fi;
		if
		:: valid -> result = true; break
		:: else -> retry_from()
		fi
	od
}

inline lazy_remove_ge()
{
	do
	:: find();
		if
		:: w.curr -> try_remove()
		:: else -> break
		fi;
		if
		:: valid -> break
		:: else -> retry_from()
		fi
	od;
	result = key_of(w.curr)
}

inline lazy_contains()
{
	find();
	w.pred = NULL;							/* dead */
	holds();
	result = ok
}

inline skip_marked()
{
	load(succ, at(w.curr).next);
	load(ok, at(w.pred).next == w.curr);
	if
	:: ok ->
		w.curr = succ;
		load(ok, !at(w.pred).marked);
		if
		:: ok && succ -> load(ok, !at(succ).marked)
		:: else
		fi
	:: else
	fi;
	succ = NULL							/* dead */
}

inline lazy_next()
{
	do
	:: find();
		if
		:: w.curr -> load(ok, !at(w.curr).marked)
		:: else -> break
		fi;
		if
		:: !ok -> skip_marked()
		:: else
		fi;
		if
		:: ok -> break
		:: else -> retry_from()
		fi
	od;
	result = key_of(w.curr)
}

inline call()
{
	w.pred = head;
	if
	:: op == ADD -> lazy_add()
	:: op == REMOVE -> lazy_remove()
	:: op == REMOVE_GE -> lazy_remove_ge()
	:: op == CONTAINS -> lazy_contains()
	:: op == NEXT -> lazy_next()
	fi;
	w.pred = NULL; w.curr = NULL; valid = false			/* dead */
}

active [THREADS] proctype thread()
{
	THREAD_VARIABLES;
	Window w;
	byte succ;
	bool valid;

	make_calls()
}

init { set_up() }
