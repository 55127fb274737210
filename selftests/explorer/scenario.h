/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scenario: setup calls, and then the calls of each thread. As text:
 *
 *	add 20 30 : next 10 | add 15 remove 20
 *
 * Each number is a call of the operation before it, and "max" is the largest key.
 * "scan N" dumps the set in pages of N keys. The keys after "contains_many" or "warm" go to
 * one call. "remove_between K,L" removes the first key from K to L, and "scan N,L" ends at L.
 *
 * On a map, "add" inserts, "remove" erases and "contains" looks up. The setup gives key K the
 * value 8000 + K. Thread 0's calls store 1000, 1001 and so on, and thread 1's start at 2000.
 * A map also has:
 *
 *	store K
 *	cmpxchg K,V		expects the value V; without ",V", the value from the setup
 *	erase_if_equal K,V	likewise
 *
 * Before the colon there may also be:
 *
 *	upkeep		runs the upkeep now, if it is due. Upkeep that is still due at the
 *			colon, or becomes due later, runs as one more thread.
 *	seed N		seeds get_random_*(), the hash multipliers and the failures. Without a
 *			seed, hash spreads the keys 0 to 63 over its buckets in order.
 *	failing N	one allocation in N fails
 *	link N		what the first word of a retired node becomes; 0 by default
 *	holding N	no thread may take more than N steps with interrupts or softirqs off
 *	pauses N	no page of a scan may pause more than N times
 *	quiet 1		no caller may ask for upkeep
 *	jammed 1	no upkeep can help a caller's add, so it gets ENOSPC and not EAGAIN
 *
 * An algorithm named as core:NAME runs under module/core and module/host. Its keys are
 * below 64, and it has only "failing" and "holding" of those, and no scan. Instead it has:
 *
 *	capacity N	of the set
 *	staging N	the capacity of a second set, the source of "replace", if it is less
 *	backlog N	the retired nodes on one CPU at which adds must wait
 *	failing N	every Nth allocation that cannot sleep fails, from the first
 *	slow_rcu 1	retired nodes are freed only when no caller can run, for fewer schedules
 *	starved N	no array can be allocated for N seconds
 *	cached N	the first N arrays fit only if the thread that asks for upkeep reclaims
 *
 *	add_atomic K	an add that cannot sleep
 *	add_nofail K	an add that can neither fail nor run the upkeep itself
 *	take K,L	a remove_between that waits; without ",L", a remove_ge
 *	poll		waits until the set has a key or is hung up; also poll_read_only
 *	hang_up		as when the set loses its last name
 *	signal T	interrupts the wait of thread T; "expire T" ends it as a timeout
 *	stage K		adds to the source
 *	replace		replaces the set's keys with the source's
 *
 * core:tree-ip, core:tree-ip-expiring and core:hash-expiring have the points 0 to 63, and of the
 * calls only "add", "remove" and "contains". In an ip set these also take a range, as K,L. And:
 *
 *	ipv6 1		the points are IPv6 addresses
 *	roomy 1		no call may get ENOSPC
 *
 *	dump		lists the points, with their deadlines
 *	ttl N		this thread's later adds are for N seconds; at first they are for ever
 *	tick N		N seconds pass, and the sweeper may start if it is due
 */
#ifndef EXPLORER_SCENARIO_H
#define EXPLORER_SCENARIO_H

#include <stdio.h>
#include <string.h>

#include "algo/registry.h"
#include "common/fatal.h"

#define MAX_CALLERS	6
#define MAX_SCRIPT	128

/* Each program's execution.c says which one it is. */
extern const enum program { PROGRAM_ALGOS = 1, PROGRAM_CORE } this_program;

enum op {
	OP_ADD,
	OP_REMOVE,
	OP_CONTAINS,
	OP_NEXT,
	OP_PREV,
	OP_REMOVE_GE,
	OP_REMOVE_BETWEEN,
	OP_STORE,
	OP_CMPXCHG,
	OP_ERASE_IF_EQUAL,
	OP_SCAN,
	OP_CONTAINS_MANY,
	OP_WARM,
	OP_UPKEEP,

