/* SPDX-License-Identifier: GPL-2.0 */
/* Searches for a linearization of calls on the whole set. */
#ifndef CONSET_SEARCH_H
#define CONSET_SEARCH_H

#include "call.h"

enum search_status {
	SEARCH_OK,
	SEARCH_VIOLATION,
	SEARCH_OUT_OF_TIME,
	SEARCH_OUT_OF_MEMORY,
};

struct budget {
	uint64_t deadline_ns;	/* by now_ns() */
	size_t bytes;
};

struct search;

struct search *search_new(struct budget budget);
void search_free(struct search *search);

/*
 * Like by_key_open() and by_key_close(), but for calls of any kind. The caller must stop
 * after any result but SEARCH_OK.
 */
enum search_status search_open(struct search *search, const struct call *call);
enum search_status search_close(struct search *search, uint64_t time);

/* The call that was last opened or closed. After a violation, the call that could not close. */
const struct call *search_stopped_at(const struct search *search);

#endif
