/* SPDX-License-Identifier: GPL-2.0 */
/* The calls of an execution. */
#ifndef EXPLORER_RECORD_H
#define EXPLORER_RECORD_H

#include "host.h"

enum result {
	RESULT_FALSE,
	RESULT_TRUE,		/* a lookup found a key, or an update took effect */
	RESULT_UNKNOWN,		/* a lookup whose batch has yet to return */
	RESULT_REFUSED,		/* for lack of memory or room, or a wait that was cut short */
};

struct call_record {
	struct action action;
	unsigned int thread;
	unsigned int start, end;	/* end is 0 until the call returns */
	enum result result;
	int error;			/* why a call was refused, or 0 */
	u64 found;			/* the key that an ordered call found */
	bool found_some;		/* a call on points found one of them present */
	bool has_value;			/* the call found a key in a map, with this value */
	u64 value;
	struct dump dump;		/* of a scan or a dump */
};

void record_reset(const struct conset_algo *algo);

/* record_save() marks the calls so far as the setup. record_restore() drops all later calls. */
void record_save(void);
void record_restore(void);

/* The caller fills in the dump of a scan between these two calls. */
struct call_record *record_start(struct action action);
void record_end(struct call_record *entry);

/*
 * Gives a call its result, before or after it ends. @ret is 0 for yes, 1 for an overwrite,
 * -ENOENT or -EEXIST for no, or the reason for a refusal. @element has the key that an ordered
 * call found, and then the value that any call on a map found.
 */
void record_result(struct call_record *entry, int ret, const u64 *element);

/* Appends a page of a scan to @dump. */
void record_page(struct dump *dump, const struct conset_scan *scan);

/* Adds the keys and values of @dump to the digest @sum. */
u64 dump_digest(u64 sum, const struct dump *dump);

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
