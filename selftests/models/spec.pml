/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What a set must do, and the threads that call it: THREADS of them, which make
 * CALLS calls each on the keys 1 to KEYS, starting from every subset of those.
 *
 * Before it includes this file, a model defines:
 *
 *	OPS			a mask of the operations that it has
 *	INVISIBLE_LOOKUPS	1 if contains and next neither store nor lock
 *
 * A model that has its own initial sets also defines SHAPES (their number), choose_set(),
 * and a mask "targets" of the keys to call on. After this file, it defines these inlines,
 * then "thread" and "init" as in lazy.pml:
 *
 *	build()			makes the structure hold the keys of "set"
 *	call()			does "op" on "key", sets "result", and clears its variables
 *	check_structure()	the invariant, which holds after every store
 *	check_idle()		what holds whenever no call is under way
 *
 * Memory is sequentially consistent, and conset_reserve() never fails. Only safety
 * is checked, not progress. A line marked "dead" zeroes variables that will not
 * be read again, so that states which differ only there are one state.
 */

/* SPIN numbers these from the right, so the updates come first. */
mtype = { NEXT, CONTAINS, REMOVE_GE, REMOVE, ADD };

#define BIT(n)		(1 << (n))
#define BASIC_OPS	(BIT(ADD) | BIT(REMOVE) | BIT(CONTAINS))
#define is_update(op)	((op) <= REMOVE_GE)

/* The result of an ordered call that finds no key. The other calls return true or false. */
#define NO_KEY		0

/* Whether a store is the linearization point of its call */
#define LINEARIZES	true
#define SAME_SET	false

#if KEYS < 8
#define Mask		byte
#else
#define Mask		short
#endif

typedef Call {
	mtype op;
	byte key;
	Mask possible;	/* BIT(result) of each result that it may return; 0 before it starts */
	byte pending;	/* it has started, and has not changed the set */
};

Mask set;		/* BIT(key) of each key in the abstract set */
byte under_way;
bool ready;
Call calls[THREADS];

/* Not part of the state, so valid only within one d_step. */
hidden byte t, answer;

/* The properties. They are variables so that a failed assertion prints a name. */
hidden Mask linearizable, lookups_invisible;

inline require(property, condition)
{
	property = (condition);
	assert(property)
}

/*
 * Each thread is one atomic sequence that yields only here, before a shared access.
 * Promela's timeout is false until every thread has stopped, and then any one thread may go
 * on. So local work adds no states. A call starts with its first access and returns with
 * its last, which leaves it the fewest possible linearization points.
 *
 * "ok" is what the last inline returned, and does not outlive a step.
 */
inline wait_for(condition)
{
	ok = false;
	condition;
	starting = false
}

#define may_step()		(starting || timeout)
#define step()			wait_for(may_step())
#define step_when(condition)	wait_for(may_step() && (condition))

/* An access to data that can never change again commutes with every step, so it need not wait. */
#define step_unless(constant)	wait_for(may_step() || (constant))

/* @source must not depend on @variable, which is dead while the thread waits. */
inline load(variable, source)
{
	variable = 0;
	step();
	variable = source
}

/* Sets "answer" to the result that call @c would have now. */
inline ask(c)
{
	if
	:: c.op == ADD ->
		answer = !(set & BIT(c.key))
	:: c.op == REMOVE || c.op == CONTAINS ->
		answer = (set & BIT(c.key)) != 0
	:: else ->
		answer = c.key;
		do
		:: answer > KEYS -> answer = NO_KEY; break
		:: answer <= KEYS && !(set & BIT(answer)) -> answer++
		:: else -> break
		od
	fi
}

/* A call may take effect at any instant at which it would change nothing. */
inline observe(c)
{
	ask(c);
	if
	:: !is_update(c.op) || !answer -> c.possible = c.possible | BIT(answer)
	:: else
	fi
}

