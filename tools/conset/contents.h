/* SPDX-License-Identifier: GPL-2.0 */
/* Reads all that a set holds, whatever its type. */
#ifndef CONSET_CONTENTS_H
#define CONSET_CONTENTS_H

#include "named.h"

/* How often a reading starts, at most, if replaces overlap it. */
#define CONTENTS_ATTEMPTS 100

struct contents {
	union {
		void *items;				/* the caller frees them */
		uint64_t *words;			/* @width for each item */
		struct conset_pair *pairs;		/* the same, if @width is 2 */
		struct conset_timed_range *ranges;	/* of an ip set */
	};
	size_t count;
	size_t width;	/* of a key: 2 if a value or the time left follows it, and otherwise 1 */
	bool mixed;	/* replaces kept overlapping the reading, so this may be parts of several */
};

/* Dies on failure. With @timed, the keys of a set that expires them come with their time left. */
struct contents read_contents(const struct named_set *set, bool timed);

#endif
