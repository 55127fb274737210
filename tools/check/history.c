// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "common/number.h"
#include "history.h"
#include "table.h"

#define CAUSE_SIZE 144
#define MESSAGE_SIZE (CAUSE_SIZE + 16)

enum field { THREAD, START, END, OP, KEY, TO, EXPECTED, VALUE, RESULT, NR_FIELDS };

static const char *const op_names[NR_CALL_OPS] = {
	[CALL_ADD] = "add",
	[CALL_REMOVE] = "remove",
	[CALL_CONTAINS] = "contains",
	[CALL_NEXT] = "next",
	[CALL_REMOVE_GE] = "remove_ge",
	[CALL_REMOVE_BETWEEN] = "remove_between",
	[CALL_PREV] = "prev",
	[CALL_LOOKUP] = "lookup",
	[CALL_INSERT] = "insert",
	[CALL_STORE] = "store",
	[CALL_CMPXCHG] = "cmpxchg",
	[CALL_ERASE] = "erase",
	[CALL_ERASE_IF_EQUAL] = "erase_if_equal",
};

/* The forms of a line: the words that it starts with, and the fields that follow them. */
struct form {
	const char *event, *prefix;
	enum field first, last;
};

static const struct form whole_call = { NULL, "THREAD", START, RESULT };
static const struct form invocation = { "invokes", "THREAD invokes", OP, VALUE };
static const struct form response = { "returns", "THREAD returns", RESULT, RESULT };

/* A thread's call that has been invoked, and has not returned. */
struct open_call {
	struct entry thread;
	size_t index;
};

struct reader {
	struct lines *lines;
	struct calls *calls;
	struct table open_calls;
	bool has_events;
	unsigned long first_line[2];	/* with a call on a set [0] and on a map [1]; or 0 */
	unsigned long ordered_line;	/* the last with an ordered call, or 0 */
	unsigned long unknown_line;	/* the last with an unknown result, or 0 */
};

static bool has_field(const struct call *call, enum field field)
{
	if (field == TO)
		return call->op == CALL_REMOVE_BETWEEN;
	if (field == EXPECTED)
		return call_has_expected(call);
	return field != VALUE || call_has_value(call);
}

/* Each parser returns NULL, or what is wrong with the field. */
static const char *parse_thread(char *text, struct call *call)
{
	uint64_t thread = 0;
	const char *const cause = parse_u64(text, &thread);

	call->thread = thread;
	return thread > UINT32_MAX ? "the number is past 2^32-1" : cause;
}

static const char *parse_start(char *text, struct call *call)
{
	return parse_u64(text, &call->start);
}

static const char *parse_end(char *text, struct call *call)
{
	const char *cause;

	call->end = UINT64_MAX;
	call->pending = !strcmp(text, "-");
	cause = call->pending ? NULL : parse_u64(text, &call->end);
	return call->end < call->start ? "the call ends before it starts" : cause;
}

static const char *parse_op(char *text, struct call *call)
{
	for (call->op = 0; call->op < NR_CALL_OPS; call->op++) {
		call->map = call->op >= CALL_LOOKUP;
		if (!strcasecmp(text, op_names[call->op]))
			return NULL;
	}
	return "not add, remove, lookup or another known call (see: conset check --help)";
}

static const char *parse_argument(char *text, struct call *call)
{
	return parse_key(text, &call->key);
}

static const char *parse_to(char *text, struct call *call)
{
	return parse_key(text, &call->to);
}

static const char *parse_expected(char *text, struct call *call)
{
	return parse_u64(text, &call->expected);
}

static const char *parse_value(char *text, struct call *call)
{
	return parse_u64(text, &call->value);
}

/* KEY on a set, and KEY=VALUE on a map. */
static const char *parse_found(char *text, struct call *call)
{
	char *const equals = strchr(text, '=');
	bool valid;

	if (!equals)
		return parse_key(text, &call->found) ? "not a key or none, nor KEY=VALUE" : NULL;
	call->map = true;
	*equals = '\0';
	valid = !parse_key(text, &call->found) && !parse_u64(equals + 1, &call->found_value);
	*equals = '=';
	return valid ? NULL : "not KEY=VALUE, with two numbers below 2^64";
}

static const char *parse_result(char *text, struct call *call)
{
	call->result = true;
	if (call->pending != !strcmp(text, "-"))
		return "a call that never returned has - as both its END and its RESULT";
	if (call->pending)
		return NULL;
	if (!call->map && !call_is_ordered(call)) {
		call->unknown = call->op != CALL_CONTAINS && !strcasecmp(text, "unknown");
		call->result = call->unknown || !strcasecmp(text, "true");
		return call->result || !strcasecmp(text, "false") ? NULL : "not true or false";
	}
	call->result = strcasecmp(text, "none") != 0;
	if (!call->result)
		return NULL;
	if (call_is_ordered(call))
		return parse_found(text, call);
	return parse_u64(text, &call->found_value) ? "not the value that the call found, or none" :
						     NULL;
}

