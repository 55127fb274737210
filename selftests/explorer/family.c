// SPDX-License-Identifier: GPL-2.0
#include "execution.h"
#include "explore.h"
#include "family.h"

#define SMALL_KEYS "0 20 max"

/* A prime above any family's size, so that its multiples visit every member once. */
#define STRIDE 2654435761U

struct family {
	const struct family_params *params;
	struct scenario base;
	struct script keys;
	struct script alphabet;		/* the calls that a thread may make */
	u64 size;			/* including the members that are skipped */
};

/*
 * A map leaves three operations to its set and to the random scenarios. They differ from store,
 * next and remove_ge only in the keys that they take, and not in how they treat values.
 */
static bool is_in_alphabet(const struct conset_algo *algo, enum op op)
{
	return algo_supports(algo, op) &&
	       !(is_map(algo) && (op == OP_ADD || op == OP_PREV || op == OP_REMOVE_BETWEEN));
}

/* A letter for each key. A bounded pop has one for each range from a key to the next. */
static void add_letters(struct family *family, enum op op)
{
	const struct script *keys = &family->keys;

	for (unsigned int i = 0; i + (op == OP_REMOVE_BETWEEN) < keys->count; i++) {
		struct action letter = action_on(op, keys->at[i].key);

		if (op == OP_REMOVE_BETWEEN)
			letter.to = keys->at[i + 1].key;
		if (op != OP_REMOVE_BETWEEN || letter.to != U64_MAX)
			script_add(&family->alphabet, letter);
	}
}

static void init_family(struct family *family, const struct conset_algo *algo,
			const struct transition *transition, const struct family_params *params)
{
	*family = (struct family){ .params = params };
	scenario_parse(&family->base, algo, transition ? transition->keys : SMALL_KEYS);
	family->keys = family->base.setup;
	scenario_parse(&family->base, algo, transition ? transition->scenario : ":");

	for (enum op op = OP_ADD; op < OP_SCAN; op++)
		if (is_in_alphabet(algo, op))
			add_letters(family, op);
	/* Pages are small enough to end inside the set, yet a large set needs only a few. */
	script_add(&family->alphabet, action_on(OP_SCAN, 1 + family->base.setup.count / 4));
	if (algo->contains_many)
		script_add(&family->alphabet, action_on(OP_CONTAINS_MANY, 0));

	family->size = transition ? 1 : BIT(family->keys.count);
	for (unsigned int thread = 0; thread < MAX_FAMILY_THREADS; thread++)
		for (unsigned int i = 0; i < params->calls[thread]; i++)
			family->size *= family->alphabet.count;
}

static void copy_script(struct script *to, const struct script *from)
{
	to->count = 0;
	for (unsigned int i = 0; i < from->count; i++)
		script_add(to, from->at[i]);
}

/* A batch looks up all the keys. */
static void add_letter(struct script *script, const struct family *family, struct action letter)
{
	if (letter.op != OP_CONTAINS_MANY)
		script_add(script, letter);
	for (unsigned int i = 0; letter.op == OP_CONTAINS_MANY && i < family->keys.count; i++)
		script_add(script, action_on(letter.op, family->keys.at[i].key));
}

/* Returns false if the member is just another member with its threads reordered. */
static bool build_member(const struct family *family, u64 index, struct scenario *scenario)
{
	const unsigned int *calls = family->params->calls;
	u64 previous = 0;

	scenario->nr_callers = 0;
	for (unsigned int thread = 0; thread < MAX_FAMILY_THREADS; thread++) {
		struct script *const script = &scenario->callers[scenario->nr_callers];
		u64 choice = 0;

		copy_script(script, &family->base.callers[thread]);
		for (unsigned int i = 0; i < calls[thread]; i++, index /= family->alphabet.count) {
			const u64 letter = index % family->alphabet.count;

			add_letter(script, family, family->alphabet.at[letter]);
			choice = choice * family->alphabet.count + letter;
		}
		if (thread && calls[thread] == calls[thread - 1] && choice < previous)
			return false;
		previous = choice;
		scenario->nr_callers += script->count > 0;
	}

	copy_script(&scenario->setup, &family->base.setup);
	for (unsigned int i = 0; index; i++, index /= 2)
		if (index % 2)
			script_add(&scenario->setup, action_on(OP_ADD, family->keys.at[i].key));
	return true;
}

static bool is_initially_present(const struct scenario *scenario, u64 key)
{
	for (unsigned int i = scenario->setup.count; i--;)
		if (scenario->setup.at[i].key == key && scenario->setup.at[i].op != OP_UPKEEP)
			return scenario->setup.at[i].op == OP_ADD;
	return false;
}

static bool may_undo(struct action other, struct action update)
{
	if (op_pops(other.op))
		return update.op == OP_ADD && other.key <= update.key && update.key <= other.to;
	return other.key == update.key &&
	       (update.op == OP_ADD ? op_removes(other.op) : op_adds(other.op));
}

/*
 * An add of a key that is always present, or a remove of an absent one, is only a lookup. So is
 * a call that expects the setup's value of a key that the setup lacks.
 */
static bool is_noop_update(const struct scenario *scenario, struct action action)
{
	const bool is_present = is_initially_present(scenario, action.key);

	if (op_compares(action.op))
		return !is_present;
	if (action.op != (is_present ? OP_ADD : OP_REMOVE))
		return false;
	for (unsigned int thread = 0; thread < scenario->nr_callers; thread++) {
		for (unsigned int i = 0; i < scenario->callers[thread].count; i++) {
			if (may_undo(scenario->callers[thread].at[i], action))
				return false;
		}
	}
	return true;
}

/*
 * A scenario of more than two calls is run only if no update is a no-op and at most one
 * thread is read-only.
 */
static bool is_worth_a_run(const struct scenario *scenario)
{
	unsigned int nr_calls = 0, nr_readers = 0;
	bool has_noop = false;

	for (unsigned int thread = 0; thread < scenario->nr_callers; thread++) {
		const struct script *script = &scenario->callers[thread];
		bool updates = false;

		for (unsigned int i = 0; i < script->count; i++, nr_calls++) {
			updates |= op_is_update(script->at[i].op);
			has_noop |= is_noop_update(scenario, script->at[i]);
		}
		nr_readers += !updates;
	}
	return nr_calls <= 2 || (!has_noop && nr_readers <= 1);
}

u64 family_explore(const struct conset_algo *algo, const struct transition *transition,
		   const struct family_params *params, u64 max_work)
{
	static struct scenario scenario;
	static struct family family;
	u64 nr_members = 0;

	init_family(&family, algo, transition, params);
	scenario.algo = algo;
	for (u64 i = 1; i <= family.size; i++) {
		if (!build_member(&family, i * STRIDE % family.size, &scenario) ||
		    !is_worth_a_run(&scenario))
			continue;
		nr_members++;
		if (tally.work < max_work)
			explore_all(&scenario, params->max_preemptions);
	}
	return nr_members;
}
