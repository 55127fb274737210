/* SPDX-License-Identifier: GPL-2.0 */
/* Prints the steps of a replay, and draws the set. Nothing here is a scheduling point. */
#ifndef EXPLORER_REPLAY_TRACE_H
#define EXPLORER_REPLAY_TRACE_H

#include <hooks.h>

struct conset_algo;

/*
 * Optional: names the set to draw. Its nodes are the blocks given to heap_mark_node(). An
 * access to anything else is shown as its source text, with a block and an offset.
 */
void trace_set(const struct conset_algo *algo, const void *root);

/* The current thread is about to access @address. */
void trace_step(const void *address, const struct explorer_site *site);

/* The current thread cannot take its next step while *word has any of @bits. */
void trace_await(const u16 *word, u16 bits, const struct explorer_site *site);

/* Ends the step in progress, if there is one, and prints what it did. */
void trace_flush(void);

/*
 * Fails unless @part is NULL, or is in the drawing of the set, with its lines joined by "; ".
 * That drawing has no values.
 */
void trace_expect(const char *part);

/* Returns a text such as " (node 20)", or else "". It also works outside a replay. */
const char *trace_block_name(unsigned int block);

#endif
