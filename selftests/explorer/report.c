// SPDX-License-Identifier: GPL-2.0
#include <sanitizer/asan_interface.h>
#include <stdarg.h>
#include <unistd.h>

#include "execution.h"
#include "record.h"
#include "replay/trace.h"
#include "report.h"
#include "scheduler.h"

static const struct scenario *scenario;

/*
 * Undefined behaviour raises SIGILL, which AddressSanitizer then reports. Leak detection is
 * off because heap.c finds the set's leaks. The last two options only make the checker's
 * allocations cheaper.
 */
static const char sanitizer_options[] =
	"print_legend=0:handle_sigill=1:detect_leaks=0:malloc_context_size=0:quarantine_size_mb=1";

const char *__asan_default_options(void)
{
	return sanitizer_options;
}

/* As in "0x3,1x12": three steps of thread 0, then twelve of thread 1. */
static void print_schedule(void)
{
	unsigned int from = 0;

	if (!schedule.length)
		printf("0x0");
	for (unsigned int to = 1; to <= schedule.length; to++) {
		if (to < schedule.length && schedule.threads[to] == schedule.threads[from])
			continue;
		printf("%s%ux%u", from ? "," : "", schedule.threads[from], to - from);
		from = to;
	}
}

void fail(const char *format, ...)
{
	va_list args;

	trace_flush();
	printf("# Failure: ");
	va_start(args, format);
	vprintf(format, args);
	va_end(args);
	printf("\n# Scenario: ");
	scenario_print(stdout, scenario);
	printf("\n# History, where thread %d is the setup:\n", MAIN_THREAD);
	record_print();
	printf("# Schedule, as THREADxSTEPS: ");
	print_schedule();
	printf("\n# Replay: selftests/explorer/run replay %s '", algo_name(scenario->algo));
	scenario_print(stdout, scenario);
	printf("' ");
	print_schedule();
	printf("\n");
	fflush(stdout);
	_exit(1);
}

static void fail_for_sanitizer(void)
{
	if (!__asan_report_present())
		fail("a crash, or undefined behaviour");
	fail("a bad access to memory, such as a freed node (%s)", __asan_get_report_description());
}

void report_scenario(const struct scenario *new_scenario)
{
	scenario = new_scenario;
	__sanitizer_set_death_callback(fail_for_sanitizer);
}
