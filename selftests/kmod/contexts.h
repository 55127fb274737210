/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Running a function in a chosen context, while a thread, the victim, is at work. An interrupt
 * lands on the victim's CPU. A second thread, the peer, enters the other contexts.
 */
#ifndef CONSET_TEST_CONTEXTS_H
#define CONSET_TEST_CONTEXTS_H

#include <linux/types.h>

/* The columns of the table in <linux/conset.h>. */
enum column { IN_PROCESS, IN_SOFTIRQ, IN_HARDIRQ, IN_NMI };

struct context;

const struct context *context_named(const char *name);
enum column context_column(const struct context *context);

/* One context is open at a time. Its visits never overlap, and the close waits for the last. */
void context_open(const struct context *context, void (*visit)(void));
void context_close(void);

/* The victim calls this often. It asks for an interrupt after @delay_us, unless one is due. */
void context_invite(unsigned int delay_us);

/* The peer calls this often. */
void context_poll(void);

#endif
