/* SPDX-License-Identifier: GPL-2.0 */
/* A failure ends the process, with status 1, after it has told how to repeat it. */
#ifndef EXPLORER_REPORT_H
#define EXPLORER_REPORT_H

struct scenario;

/* Names what runs from now on, and has AddressSanitizer's errors reported likewise. */
void report_scenario(const struct scenario *scenario);

_Noreturn void fail(const char *format, ...) __attribute__((__format__(printf, 1, 2)));

#endif
