/* SPDX-License-Identifier: GPL-2.0 */
/* A failure prints how to replay it, then ends the process with status 1. */
#ifndef EXPLORER_REPORT_H
#define EXPLORER_REPORT_H

struct scenario;

/* Sets the scenario that failures report, including the errors that AddressSanitizer finds. */
void report_scenario(const struct scenario *scenario);

_Noreturn void fail(const char *format, ...) __attribute__((__format__(printf, 1, 2)));

#endif
