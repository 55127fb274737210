/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Signs that an address file means something other than its addresses. One row seldom
 * shows it: in "192.0.2.0,24" the number may be a prefix length or a count of hits. So the
 * signs are collected over the whole file, and can only refuse it. They never change a result.
 */
#ifndef CONSET_DOUBTS_H
#define CONSET_DOUBTS_H

#include "survey.h"

/* Starts zeroed. */
struct doubts {
	uint64_t rows;			/* with an address */
	uint64_t opposite_rows;		/* of those, with a word such as "allow" */
	uint64_t numbered;		/* lone addresses with a number on their row */
	uint64_t sized;			/* of those, with one that fits as a size */
	bool no_levels;			/* some number after a range is too large for a level */
	bool names_mask, names_failure;
	struct place opposite, size, level, last;
	struct place lone;		/* the first lone address */
	bool lone_leads;
};

/* @form is that of the row's address, or FORM_RANGE for a first and a last address. */
void doubts_learn(struct doubts *doubts, const struct findings *row, enum token_form form);

/* Fails @lines if a doubt remains at the end of the file. */
void doubts_judge(const struct doubts *doubts, struct lines *lines);

#endif
