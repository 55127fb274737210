/* SPDX-License-Identifier: GPL-2.0 */
/* <linux/lockfree_list.h>, whose search is find() here, as module/algo/list/lockfree.c uses it. */

#define OPS			(BASIC_OPS | BIT(NEXT))
#define FRESH			1
#define MARKED_KEYS_ASCEND	1

#include "marked_list.pml"

inline locate()
{
	w.pred = head;
	do
	:: w.curr = NULL;						/* dead */
		load_link(w.pred);
		w.curr = target(link);
		if
		:: w.curr && at(w.curr).key < key -> w.pred = w.curr
		:: else -> break
		fi
	od
}

inline holds()
{
	if
	:: key_of(w.curr) == key -> load_link(w.curr); ok = !is_marked(link)
	:: else -> ok = false
	fi
}

inline try_unlink(succ)
{
	cas_link(w.pred, unmarked(w.curr), unmarked(succ), SAME_SET)
}

/* Searches on from w.pred. */
inline find()
{
	do
	:: w.curr = NULL;						/* dead */
		load_link(w.pred);
		w.curr = target(link);
		if
		:: is_marked(link) -> w.pred = head
		:: link == unmarked(NULL) -> break
		:: else ->
			load_link(w.curr);
			if
			:: is_marked(link) -> try_unlink(target(link))
			:: !is_marked(link) && at(w.curr).key >= key -> break
			:: else -> w.pred = w.curr
			fi
		fi
	od;
	link = NULL							/* dead */
}

inline lockfree_add()
{
	locate();
	holds();
	do
	:: ok -> break
	:: else ->
		find();
		if
		:: key_of(w.curr) == key -> break
		:: else
		fi;
		init_node(fresh(0), key, w.curr);
		cas_link(w.pred, unmarked(w.curr), unmarked(fresh(0)), LINEARIZES);
		if
		:: ok -> result = true
		:: else -> forget_node(fresh(0))
		fi
	od
}

inline lockfree_remove()
{
	locate();
	do
	:: key_of(w.curr) != key -> break
	:: else ->
		load_link(w.curr);
		if
		:: is_marked(link) -> break
		:: else
		fi;
		cas_link(w.curr, link, marked(target(link)), LINEARIZES);
		if
		:: ok -> result = true; break
		:: else
		fi
	od;

	if
	:: result ->
		try_unlink(target(link));
		removed = w.curr;
		if
		:: !ok -> find()
		:: else
		fi;
		conset_retire(removed);
		removed = NULL						/* dead */
	:: else
	fi
}

inline lockfree_contains()
{
	locate();
	w.pred = NULL;							/* dead */
	holds();
	result = ok
}

inline call()
{
	if
	:: op == ADD -> lockfree_add()
	:: op == REMOVE -> lockfree_remove()
	:: op == CONTAINS -> lockfree_contains()
	:: op == NEXT -> marked_list_next()
	fi;
	w.pred = NULL; w.curr = NULL; forget_run()			/* dead */
}

active [THREADS] proctype thread()
{
	THREAD_VARIABLES;
	Window w;
	Run run;
	byte link, removed;

	make_calls()
}

init { set_up() }
