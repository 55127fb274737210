// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>

#include "check/check.h"
#include "check/history.h"
#include "check/table.h"
#include "cli.h"
#include "common/number.h"

static const char usage[] =
	"usage: conset check [OPTION]... FILE|-\n\n"
	"Decides whether a history of calls on a set or a map, which starts empty, is\n"
	"linearizable. It needs no module. A history has one call a line, in any order:\n\n"
	"  " HISTORY_HEADER
	"  0 1 4 add 20 true\n"
	"  1 2 3 contains 20 false\n"
	"  1 5 8 remove_ge 10 20\n"
	"  0 6 - remove 20 -         # never returned\n\n"
	"Or it has two events for each call, in the order in which they happened:\n\n"
	"  0 invokes add 20\n"
	"  0 returns true\n\n"
	"The calls, from OP on:\n\n"
	"  on a set    add|remove|contains KEY true|false\n"
	"              add|remove KEY unknown           took effect; not with the last four\n"
	"  on a map    lookup|erase KEY FOUND           FOUND is the value found, or none\n"
	"              insert|store KEY VALUE FOUND\n"
	"              cmpxchg KEY EXPECTED VALUE FOUND\n"
	"              erase_if_equal KEY EXPECTED FOUND\n"
	"  on either   next|prev|remove_ge KEY FOUND    FOUND is the key found (on a map,\n"
	"              remove_between KEY TO FOUND      KEY=VALUE), or none\n\n"
	"The last four calls need a search, and so does a map's key with a repeated value or an\n"
	"update that never returned. The search has a budget:\n\n"
	"  --max-seconds N   (default: 30)\n"
	"  --max-memory MB   (default: 256)\n\n"
	"Exit status: 0 linearizable, 1 a violation, 2 an error, 3 undecided.\n";

static const struct option options[] = {
	{ "max-seconds", required_argument, NULL, 's' },
	{ "max-memory", required_argument, NULL, 'm' },
	{ "help", no_argument, NULL, 'h' },
	{ 0 },
};

/* @calls are sorted by start, so a thread's first overlap is with its previous call. */
static void note_overlap(const struct calls *calls)
{
	struct {
		struct entry thread;
		const struct call *call;
	} *last;
	struct table threads;

	table_init(&threads);
	for (size_t i = 0; i < calls->count; i++) {
		const struct call *const call = &calls->at[i];

		last = table_get(&threads, call->thread, 0, sizeof(*last));
		if (last->call && last->call->end >= call->start) {
			fprintf(stderr, "conset: note: two calls of thread %" PRIu32
				" overlap at time %" PRIu64 ", so either may come first; %s\n",
				call->thread, call->start, "a coarse clock can hide a violation");
			break;
		}
		last->call = call;
	}
	table_free(&threads);
}

int cmd_check(int argc, char **argv)
{
	struct check_params params = { 0 };
	struct calls calls = { 0 };
	struct checker *checker;
	enum verdict verdict;
	struct lines *lines;
	int option;

	while ((option = next_option(argc, argv, options, usage)) != -1) {
		if (option == 's')
			params.max_seconds = option_seconds("max-seconds");
		else
			params.max_megabytes = option_u64("max-memory", 1, 16384);
	}

	lines = open_input(*take_operands(argc, argv, 1, 1, "one file, or - for standard input"));
	if (!history_read(lines, &calls))
		die("%s", lines_error(lines));
	lines_close(lines);

	verdict = check_history(&calls, params, &checker);
	printf("%s: %zu call%s\n", verdict_name(verdict), calls.count, plural(calls.count));
	checker_explain(checker, stdout);
	fflush(stdout);
	if (!calls.count)
		fputs("conset: note: the history is empty, so nothing was checked\n", stderr);
	note_overlap(&calls);
	checker_free(checker);
	free(calls.at);
	return status_of(verdict);
}