static const struct {
	const char *name;
	const char *(*parse)(char *text, struct call *call);
} fields[NR_FIELDS] = {
	[THREAD] = { "THREAD", parse_thread },
	[START] = { "START", parse_start },
	[END] = { "END", parse_end },
	[OP] = { "OP", parse_op },
	[KEY] = { "KEY", parse_argument },
	[TO] = { "TO", parse_to },
	[EXPECTED] = { "EXPECTED", parse_expected },
	[VALUE] = { "VALUE", parse_value },
	[RESULT] = { "RESULT", parse_result },
};

static bool fail_missing(struct lines *lines, const struct form *form, enum field missing,
			 const struct call *call)
{
	char message[MESSAGE_SIZE];
	int length = sprintf(message, "%s: missing; a line is %s", fields[missing].name,
			     form->prefix);

	for (enum field field = form->first; field <= form->last; field++)
		if (has_field(call, field))
			length += sprintf(message + length, " %s", fields[field].name);
	return lines_fail(lines, NULL, message);
}

/*
 * Called after each field. An ordered call could be on a set or on a map until its result has
 * a key, and any other call until its OP. Returns NULL, or how the field mixes the two.
 */
static const char *check_type(struct reader *reader, enum field field, const struct call *call,
			      char cause[static CAUSE_SIZE])
{
	static const char *const causes[2][2] = {
		{ "a call on a set", "not add, remove or contains but a call on a map" },
		{ "a key with no value, as from a set", "a key with a value, as from a map" },
	};
	const bool ordered = call_is_ordered(call);
	const unsigned long other_line = reader->first_line[!call->map];

	if (field != (ordered ? RESULT : OP) || !call_has_target(call))
		return NULL;
	if (!reader->first_line[call->map])
		reader->first_line[call->map] = lines_number(reader->lines);
	if (!other_line)
		return NULL;
	snprintf(cause, CAUSE_SIZE, "%s, while line %lu is on a %s; a history cannot mix the two",
		 causes[ordered][call->map], other_line, call->map ? "set" : "map");
	return cause;
}

/* Called after each field. Returns NULL, or why the history now has calls that no check takes. */
static const char *check_unknown(struct reader *reader, const struct call *call,
				 char cause[static CAUSE_SIZE])
{
	if (call_is_ordered(call))
		reader->ordered_line = lines_number(reader->lines);
	if (call->unknown)
		reader->unknown_line = lines_number(reader->lines);
	if (!reader->ordered_line || !reader->unknown_line)
		return NULL;
	snprintf(cause, CAUSE_SIZE,
		 "line %lu has an ordered call, and line %lu an unknown result; %s",
		 reader->ordered_line, reader->unknown_line, "a history cannot mix the two");
	return cause;
}

static bool parse_field(struct reader *reader, enum field field, char *word, struct call *call)
{
	char mixed[CAUSE_SIZE], message[MESSAGE_SIZE];
	const char *cause = fields[field].parse(word, call);

	if (!cause)
		cause = check_type(reader, field, call, mixed);
	if (!cause)
		cause = check_unknown(reader, call, mixed);
	if (!cause)
		return true;
	snprintf(message, sizeof(message), "%s: %s", fields[field].name, cause);
	return lines_fail(reader->lines, word, message);
}

static bool parse_fields(struct reader *reader, const struct form *form, char *word, char *rest,
			 struct call *call)
{
	for (enum field field = form->first; field <= form->last; field++) {
		if (!has_field(call, field))
			continue;
		if (!word)
			return fail_missing(reader->lines, form, field, call);
		if (!parse_field(reader, field, word, call))
			return false;
		word = next_word(&rest);
	}
	return !word || lines_fail(reader->lines, word, form->last == RESULT ?
				   "text after RESULT; a comment starts with #" :
				   "text after the call; its result goes in a line of its own");
}

/* These two return the event's call, or NULL after an error. Its time is its line's number. */
static struct call *start_call(struct reader *reader, uint32_t thread)
{
	struct open_call *open = table_find(&reader->open_calls, thread, 0);
	struct calls *const calls = reader->calls;
	const struct call pending = {
		.thread = thread, .start = lines_number(reader->lines), .end = UINT64_MAX,
		.pending = true, .result = true,
	};
	char cause[CAUSE_SIZE];

