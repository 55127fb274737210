/* SPDX-License-Identifier: GPL-2.0 */
/* An algorithm's result, as a row of a table or as a line of JSON. */
#ifndef CONSET_REPORT_H
#define CONSET_REPORT_H

#include "sweep.h"
#include "trial.h"

/* @contended is NULL if there is no contended phase. */
void report_heading(const struct workload *load, const struct sweep *sweep,
		    const struct workload *contended, bool checked);
void report_row(const struct result *result);
void report_json(const struct result *result);

/* Prints what the table row leaves out: a violation, an early end, a full set. */
void report_remarks(const struct result *result, FILE *out);

#endif
