/* SPDX-License-Identifier: GPL-2.0 */
/* The calls of an execution. */
#ifndef EXPLORER_RECORD_H
#define EXPLORER_RECORD_H

#include "host.h"

struct call_record {
	struct action action;
	unsigned int thread;
	unsigned int start, end;	/* the end is 0 until it returns */
	enum result result;
	u64 found;
	struct dump dump;		/* of a scan */
};

void record_reset(void);

/* What is recorded by now is the setup, which record_restore() keeps. */
void record_save(void);
void record_restore(void);

/* The caller fills in the results between these. */
struct call_record *record_start(struct action action);
void record_end(struct call_record *entry);

/* Of all that was recorded since the setup. */
u64 record_digest(void);

/* In order of their starts. */
const struct call_record *record_entries(unsigned int *count);

/* As TAP comments. */
void record_print(void);

#endif
