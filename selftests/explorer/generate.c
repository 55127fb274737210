// SPDX-License-Identifier: GPL-2.0
#include <linux/kernel.h>

#include "common/random.h"
#include "generate.h"

#define MAX_LIST_RANGE	8
/* Enough for a tree of four levels, and for the setup to fit in a script. */
#define MAX_WIDE_RANGE	62
#define MAX_CALLS	8

/*
 * The calls use @width consecutive ranks, starting at @first. A key equals its rank, except
 * that the last rank of @range stands for U64_MAX.
 */
struct span {
	unsigned int range;
	unsigned int first, width;
};

static unsigned int between(u64 *random, unsigned int least, unsigned int most)
{
	return least + random_below(random, most - least + 1);
}

static u64 key_at(unsigned int rank, unsigned int range)
{
	return rank == range - 1 ? U64_MAX : rank;
}

/* Appends @op on a random subset of the keys, in ascending, descending or shuffled order. */
static void add_sweep(struct script *setup, enum op op, unsigned int range, u64 *random)
{
	const unsigned int first = setup->count, order = between(random, 0, 2);
	const unsigned int eighths = op == OP_ADD ? between(random, 3, 8) : between(random, 0, 7);

	for (unsigned int i = 0; i < range; i++)
		if (random_below(random, 8) < eighths)
			script_add(setup, action_on(op, key_at(order ? i : range - 1 - i, range)));
	for (unsigned int i = first; order == 2 && i < setup->count; i++) {
		struct action *const other = &setup->at[between(random, first, i)];
		const struct action action = setup->at[i];

		setup->at[i] = *other;
		*other = action;
	}
	if (random_below(random, 3))
		script_add(setup, action_on(OP_UPKEEP, 0));
}

/* Returns @other half of the time, if the algorithm has it. */
static enum op either(const struct conset_algo *algo, enum op op, enum op other, u64 *random)
{
	return algo_supports(algo, other) && random_below(random, 2) ? other : op;
}

/* Draws a random operation. On average, @adds out of eight adds and removals are adds. */
static enum op draw_op(const struct conset_algo *algo, unsigned int adds, u64 *random)
{
	static const enum op lookups[] = {
		OP_CONTAINS, OP_CONTAINS_MANY, OP_NEXT, OP_NEXT, OP_SCAN
	};
	enum op op;

	if (!random_below(random, 3)) {
		op = lookups[random_below(random, ARRAY_SIZE(lookups))];
		if (!algo_supports(algo, op))
			return OP_CONTAINS;
		return op == OP_NEXT ? either(algo, op, OP_PREV, random) : op;
	}
	if (is_map(algo) && !random_below(random, 5))
		return OP_CMPXCHG;
	if (random_below(random, 8) < adds)
		return either(algo, OP_ADD, OP_STORE, random);
	if (either(algo, OP_REMOVE, OP_REMOVE_GE, random) == OP_REMOVE)
		return either(algo, OP_REMOVE, OP_ERASE_IF_EQUAL, random);
	return either(algo, OP_REMOVE_GE, OP_REMOVE_BETWEEN, random);
}

static u64 draw_key(struct span span, u64 *random)
{
	return key_at(span.first + random_below(random, span.width), span.range);
}

/* Draws the value that the setup, or one of the calls so far, would give @action's key. */
static u64 draw_expected(const struct scenario *scenario, struct action action, u64 *random)
{
	for (unsigned int thread = 0; thread < scenario->nr_callers; thread++) {
		const struct script *script = &scenario->callers[thread];

		for (unsigned int i = 0; i < script->count; i++)
			if (op_stores(script->at[i].op) && script->at[i].key == action.key &&
			    random_below(random, 2))
				return value_for(thread, i, action.key);
	}
	return action.expected;
}

static void add_calls(struct scenario *scenario, struct script *script, struct span span,
		      unsigned int adds, u64 *random)
{
	for (unsigned int left = between(random, 1, MAX_CALLS); left; left--) {
		const enum op op = draw_op(scenario->algo, adds, random);
		struct action action = action_on(op, draw_key(span, random));

		if (op == OP_SCAN)
			action.key = between(random, 1, 1 + span.range / 4);
		else if (op == OP_REMOVE_BETWEEN)
			action.to = draw_key(span, random);
		else if (op_compares(op))
			action.expected = draw_expected(scenario, action, random);
		script_add(script, action);
		while (op == OP_CONTAINS_MANY && script->count < MAX_CALLS &&
		       random_below(random, 4))
			script_add(script, action_on(op, draw_key(span, random)));
	}
}

void generate_scenario(struct scenario *scenario, const struct conset_algo *algo, bool failing,
		       u64 *random)
{
	const bool is_list = !algo->scales;
	const unsigned int adds = between(random, 1, 7);
	struct span span;

	/* Concentrate the calls on part of the set, so that they conflict. */
	span.range = between(random, 2, between(random, 4, is_list ? MAX_LIST_RANGE :
								     MAX_WIDE_RANGE));
	span.width = between(random, 2, span.range);
	span.first = between(random, 0, span.range - span.width);

	*scenario = (struct scenario){ .algo = algo };
	scenario->seed = between(random, 1, 999999);
	scenario->failing = failing ? between(random, 2, 12) : 0;
	add_sweep(&scenario->setup, OP_ADD, span.range, random);
	add_sweep(&scenario->setup, OP_REMOVE, span.range, random);
	scenario->nr_callers = between(random, 2, MAX_CALLERS);
	for (unsigned int i = 0; i < scenario->nr_callers; i++)
		add_calls(scenario, &scenario->callers[i], span, adds, random);
}
