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
			script_add(setup, op, key_at(order ? i : range - 1 - i, range));
	for (unsigned int i = first; order == 2 && i < setup->count; i++) {
		struct action *const other = &setup->at[between(random, first, i)];
		const struct action action = setup->at[i];

		setup->at[i] = *other;
		*other = action;
	}
	if (random_below(random, 3))
		script_add(setup, OP_UPKEEP, 0);
}

/* Draws a random operation. On average, @adds out of eight updates are adds. */
static enum op draw_op(const struct conset_algo *algo, unsigned int adds, u64 *random)
{
	static const enum op lookups[] = {
		OP_CONTAINS, OP_CONTAINS_MANY, OP_NEXT, OP_NEXT, OP_SCAN
	};
	enum op op;

	if (!random_below(random, 3)) {
		op = lookups[random_below(random, ARRAY_SIZE(lookups))];
		return algo_supports(algo, op) ? op : OP_CONTAINS;
	}
	if (random_below(random, 8) < adds)
		return OP_ADD;
	return algo->remove_between && random_below(random, 2) ? OP_REMOVE_GE : OP_REMOVE;
}

static void add_calls(struct script *script, const struct conset_algo *algo, struct span span,
		      unsigned int adds, u64 *random)
{
	for (unsigned int left = between(random, 1, MAX_CALLS); left; left--) {
		const enum op op = draw_op(algo, adds, random);
		const unsigned int rank = span.first + random_below(random, span.width);

		script_add(script, op, op == OP_SCAN ? between(random, 1, 1 + span.range / 4) :
						       key_at(rank, span.range));
		while (op == OP_CONTAINS_MANY && script->count < MAX_CALLS &&
		       random_below(random, 4))
			script_add(script, op, key_at(span.first + random_below(random, span.width),
						      span.range));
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
		add_calls(&scenario->callers[i], algo, span, adds, random);
}
