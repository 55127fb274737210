/* SPDX-License-Identifier: GPL-2.0 */
/* Says in one sentence what is impossible about a history that is not linearizable. */
#ifndef CONSET_REASON_H
#define CONSET_REASON_H

#include <stdio.h>

#include "call.h"

/*
 * What the checker still knows of the updates when it finds a violation. A sentence must be
 * true of the whole history, so the few calls that are shown are not enough to go by.
 */
struct evidence {
	struct calls calls;	/* has the updates that started by the end of the failing call */
	bool partial;		/* some old updates are forgotten */
	uint64_t horizon;	/* if partial, no forgotten update ended after this time */
	long surplus;		/* the failing key's forgotten adds, less its forgotten removes */
	bool lacks_surplus;	/* that is not known, for some of them had unknown results */
};

/*
 * These print the sentence as a comment line. The sentence is about @failed, and may name
 * another of the @shown calls, which are sorted by start.
 */
void reason_for_call(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     const struct call *failed);

/* @lookup is a contains or a lookup that stands for what the final dump says of one key. */
void reason_for_dump(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     const struct call *lookup);

/* For a check that knows only that some call that ends at @time cannot take effect. */
void reason_for_time(FILE *out, const struct evidence *evidence, const struct calls *shown,
		     uint64_t time);

#endif
