// SPDX-License-Identifier: GPL-2.0
/* Any bytes as a history: refused with a message, or else checked and explained. */
#include "check/check.h"
#include "check/history.h"
#include "input.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	const struct check_params params = { .max_seconds = 1, .max_megabytes = 1 };
	struct lines *lines = lines_of(data, size);
	struct calls calls = { 0 };
	const bool ok = history_read(lines, &calls);

	close_lines(lines, ok);
	if (ok) {
		const bool ordered = calls_are_ordered(&calls);
		struct checker *checker;

		for (size_t i = 0; i < calls.count; i++)
			assert(!calls.at[i].unknown || (!ordered && !calls.at[i].map));
		for (size_t i = 1; i < calls.count; i++) {
			assert(calls.at[i - 1].start <= calls.at[i].start);
			assert(calls.at[i - 1].map == calls.at[i].map);
		}
		check_history(&calls, params, &checker);
		checker_explain(checker, stdout);
		checker_free(checker);
	}
	free(calls.at);
	return 0;
}
