/* SPDX-License-Identifier: GPL-2.0 */
/* A trial's outcome, as a row of a table or as a line of JSON. */
#ifndef CONSET_REPORT_H
#define CONSET_REPORT_H

#include "trial.h"

void report_heading(const struct workload *load, bool checked);
void report_row(const struct trial *trial);
void report_json(const struct trial *trial);

/* Prints what the table row leaves out: a violation, an early end, a full set. */
void report_remarks(const struct trial *trial, FILE *out);

#endif
