// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "common/lines.h"
#include "common/number.h"
#include "common/quote.h"
#include "scenario.h"
#include "scheduler.h"

static const char *const op_names[] = {
	[OP_ADD] = "add",
	[OP_REMOVE] = "remove",
	[OP_CONTAINS] = "contains",
	[OP_NEXT] = "next",
	[OP_PREV] = "prev",
	[OP_REMOVE_GE] = "remove_ge",
	[OP_REMOVE_BETWEEN] = "remove_between",
	[OP_STORE] = "store",
	[OP_CMPXCHG] = "cmpxchg",
	[OP_ERASE_IF_EQUAL] = "erase_if_equal",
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
	[OP_TTL] = "ttl",
	[OP_TICK] = "tick",
	[OP_POLL] = "poll",
	[OP_POLL_READ_ONLY] = "poll_read_only",
	[OP_HANG_UP] = "hang_up",
	[OP_REPLACE] = "replace",
	[OP_DUMP] = "dump",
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
	{ "ipv6", offsetof(struct scenario, ipv6), PROGRAM_CORE },
	{ "roomy", offsetof(struct scenario, roomy), PROGRAM_CORE },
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

const char *algo_name(const struct conset_algo *algo)
{
	static char name[64];

	snprintf(name, sizeof(name), "%s%s%s%s", this_program == PROGRAM_CORE ? "core:" : "",
		 algo->name, is_map(algo) ? "-map" : is_ip(algo) ? "-ip" : "",
		 expires(algo) ? "-expiring" : "");
	return name;
}

static bool may_take_range(enum op op)
{
	return op == OP_ADD || op == OP_REMOVE || op == OP_CONTAINS;
}

bool algo_supports(const struct conset_algo *algo, enum op op)
{
	if (op == OP_TTL || op == OP_TICK)
		return expires(algo);
	if (has_points(algo))
		return may_take_range(op) || op == OP_DUMP;
	switch (op) {
	case OP_DUMP:
		return false;
	case OP_NEXT:
		return algo->next;
	case OP_PREV:
		return algo->prev;
	case OP_WARM:
		return algo->warm || this_program == PROGRAM_CORE;
	case OP_CONTAINS_MANY:
		return algo->contains_many || this_program == PROGRAM_CORE;
	case OP_STORE:
	case OP_CMPXCHG:
	case OP_ERASE_IF_EQUAL:
		return is_map(algo);
	default:
		return !op_pops(op) || algo->remove_between;
	}
}

u64 value_for(unsigned int thread, unsigned int index, u64 key)
{
	static_assert(MAIN_THREAD == 7, "scenario.h gives the setup's values");
	return 1000ULL * (thread + 1) + (thread == MAIN_THREAD ? key : index);
}

struct action action_on(enum op op, u64 key)
{
	return (struct action){ op, key, { op_compares(op) ? value_for(MAIN_THREAD, 0, key) :
							     U64_MAX } };
}

struct conset_change action_change(struct action action)
{
	struct conset_change change = { CONSET_IF_PRESENT, action.expected, action.value };

	if (op_compares(action.op))
		change.condition = CONSET_IF_EQUAL;
	else if (op_adds(action.op))
		change.condition = action.op == OP_STORE ? CONSET_ALWAYS : CONSET_IF_ABSENT;
	return change;
}

const char *action_numbers(struct action action)
{
	static char text[48];
	int length = 0;

	text[0] = '\0';
	if (action.key == U64_MAX)
		length = snprintf(text, sizeof(text), "max");
	else if (op_has_number(action.op))
		length = snprintf(text, sizeof(text), "%" PRIu64, action.key);
	if (action.to != action_on(action.op, action.key).to)
		snprintf(text + length, sizeof(text) - length, ",%" PRIu64, action.to);
	return text;
}

void script_add(struct script *script, struct action action)
{
	if (script->count == MAX_SCRIPT)
		die("a thread may make %d calls at most", MAX_SCRIPT);
	script->at[script->count++] = action;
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

static struct action parse_action(enum op op, char *word)
{
	struct action action = action_on(op, parse_number(strsep(&word, ",")));

	if (!word)
		return action;
	if (op != OP_REMOVE_BETWEEN && op != OP_TAKE && op != OP_SCAN && !op_compares(op) &&
	    !may_take_range(op))
		die("'%s' takes no second number", op_name(op));
	action.to = parse_number(word);
	return action;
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
			die("'%s' is not for %s", word, algo_name(scenario->algo));
		*setting_in(scenario, &settings[i]) = parse_number(next_word(rest));
		return true;
	}
	return false;
}

static bool supports_action(const struct conset_algo *algo, struct action action)
{
	if (action.to != U64_MAX && action.op == OP_SCAN && !algo->next)
		return false;
	if (action.to != U64_MAX && may_take_range(action.op) && !is_ip(algo))
		return false;
	return algo_supports(algo, action.op);
}

bool scenario_parse(struct scenario *scenario, const struct conset_algo *algo, const char *text)
{
	char *const copy = memcpy(xcalloc(strlen(text) + 1, 1), text, strlen(text));
	struct script *script = &scenario->setup;
	bool supported = true;
	enum op op = OP_ADD;
	char *rest = copy;

	*scenario = (struct scenario){ .algo = algo };
	for (char *word = next_word(&rest); word; word = next_word(&rest)) {
		const enum op previous = op;

		if (!scenario->nr_callers && parse_setting(scenario, word, &rest))
			continue;
		if (!strcmp(word, scenario->nr_callers ? "|" : ":")) {
			if (scenario->nr_callers == MAX_CALLERS)
				die("a scenario may have %d threads at most", MAX_CALLERS);
			script = &scenario->callers[scenario->nr_callers++];
		} else if (!parse_op(word, &op)) {
			const struct action action = parse_action(op, word);

			script_add(script, action);
			supported &= supports_action(algo, action);
		} else if (op == OP_UPKEEP && scenario->nr_callers) {
			die("'upkeep' belongs before the colon");
		} else if (!op_has_number(op)) {
			script_add(script, action_on(op, 0));
			supported &= algo_supports(algo, op);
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
		if (op_has_number(action->op))
			fprintf(out, "%s ", action_numbers(*action));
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
