/* SPDX-License-Identifier: GPL-2.0 */
/* module/algo/list/harris.h */

#include "marked_list.pml"

#define run_holds()	(key_of(run.curr) == key)

inline try_unlink_run()
{
	cas_link(run.pred, unmarked(run.first), unmarked(run.curr), SAME_SET);
	if
	:: ok ->
		do
		:: run.first != run.curr ->
			load_link(run.first);
			conset_retire(run.first);
			run.first = target(link)
		:: else -> break
		od
	:: else
	fi
}

/* Searches on from run.pred. */
inline search()
{
	do
	:: find_run();
		if
		:: run.first != run.curr -> try_unlink_run()
		:: else -> break
		fi
	od
}

/* Sets "result" to @success if it marks curr. In that case it also clobbers "run" and "key". */
inline try_mark_and_unlink(succ, search_key, success)
{
	run.first = NULL;						/* dead */
	if
	:: is_marked(link) -> ok = false
	:: else -> cas_link(run.curr, link, marked(succ), LINEARIZES)
	fi;
	if
	:: ok ->
		result = success;
		cas_link(run.pred, unmarked(run.curr), unmarked(succ), SAME_SET);
		if
		:: ok -> conset_retire(run.curr)
		:: else -> key = search_key; search()
		fi
	:: else
	fi
}

inline try_delete(success)
{
	run.first = NULL;						/* dead */
	load_link(run.curr);
	try_mark_and_unlink(target(link), at(run.curr).key, success)
}

inline harris_remove()
{
	run.pred = head;
	do
	:: !result ->
		find_run();
		if
		:: run_holds() -> try_delete(true)
		:: else -> break
		fi
	:: else -> break
	od
}

inline harris_contains()
{
	run.pred = head;
	find_run();
	result = run_holds()
}
