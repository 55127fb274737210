/* SPDX-License-Identifier: GPL-2.0 */
/* module/algo/list/harris.c */

#define OPS			(BASIC_OPS | BIT(NEXT))
#define FRESH			1
#define MARKED_KEYS_ASCEND	1

#include "harris_common.pml"

inline harris_add()
{
	run.pred = head;
	find_run();
	do
	:: !run_holds() ->
		run.first = NULL;					/* dead */
		init_node(fresh(0), key, run.curr);
		cas_link(run.pred, unmarked(run.curr), unmarked(fresh(0)), LINEARIZES);
		if
		:: ok -> result = true; break
		:: else -> forget_node(fresh(0))
		fi;
		search()
	:: else -> break
	od
}

inline call()
{
	if
	:: op == ADD -> harris_add()
	:: op == REMOVE -> harris_remove()
	:: op == CONTAINS -> harris_contains()
	:: op == NEXT -> marked_list_next()
	fi;
	forget_run()							/* dead */
}

active [THREADS] proctype thread()
{
	THREAD_VARIABLES;
	Run run;
	byte link;

	make_calls()
}

init { set_up() }
