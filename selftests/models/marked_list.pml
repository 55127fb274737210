/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The links, runs and find_ge of <linux/lockfree_list.h>. The mark is a high bit
 * here, so a pointer is an unmarked link.
 */

#define MARK			128
#define unmarked(node)		(node)
#define marked(node)		((node) | MARK)
#define is_marked(link)		((link) >= MARK)
#define target(link)		((link) & (MARK - 1))

#define INVISIBLE_LOOKUPS	1
#define node_is_marked(n)	is_marked(at(n).next)
#define successor(n)		target(at(n).next)

#include "list.pml"

/* "run" is a Promela keyword, for an operator that no model uses. */
#define run			run_

typedef Run {
	byte pred;
	byte first;
	byte curr
};

/* A marked link never changes, which step_unless() relies on. */
hidden byte marks_final;

inline load_link(node)
{
	link = NULL;							/* dead */
	step_unless(node_is_marked(node));
	link = at(node).next
}

inline cas_link(node, old, new, effect)
{
	step_unless(node_is_marked(node));
	if
	:: at(node).next == old ->
		d_step {
			require(marks_final, !is_marked(old) || old == new);
			at(node).next = new;
			stored(effect);
			ok = true
		}
	:: else
	fi
}

inline start_run()
{
	run.first = target(link);
	run.curr = target(link)
}

/* Walks on from run.pred. */
inline find_run()
{
	run.first = NULL; run.curr = NULL;				/* dead */
	do
	:: load_link(run.pred);
		if
		:: is_marked(link) -> run.pred = head
		:: else -> break
		fi
	od;
	start_run();

	do
	:: run.curr ->
		load_link(run.curr);
		if
		:: is_marked(link) -> run.curr = target(link)
		:: !is_marked(link) && at(run.curr).key < key -> run.pred = run.curr; start_run()
		:: else -> break
		fi
	:: else -> break
	od;
	link = NULL							/* dead */
}

inline is_confirmed()
{
	if
	:: run.first == run.curr -> ok = true
	:: else ->
		load_link(run.pred);
		ok = link == unmarked(run.first);
		run.first = NULL;					/* dead */
		if
		:: ok && run.curr -> load_link(run.curr); ok = !is_marked(link)
		:: else
		fi
	fi
}

inline marked_list_next()
{
	run.pred = head;
	do
	:: find_run();
		is_confirmed();
		if
		:: ok -> break
		:: else
		fi
	od;
	result = key_of(run.curr)
}

inline forget_run()
{
	run.pred = NULL; run.first = NULL; run.curr = NULL; link = NULL
}
