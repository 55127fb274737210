/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A scenario: setup calls, and then the calls of each thread. As text:
 *
 *	add 20 30 : next 10 | add 15 remove 20
 *
 * Each number is a call of the operation before it, and "max" is the largest key.
 * "scan N" dumps the set in pages of N keys. Before the colon there may also be:
 *
 *	upkeep		runs the upkeep now, if it is due. Upkeep that is still due at the
 *			colon, or becomes due later, runs as one more thread.
 *	seed N		seeds the hash multipliers and the failures. Without a seed, hash
 *			spreads the keys 0 to 63 over its buckets in order.
 *	failing N	one allocation in N fails
 *	link N		what the first word of a retired node becomes; 0 by default
 */
#ifndef EXPLORER_SCENARIO_H
#define EXPLORER_SCENARIO_H

#include <stdio.h>

#include "algo/registry.h"
#include "check/call.h"

#define MAX_CALLERS	6
#define MAX_SCRIPT	128

enum op {
	OP_ADD = CALL_ADD,
	OP_REMOVE = CALL_REMOVE,
	OP_CONTAINS = CALL_CONTAINS,
	OP_NEXT = CALL_NEXT,
	OP_REMOVE_GE = CALL_REMOVE_GE,
	OP_SCAN,
	OP_UPKEEP,
};

struct action {
	enum op op;
	u64 key;	/* for a scan, the room in a page */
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
	struct script setup;
	unsigned int nr_callers;
	struct script callers[MAX_CALLERS];
};

static inline bool op_is_update(enum op op)
{
	return op == OP_ADD || op == OP_REMOVE || op == OP_REMOVE_GE;
}

const char *op_name(enum op op);
bool algo_supports(const struct conset_algo *algo, enum op op);
void script_add(struct script *script, enum op op, u64 key);

/* Exits if @text is malformed. Returns whether @algo supports all of the operations. */
bool scenario_parse(struct scenario *scenario, const struct conset_algo *algo, const char *text);
void scenario_print(FILE *out, const struct scenario *scenario);

#endif
