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

/* As for by_key.h, but any call will do. After anything but SEARCH_OK, stop. */
enum search_status search_open(struct search *search, const struct call *call);
enum search_status search_close(struct search *search, uint64_t time);

/* The call that it was opening or closing; after a violation, closing. */
const struct call *search_stopped_at(const struct search *search);

#endif
