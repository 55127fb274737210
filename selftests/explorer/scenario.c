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
	[OP_UPKEEP] = "upkeep",
};

const char *op_name(enum op op)
{
	return op_names[op];
}

bool algo_supports(const struct conset_algo *algo, enum op op)
{
	return (op != OP_NEXT || algo->next) && (op != OP_REMOVE_GE || algo->remove_ge);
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
	for (enum op candidate = OP_ADD; candidate <= OP_SCAN; candidate++) {
		if (!strcmp(word, op_name(candidate))) {
			*op = candidate;
			return true;
		}
	}
	return false;
}

static bool parse_setting(struct scenario *scenario, const char *word, char **rest)
{
	if (!strcmp(word, "seed"))
		scenario->seed = parse_number(next_word(rest));
	else if (!strcmp(word, "failing"))
		scenario->failing = parse_number(next_word(rest));
	else if (!strcmp(word, "link"))
		scenario->link = parse_number(next_word(rest));
	else if (!strcmp(word, op_name(OP_UPKEEP)))
		script_add(&scenario->setup, OP_UPKEEP, 0);
	else
		return false;
	return true;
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
		if (!scenario->nr_callers && parse_setting(scenario, word, &rest))
			continue;
		if (!strcmp(word, scenario->nr_callers ? "|" : ":")) {
			if (scenario->nr_callers == MAX_CALLERS)
				die("a scenario may have %d threads at most", MAX_CALLERS);
			script = &scenario->callers[scenario->nr_callers++];
		} else if (!parse_op(word, &op)) {
			script_add(script, op, parse_number(word));
			supported &= algo_supports(algo, op);
		}
	}
	free(copy);
	return supported;
}

static void print_script(FILE *out, const struct script *script)
{
	for (unsigned int i = 0; i < script->count; i++) {
		const struct action *action = &script->at[i];

		if (!i || action->op != action[-1].op)
			fprintf(out, "%s ", op_name(action->op));
		if (action->key == U64_MAX)
			fputs("max ", out);
		else if (action->op != OP_UPKEEP)
			fprintf(out, "%" PRIu64 " ", action->key);
	}
}

void scenario_print(FILE *out, const struct scenario *scenario)
{
	if (scenario->seed)
		fprintf(out, "seed %" PRIu64 " ", scenario->seed);
	if (scenario->failing)
		fprintf(out, "failing %" PRIu64 " ", scenario->failing);
	if (scenario->link)
		fprintf(out, "link %" PRIu64 " ", scenario->link);
	print_script(out, &scenario->setup);
	for (unsigned int i = 0; i < scenario->nr_callers; i++) {
		fputs(i ? "| " : ": ", out);
		print_script(out, &scenario->callers[i]);
	}
}
