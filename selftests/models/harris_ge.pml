/* SPDX-License-Identifier: GPL-2.0 */
/* module/algo/list/harris_ge.c */

#define OPS			(BASIC_OPS | BIT(NEXT) | BIT(REMOVE_GE))
#define FRESH			2
#define MARKED_KEYS_ASCEND	0

#include "harris_common.pml"

inline try_append(node)
{
	init_node(node, key, NULL);
	cas_link(run.pred, unmarked(NULL), unmarked(node), LINEARIZES);
	result = ok
}

inline try_replace(node, copy)
{
	run.first = NULL;						/* dead */
	load_link(run.curr);
	init_node(copy, at(run.curr).key, target(link));
	init_node(node, key, copy);
	try_mark_and_unlink(node, key, true)
}

inline harris_ge_add()
{
	run.pred = head;
	find_run();
	do
	:: !run_holds() ->
		if
		:: run.first == run.curr && run.curr -> try_replace(fresh(0), fresh(1))
		:: run.first == run.curr && !run.curr -> try_append(fresh(0))
		:: else
		fi;
		if
		:: result -> break
		:: else -> forget_node(fresh(0)); forget_node(fresh(1))
		fi;
		search()
	:: else -> break
	od
}

inline harris_ge_remove_ge()
{
	run.pred = head;
	do
	:: !result ->
		search();
		if
		:: run.curr -> try_delete(at(run.curr).key)
		:: else -> break
		fi
	:: else -> break
	od
}

inline call()
{
	if
	:: op == ADD -> harris_ge_add()
	:: op == REMOVE -> harris_remove()
	:: op == REMOVE_GE -> harris_ge_remove_ge()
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
