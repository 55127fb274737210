/* SPDX-License-Identifier: GPL-2.0 */
/* The calls of an execution. */
#ifndef EXPLORER_RECORD_H
#define EXPLORER_RECORD_H

#include "host.h"

struct call_record {
	struct action action;
	unsigned int thread;
	unsigned int start, end;	/* end is 0 until the call returns */
	enum result result;
	int error;			/* why a call was refused, or 0 */
	u64 found;
	struct dump dump;		/* of a scan */
};

void record_reset(void);

/* record_save() marks the calls so far as the setup. record_restore() drops all later calls. */
void record_save(void);
void record_restore(void);

/* The caller fills in the results between these two calls. */
struct call_record *record_start(struct action action);
void record_end(struct call_record *entry);

/* Gives a call that has ended with RESULT_UNKNOWN its result. */
void record_amend(struct call_record *entry, enum result result);

/* Returns a time after all earlier starts and ends, and before all later ones. */
unsigned int record_tick(void);

/* Returns a digest of everything recorded since the setup. */
u64 record_digest(void);

/* Returns the calls, in the order in which they started. */
const struct call_record *record_entries(unsigned int *count);

/* Prints a space and the result. */
void record_print_result(const struct call_record *entry);

/* Prints the calls as TAP comments. */
void record_print(void);

#endif