	if (open) {
		snprintf(cause, sizeof(cause), "the thread's call in line %" PRIu64 " %s",
			 calls->at[open->index].start, "has not returned");
		lines_fail(reader->lines, invocation.event, cause);
		return NULL;
	}
	open = table_add(&reader->open_calls, thread, 0, sizeof(*open));
	open->index = calls->count;
	calls_add(calls, &pending);
	return &calls->at[open->index];
}

static struct call *end_call(struct reader *reader, uint32_t thread)
{
	struct open_call *const open = table_find(&reader->open_calls, thread, 0);
	struct call *call;

	if (!open) {
		lines_fail(reader->lines, response.event, "the thread has no call to return from");
		return NULL;
	}
	call = &reader->calls->at[open->index];
	call->pending = false;
	call->end = lines_number(reader->lines);
	table_remove(&reader->open_calls, &open->thread);
	return call;
}

static const struct form *form_of(const char *second_word)
{
	if (second_word && !strcasecmp(second_word, invocation.event))
		return &invocation;
	return second_word && !strcasecmp(second_word, response.event) ? &response : &whole_call;
}

static bool parse_line(struct reader *reader, char *thread, char *rest)
{
	char *word = next_word(&rest);
	const struct form *const form = form_of(word);
	struct call whole = { 0 }, *call;

	if (!parse_field(reader, THREAD, thread, &whole))
		return false;
	if (word && reader->calls->count && reader->has_events != !!form->event)
		return lines_fail(reader->lines, word,
				  "a history cannot mix START and END with invokes and returns");
	reader->has_events = form->event;
	if (form->event) {
		call = form == &invocation ? start_call(reader, whole.thread) :
					     end_call(reader, whole.thread);
		word = next_word(&rest);
		return call && parse_fields(reader, form, word, rest, call);
	}
	if (!parse_fields(reader, form, word, rest, &whole))
		return false;
	calls_add(reader->calls, &whole);
	return true;
}

/* Its log, and its history as text, EDN or JSON. A tagged operation would pass for a comment. */
static bool is_from_jepsen(const char *line)
{
	static const char *const marks[] = { "jepsen", ":invoke", "\"invoke\"" };

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
		if (memmem(line, strcspn(line, "#"), marks[i], strlen(marks[i])))
			return true;
	}
	return strstr(line, "#jepsen.history.Op{");
}

static bool read_line(struct reader *reader, char *line)
{
	char *first;

	if (!reader->calls->count && is_from_jepsen(line))
		return lines_fail(reader->lines, NULL,
				  "this is a Jepsen log; convert it (see: conset check --help)");
	first = next_word(&line);
	return !first || parse_line(reader, first, line);
}

bool history_read(struct lines *lines, struct calls *calls)
{
	struct reader reader = { .lines = lines, .calls = calls };
	char *line;

	table_init(&reader.open_calls);
	do {
		line = lines_next(lines);
	} while (line && read_line(&reader, line));
	table_free(&reader.open_calls);
	if (lines_error(lines))
		return false;

	for (size_t i = 0; reader.first_line[true] && i < calls->count; i++)
		calls->at[i].map = true;
	calls_sort(calls);
	return true;
}

const char *history_op_name(const struct call *call)
{
	return op_names[call->op];
}

const char *history_result(char text[static RESULT_SIZE], const struct call *call)
{
	if (call->pending)
		return "-";
	if (call->unknown)
		return "unknown";
	if (!call->map && !call_is_ordered(call))
		return call->result ? "true" : "false";
	if (!call->result)
		return "none";
	if (call->map && call_is_ordered(call))
		sprintf(text, "%" PRIu64 "=%" PRIu64, call->found, call->found_value);
	else
		sprintf(text, "%" PRIu64, call->map ? call->found_value : call->found);
	return text;
}

const char *history_arguments(char text[static ARGUMENTS_SIZE], const struct call *call,
			      const char *separator)
{
	const uint64_t numbers[] = {
		[TO] = call->to, [EXPECTED] = call->expected, [VALUE] = call->value,
	};
	int length = sprintf(text, "%" PRIu64, call->key);

	for (enum field field = TO; field <= VALUE; field++)
		if (has_field(call, field))
			length += sprintf(text + length, "%.2s%" PRIu64, separator, numbers[field]);
	return text;
}

int history_describe(char text[static DESCRIPTION_SIZE], const struct call *call)
{
	char arguments[ARGUMENTS_SIZE], result[RESULT_SIZE];

	return snprintf(text, DESCRIPTION_SIZE, "%s %s %s", history_op_name(call),
			history_arguments(arguments, call, " "), history_result(result, call));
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
