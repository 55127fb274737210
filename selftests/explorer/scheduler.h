/* SPDX-License-Identifier: GPL-2.0 */
/* Runs threads one step at a time. A step reaches from one scheduling point to the next. */
#ifndef EXPLORER_SCHEDULER_H
#define EXPLORER_SCHEDULER_H

#include <hooks.h>

#define MAX_THREADS	7
/* Runs alone, before and after the others. */
#define MAIN_THREAD	MAX_THREADS

/* An execution that takes more is a livelock. */
#define MAX_STEPS	200000

/* The thread of each step. */
struct schedule {
	unsigned int length;
	u8 threads[MAX_STEPS];
};

/*
 * Chooses who takes the next step, from the bits of @runnable. To pass over
 * @previous, if that is among them, is a preemption.
 */
typedef unsigned int (*pick_fn)(unsigned int runnable, unsigned int previous);

/* Of the latest execution, so far. */
extern struct schedule schedule;
extern unsigned int current_thread;

/* Has @body run as @thread, unless that is still running. */
void scheduler_spawn(unsigned int thread, void (*body)(void));

/* Returns when every thread has ended. */
void scheduler_run(pick_fn pick);

/*
 * A scheduling point that also serves the call's first access. So the call starts
 * as late as it can, which is hardest on both linearizability and RCU.
 */
void scheduler_begin_call(bool nonblocking);

/* A scheduling point that the thread passes only while *word has none of @bits. */
void scheduler_await(const u16 *word, u16 bits, const struct explorer_site *site);

/* From now on, prints each step. */
void scheduler_trace(void);

/* From now on, fails a loop that has no scheduling point, which no count can catch. */
void scheduler_start_watchdog(void);

#endif
