// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <sys/mman.h>

#include "check/history.h"
#include "judge.h"

static FILE *new_file(void)
{
	return fdopen(memfd_create("history", 0), "w+");
}

/* Reads the history that was written to @file, and closes the file. */
static struct calls read_back(FILE *file)
{
	struct calls calls = { 0 };
	struct lines *lines;
	char path[32];

	fflush(file);
	snprintf(path, sizeof(path), "/dev/fd/%d", fileno(file));
	lines = lines_open(path);
	if (!history_read(lines, &calls))
		abort();
	lines_close(lines);
	fclose(file);
	return calls;
}

void take_explanation(struct checker *checker, struct explanation *why)
{
	if (why) {
		FILE *file = new_file();

		checker_explain(checker, file);
		rewind(file);
		if (fscanf(file, "# %319[^\n]", why->sentence) != 1)
			*why->sentence = '\0';
		why->shown = read_back(file);
	}
	checker_free(checker);
}

enum verdict judge_whole(const struct calls *calls, struct explanation *why)
{
	const struct check_params params = { .max_seconds = JUDGE_SECONDS };
	struct checker *checker;
	const enum verdict verdict = check_history(calls, params, &checker);

	take_explanation(checker, why);
	return verdict;
}

static enum verdict finish_with(struct checker *checker, bool map, const struct model *dump)
{
	struct key_value pairs[MODEL_KEYS];
	uint64_t keys[MODEL_KEYS];
	size_t count = 0;

	for (uint64_t key = MODEL_KEYS; key--;) {
		keys[count] = key;
		pairs[count] = (struct key_value){ key, dump->values[key] };
		count += dump->keys >> key & 1;
	}
	return map ? checker_finish_with_pairs(checker, pairs, count) :
		     checker_finish_with(checker, keys, count);
}

enum verdict judge_stream(const struct calls *calls, bool unique_values, const struct model *dump,
			  struct explanation *why)
{
	struct check_params params = {
		.ordered = calls_are_ordered(calls), .map = calls->at->map,
		.unique_values = unique_values, .max_seconds = JUDGE_SECONDS,
	};
	struct checker *checker;
	enum verdict verdict;

	for (size_t i = 0; i < calls->count; i++)
		params.unknown |= calls->at[i].unknown;
	checker = checker_new(&params);
	for (size_t i = 0; i < calls->count; i++)
		checker_feed(checker, &calls->at[i]);
	verdict = dump ? finish_with(checker, params.map, dump) : checker_finish(checker);
	take_explanation(checker, why);
	return verdict;
}

struct calls parse(const char *text)
{
	FILE *file = new_file();

	for (; *text; text++)
		fputc(*text == ';' ? '\n' : *text, file);
	return read_back(file);
}

struct calls rewrite(const struct calls *calls)
{
	FILE *file = new_file();

	for (size_t i = 0; i < calls->count; i++) {
		history_write(file, &calls->at[i]);
		fputc('\n', file);
	}
	return read_back(file);
}

void show(const struct calls *calls)
{
	for (size_t i = 0; i < calls->count; i++) {
		fputs("# ", stdout);
		history_write(stdout, &calls->at[i]);
		puts(calls->at[i].chained ? " # chained" : "");
	}
	fflush(stdout);
}