/* Only an update that would succeed now may change the set, and only once. */
inline linearize(c)
{
	printf("thread %d: changes the set\n", _pid);
	ask(c);
	require(linearizable, c.pending && answer);
	set = set ^ BIT((c.op == REMOVE_GE -> answer : c.key));
	c.possible = BIT(answer);
	c.pending = false;
	for (t : 0 .. THREADS - 1) {
		if
		:: calls[t].pending -> observe(calls[t])
		:: else
		fi
	}
}

/* Follows each store to the structure, in the same d_step. */
inline stored(effect)
{
	require(lookups_invisible, !INVISIBLE_LOOKUPS || is_update(op));
	if
	:: effect == LINEARIZES -> linearize(calls[_pid])
	:: else
	fi;
	check_structure()
}

inline store(destination, value, effect)
{
	step();
	d_step {
		destination = value;
		stored(effect)
	}
}

inline choose_call(c)
{
	if
	:: OPS & BIT(ADD) -> c.op = ADD
	:: OPS & BIT(REMOVE) -> c.op = REMOVE
	:: OPS & BIT(REMOVE_GE) -> c.op = REMOVE_GE
	:: OPS & BIT(CONTAINS) -> c.op = CONTAINS
	:: OPS & BIT(NEXT) -> c.op = NEXT
	fi;
	c.key = 1;
	do
#ifdef SHAPES
	:: targets >> c.key > 1 -> c.key++
	:: targets & BIT(c.key) -> break
#else
	:: c.key < KEYS -> c.key++
	:: break
#endif
	od
}

#define rank(c)		(c.op * KEYS + c.key)

/*
 * Two symmetry reductions. The threads are identical, so only ascending orders of their
 * first calls are searched. And an invisible lookup affects no other call, so with one call
 * a thread, a search needs at most one lookup: each is checked against the updates by
 * itself.
 */
#define may_follow(a, b) \
	(rank(a) <= rank(b) && (is_update(a.op) || CALLS > 1 || !INVISIBLE_LOOKUPS))

#ifndef SHAPES
inline choose_set()
{
	for (i : 1 .. KEYS) {
		if
		:: set = set | BIT(i); printf("the set starts with %d\n", i)
		:: skip
		fi
	}
}
#endif

/* If may_follow() rejects the choice of calls as redundant, the threads never start. */
inline set_up()
{
	byte i;

	atomic {
		do
		:: i < THREADS ->
			choose_call(calls[i]);
			if
			:: i == 0 || may_follow(calls[i - 1], calls[i]) -> i++
			:: else -> break
			fi
		:: else ->
			choose_set();
			ready = true;
			d_step { build(); check_structure() };
			break
		od
	}
}

inline start_call(c)
{
	op = c.op;
	key = c.key;
	printf("thread %d: %e %d\n", _pid, op, key);
	c.pending = true;
	d_step { observe(c) };
	under_way++;
	starting = true
}

inline finish_call(c)
{
	printf("thread %d: returns %d\n", _pid, result);
	require(linearizable, c.possible & BIT(result));
	under_way--;
	if
	:: !under_way -> check_idle()
	:: else
	fi;
	c.op = 0; c.key = 0; c.possible = 0; c.pending = false;		/* dead */
	op = 0; key = 0; result = 0; ok = false				/* dead */
}

/* Of two threads with the same first call, the one with the lower _pid starts first. */
#define has_turn() \
	(made || !_pid || calls[_pid - 1].pending || calls[_pid - 1].possible || \
	 rank(calls[_pid - 1]) != rank(calls[_pid]))

inline make_call()
{
	atomic {
		timeout && ready && made < CALLS && has_turn();
		if
		:: made -> choose_call(calls[_pid])
		:: else
		fi;
		start_call(calls[_pid]);
		call();
		made++;
		d_step { finish_call(calls[_pid]) }
	}
}

/* A thread that stops for good anywhere but between calls is deadlocked. */
#define make_calls()		end: do :: make_call() od

#define THREAD_VARIABLES	mtype op; byte key, result, made; bool ok, starting
