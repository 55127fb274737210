// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "common/number.h"
#include "history.h"

enum field { THREAD, START, END, OP, KEY, RESULT, NR_FIELDS };

static const char *const op_names[] = {
	[CALL_ADD] = "add",
	[CALL_REMOVE] = "remove",
	[CALL_CONTAINS] = "contains",
	[CALL_NEXT] = "next",
	[CALL_REMOVE_GE] = "remove_ge",
};

/* Each parser returns NULL, or what is wrong with the field. */
static const char *parse_thread(const char *text, struct call *call)
{
	uint64_t thread = 0;
	const char *const cause = parse_u64(text, &thread);

	call->thread = thread;
	return thread > UINT32_MAX ? "the number is past 2^32-1" : cause;
}

static const char *parse_start(const char *text, struct call *call)
{
	return parse_u64(text, &call->start);
}

static const char *parse_end(const char *text, struct call *call)
{
	const char *cause;

	call->end = UINT64_MAX;
	call->pending = !strcmp(text, "-");
	cause = call->pending ? NULL : parse_u64(text, &call->end);
	return call->end < call->start ? "the call ends before it starts" : cause;
}

static const char *parse_op(const char *text, struct call *call)
{
	for (call->op = 0; call->op < ARRAY_SIZE(op_names); call->op++)
		if (!strcasecmp(text, op_names[call->op]))
			return NULL;
	return "not add, remove, contains, next or remove_ge";
}

static const char *parse_argument(const char *text, struct call *call)
{
	return parse_key(text, &call->key);
}

static const char *parse_result(const char *text, struct call *call)
{
	call->result = true;
	if (call->pending != !strcmp(text, "-"))
		return "a call that never returned has - as both its END and its RESULT";
	if (call->pending)
		return NULL;
	if (call_is_ordered(call)) {
		call->result = strcasecmp(text, "none") != 0;
		return call->result && parse_key(text, &call->found) ? "not a key or none" : NULL;
	}
	call->result = !strcasecmp(text, "true");
	return call->result || !strcasecmp(text, "false") ? NULL : "not true or false";
}

static const struct {
	const char *name;
	const char *(*parse)(const char *text, struct call *call);
} fields[NR_FIELDS] = {
	[THREAD] = { "THREAD", parse_thread },
	[START] = { "START", parse_start },
	[END] = { "END", parse_end },
	[OP] = { "OP", parse_op },
	[KEY] = { "KEY", parse_argument },
	[RESULT] = { "RESULT", parse_result },
};

static bool parse_line(struct lines *lines, char *word, char *rest, struct call *call)
{
	for (int i = 0; i < NR_FIELDS; i++, word = next_word(&rest)) {
		const char *const cause = word ? fields[i].parse(word, call) :
			"missing; a line is THREAD START END OP KEY RESULT";
		char message[128];

		if (cause) {
			snprintf(message, sizeof(message), "%s: %s", fields[i].name, cause);
			return lines_fail(lines, word, message);
		}
	}
	return !word || lines_fail(lines, word, "text after RESULT; a comment starts with #");
}

bool history_read(struct lines *lines, struct calls *calls)
{
	char *line;

	while ((line = lines_next(lines))) {
		char *const first = next_word(&line);
		struct call call = { 0 };

		if (!first)
			continue;
		if (!parse_line(lines, first, line, &call))
			return false;
		calls_add(calls, &call);
	}
	calls_sort(calls);
	return !lines_error(lines);
}

const char *history_op_name(const struct call *call)
{
	return op_names[call->op];
}

const char *history_result(char text[static RESULT_SIZE], const struct call *call)
{
	if (call->pending)
		return "-";
	if (!call_is_ordered(call))
		return call->result ? "true" : "false";
	if (!call->result)
		return "none";
	snprintf(text, RESULT_SIZE, "%" PRIu64, call->found);
	return text;
}

int history_describe(char text[static DESCRIPTION_SIZE], const struct call *call)
{
	char result[RESULT_SIZE];

	return snprintf(text, DESCRIPTION_SIZE, "%s %" PRIu64 " %s", history_op_name(call),
			call->key, history_result(result, call));
}

void history_write(FILE *out, const struct call *call)
{
	char text[DESCRIPTION_SIZE];

	history_describe(text, call);
	if (call->pending)
		fprintf(out, "%" PRIu32 " %" PRIu64 " - %s", call->thread, call->start, text);
	else
		fprintf(out, "%" PRIu32 " %" PRIu64 " %" PRIu64 " %s", call->thread, call->start,
			call->end, text);
}
