/* SPDX-License-Identifier: GPL-2.0 */
/* Runs threads one step at a time. A step reaches from one scheduling point to the next. */
#ifndef EXPLORER_SCHEDULER_H
#define EXPLORER_SCHEDULER_H

#include <hooks.h>

#define MAX_THREADS	7
/* The main thread runs alone, before and after the others. */
#define MAIN_THREAD	MAX_THREADS

/* An execution that takes more steps is a livelock. */
#define MAX_STEPS	200000

/* The thread of each step. */
struct schedule {
	unsigned int length;
	u8 threads[MAX_STEPS];
};

/*
 * Chooses the thread that takes the next step, from the mask @runnable. Passing over
 * @previous while it is runnable counts as a preemption.
 */
typedef unsigned int (*pick_fn)(unsigned int runnable, unsigned int previous);

/* The steps that the latest execution has taken so far. */
extern struct schedule schedule;
extern unsigned int current_thread;

/* Starts @body as @thread, unless that thread is still running. */
void scheduler_spawn(unsigned int thread, void (*body)(void));

/* Returns when every thread has ended. */
void scheduler_run(pick_fn pick);

/*
 * A scheduling point that doubles as the one before the call's first access. The call thus
 * starts as late as possible, which is the strictest test of both linearizability and RCU.
 */
void scheduler_begin_call(bool nonblocking);

/* A scheduling point that the thread passes only while *word has none of @bits. */
void scheduler_await(const u16 *word, u16 bits, const struct explorer_site *site);

/*
 * The same, but if no thread at all can run, the wait ends as if it had timed out. Returns
 * false in that case.
 */
bool scheduler_sleep(const u16 *word, u16 bits, const struct explorer_site *site);

/* From now on, prints each step. */
void scheduler_trace(void);

/* Starts a timer that catches loops with no scheduling point, which the step limits miss. */
void scheduler_start_watchdog(void);

#endif
