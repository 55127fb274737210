/* SPDX-License-Identifier: GPL-2.0 */
/* Turns each call on a range of keys, from call.key to call.to, into a call on each key. */
#ifndef CONSET_SPLITTER_H
#define CONSET_SPLITTER_H

#include <conset.h>

#include "check/call.h"

struct splitter;

/* Gives a call on a range the result that the module returned in conset_range_call.result. */
void splitter_set_result(struct call *call, uint32_t result);

/* The calls on keys go to @emit, in order of their starts. */
struct splitter *splitter_new(uint64_t nr_keys, void (*emit)(void *arg, const struct call *call),
			      void *arg);

/* Calls must arrive in order of their starts, which only the calls of a batch may share. */
void splitter_feed(struct splitter *splitter, const struct call *call);

/* Emits the calls that are still held back, and frees the splitter. */
void splitter_finish(struct splitter *splitter);

#endif