	/* The rest need module/core. */
	OP_ADD_ATOMIC,
	OP_ADD_NOFAIL,
	OP_TAKE,
	OP_STAGE,
	OP_SIGNAL,
	OP_EXPIRE,
	OP_TTL,
	OP_TICK,
	OP_POLL,
	OP_POLL_READ_ONLY,
	OP_HANG_UP,
	OP_REPLACE,
	OP_DUMP,
	NR_OPS
};

struct action {
	enum op op;
	u64 key;	/* for a scan, the room in a page */
	union {
		u64 to;
		u64 expected;
	};
	u64 value;	/* what it stores in a map; script_run() chooses it */
};

struct script {
	unsigned int count;
	struct action at[MAX_SCRIPT];
};

struct scenario {
	const struct conset_algo *algo;
	u64 seed;
	u64 failing;
	u64 link;
	u64 holding, pauses, quiet, jammed;
	u64 capacity, staging, backlog, slow_rcu, starved, cached, ipv6, roomy;
	const char *ending;	/* optional: a part of the drawing of the set in the end */
	struct script setup;
	unsigned int nr_callers;
	struct script callers[MAX_CALLERS];
};

/* Whether it is one of the lists of counted.h. */
static inline bool is_counted(const struct conset_algo *algo)
{
	return strstr(algo->name, "-rc");
}

/* How many nodes a list links while no call runs. */
static inline unsigned int nodes_of_list(const struct conset_algo *algo, unsigned int nr_keys)
{
	return strstr(algo->name, "valois") ? 2 * nr_keys + 1 : nr_keys;
}

static inline bool is_map(const struct conset_algo *algo)
{
	return algo->type == CONSET_TYPE_MAP;
}

static inline bool is_ip(const struct conset_algo *algo)
{
	return algo->type == CONSET_TYPE_IP;
}

static inline bool expires(const struct conset_algo *algo)
{
	return algo->sweep;
}

/* Whether core/points.c makes its calls. */
static inline bool has_points(const struct conset_algo *algo)
{
	return is_ip(algo) || expires(algo);
}

/* Whether the operation may add its key. */
static inline bool op_adds(enum op op)
{
	return op == OP_ADD || op == OP_STORE || op == OP_ADD_ATOMIC || op == OP_ADD_NOFAIL ||
	       op == OP_STAGE;
}

static inline bool op_pops(enum op op)
{
	return op == OP_REMOVE_GE || op == OP_REMOVE_BETWEEN || op == OP_TAKE;
}

static inline bool op_removes(enum op op)
{
	return op == OP_REMOVE || op == OP_ERASE_IF_EQUAL || op_pops(op);
}

/* Whether the operation may write a value. */
static inline bool op_stores(enum op op)
{
	return op_adds(op) || op == OP_CMPXCHG;
}

static inline bool op_is_update(enum op op)
{
	return op_stores(op) || op_removes(op);
}

static inline bool op_is_ordered(enum op op)
{
	return op == OP_NEXT || op == OP_PREV || op_pops(op);
}

static inline bool op_compares(enum op op)
{
	return op == OP_CMPXCHG || op == OP_ERASE_IF_EQUAL;
}

static inline bool op_has_number(enum op op)
{
	return op != OP_UPKEEP && op < OP_POLL;
}

/* As hash's multipliers, these make a key below 64 the top bits of its own hash. */
extern const u64 secrets_in_order[CONSET_NR_SECRETS];

/* The name that users write, such as "core:tree-map". It lasts until the next call. */
const char *algo_name(const struct conset_algo *algo);
bool algo_supports(const struct conset_algo *algo, enum op op);
const char *op_name(enum op op);

/* The value of @thread's call number @index on @key. */
u64 value_for(unsigned int thread, unsigned int index, u64 key);

/* An action with no upper bound, or that expects the value from the setup. */
struct action action_on(enum op op, u64 key);

/* What a map's algorithm gets for an update of one key. */
struct conset_change action_change(struct action action);

/* As in "10" or "10,30". It lasts until the next call. */
const char *action_numbers(struct action action);

void script_add(struct script *script, struct action action);

/* Exits if @text is malformed. Returns whether @algo supports all of the operations. */
bool scenario_parse(struct scenario *scenario, const struct conset_algo *algo, const char *text);
void scenario_print(FILE *out, const struct scenario *scenario);

#endif
