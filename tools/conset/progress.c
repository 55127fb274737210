// SPDX-License-Identifier: GPL-2.0
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <unistd.h>

#include "common/clock.h"
#include "progress.h"

#define INTERVAL_NS (NS_PER_SECOND / 10)
#define ERASE_TO_END "\033[K"

static uint64_t due;
static bool visible;

void progress_show(const char *format, ...)
{
	const uint64_t now = now_ns();
	const bool first = !due;
	va_list args;

	if (now < due)
		return;
	due = now + INTERVAL_NS;
	if (first || !isatty(STDERR_FILENO))
		return;

	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	/* Return to the first column, so that an error message overwrites the progress line. */
	fputs(ERASE_TO_END "\r", stderr);
	visible = true;
}

void progress_erase(void)
{
	if (visible)
		fputs(ERASE_TO_END, stderr);
	visible = false;
}
