// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/lines.h"
#include "common/number.h"
#include "common/quote.h"
#include "scenario.h"

static const char *const op_names[] = {
	[OP_ADD] = "add",
	[OP_REMOVE] = "remove",
	[OP_CONTAINS] = "contains",
	[OP_NEXT] = "next",
	[OP_REMOVE_GE] = "remove_ge",
	[OP_SCAN] = "scan",
	[OP_CONTAINS_MANY] = "contains_many",
	[OP_WARM] = "warm",
	[OP_UPKEEP] = "upkeep",
	[OP_ADD_ATOMIC] = "add_atomic",
	[OP_ADD_NOFAIL] = "add_nofail",
	[OP_TAKE] = "take",
	[OP_STAGE] = "stage",
	[OP_SIGNAL] = "signal",
	[OP_EXPIRE] = "expire",
	[OP_POLL] = "poll",
	[OP_POLL_READ_ONLY] = "poll_read_only",
	[OP_HANG_UP] = "hang_up",
	[OP_REPLACE] = "replace",
};

static const struct setting {
	const char *name;
	size_t offset;
	enum program only_for;
} settings[] = {
	{ "seed", offsetof(struct scenario, seed), PROGRAM_ALGOS },
	{ "failing", offsetof(struct scenario, failing) },
	{ "link", offsetof(struct scenario, link), PROGRAM_ALGOS },
	{ "holding", offsetof(struct scenario, holding) },
	{ "pauses", offsetof(struct scenario, pauses), PROGRAM_ALGOS },
	{ "quiet", offsetof(struct scenario, quiet), PROGRAM_ALGOS },
	{ "jammed", offsetof(struct scenario, jammed), PROGRAM_ALGOS },
	{ "capacity", offsetof(struct scenario, capacity), PROGRAM_CORE },
	{ "staging", offsetof(struct scenario, staging), PROGRAM_CORE },
	{ "backlog", offsetof(struct scenario, backlog), PROGRAM_CORE },
	{ "slow_rcu", offsetof(struct scenario, slow_rcu), PROGRAM_CORE },
	{ "starved", offsetof(struct scenario, starved), PROGRAM_CORE },
	{ "cached", offsetof(struct scenario, cached), PROGRAM_CORE },
};

const u64 secrets_in_order[] = { 1, 1, BIT_ULL(58) + 1 };

static u64 *setting_in(const struct scenario *scenario, const struct setting *setting)
{
	return (u64 *)((char *)scenario + setting->offset);
}

const char *op_name(enum op op)
{
	return op_names[op];
}

bool algo_supports(const struct conset_algo *algo, enum op op)
{
	return (op != OP_NEXT || algo->next) && (op != OP_WARM || algo->warm) &&
	       (op != OP_CONTAINS_MANY || algo->contains_many || this_program == PROGRAM_CORE) &&
	       ((op != OP_REMOVE_GE && op != OP_TAKE) || algo->remove_between);
}

void script_add(struct script *script, enum op op, u64 key)
{
	if (script->count == MAX_SCRIPT)
		die("a thread may make %d calls at most", MAX_SCRIPT);
	script->at[script->count++] = (struct action){ op, key };
}

static u64 parse_number(const char *word)
{
	u64 number = U64_MAX;

	if (!word)
		die("the scenario ends where a number should follow");
	if (strcmp(word, "max") != 0 && parse_u64(word, &number))
		die("'%s' in the scenario is neither an operation nor a number", QUOTED(word));
	return number;
}

static bool parse_op(const char *word, enum op *op)
{
	for (enum op candidate = OP_ADD; candidate < NR_OPS; candidate++) {
		if (!strcmp(word, op_name(candidate))) {
			*op = candidate;
			return true;
		}
	}
	return false;
}

static bool parse_setting(struct scenario *scenario, const char *word, char **rest)
{
	for (size_t i = 0; i < ARRAY_SIZE(settings); i++) {
		if (strcmp(word, settings[i].name) != 0)
			continue;
		if (settings[i].only_for && settings[i].only_for != this_program)
			die("'%s' is not for %s%s", word, algo_prefix(), scenario->algo->name);
		*setting_in(scenario, &settings[i]) = parse_number(next_word(rest));
		return true;
	}
	return false;
}

bool scenario_parse(struct scenario *scenario, const struct conset_algo *algo, const char *text)
{
	char *const copy = memcpy(xcalloc(strlen(text) + 1, 1), text, strlen(text));
	struct script *script = &scenario->setup;
	bool supported = true;
	enum op op = OP_ADD;
	char *rest = copy;

	*scenario = (struct scenario){ .algo = algo };
	for (const char *word = next_word(&rest); word; word = next_word(&rest)) {
		const enum op previous = op;

		if (!scenario->nr_callers && parse_setting(scenario, word, &rest))
			continue;
		if (!strcmp(word, scenario->nr_callers ? "|" : ":")) {
			if (scenario->nr_callers == MAX_CALLERS)
				die("a scenario may have %d threads at most", MAX_CALLERS);
			script = &scenario->callers[scenario->nr_callers++];
		} else if (!parse_op(word, &op)) {
			script_add(script, op, parse_number(word));
			supported &= algo_supports(algo, op);
		} else if (op == OP_UPKEEP && scenario->nr_callers) {
			die("'upkeep' belongs before the colon");
		} else if (!op_has_number(op)) {
			script_add(script, op, 0);
			op = previous;
		}
	}
	free(copy);
	return supported;
}

static void print_script(FILE *out, const struct script *script)
{
	for (unsigned int i = 0; i < script->count; i++) {
		const struct action *action = &script->at[i];

		if (!i || action->op != action[-1].op || !op_has_number(action->op))
			fprintf(out, "%s ", op_name(action->op));
		if (action->key == U64_MAX)
			fputs("max ", out);
		else if (op_has_number(action->op))
			fprintf(out, "%" PRIu64 " ", action->key);
	}
}

void scenario_print(FILE *out, const struct scenario *scenario)
{
	for (const struct setting *at = settings; at < settings + ARRAY_SIZE(settings); at++)
		if (*setting_in(scenario, at))
			fprintf(out, "%s %" PRIu64 " ", at->name, *setting_in(scenario, at));
	print_script(out, &scenario->setup);
	for (unsigned int i = 0; i < scenario->nr_callers; i++) {
		fputs(i ? "| " : ": ", out);
		print_script(out, &scenario->callers[i]);
	}
}
