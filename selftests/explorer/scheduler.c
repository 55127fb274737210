// SPDX-License-Identifier: GPL-2.0
/*
 * A preempted thread stays frozen while the others run. So the schedules with preemptions
 * also test progress: a call that is declared nonblocking must neither wait for a lock nor
 * spin.
 */
#include <signal.h>
#include <sys/time.h>

#include "common/fatal.h"
#include "fiber.h"
#include "replay/trace.h"
#include "report.h"
#include "scheduler.h"

/* A call that takes this many steps with no other thread in between counts as spinning. */
#define MAX_SOLO_STEPS		10000
#define WATCHDOG_CPU_SECONDS	3

struct thread {
	struct fiber fiber;
	void (*body)(void);
	const u16 *awaited;
	u16 awaited_bits;
	bool has_turn;		/* it was picked, and has made no access since */
	bool nonblocking;
};

struct schedule schedule;
unsigned int current_thread = MAIN_THREAD;

static struct thread threads[MAX_THREADS + 1];
static unsigned int alive, awaiting, sleeping;
static unsigned int solo_steps;
static pick_fn pick_next;
static bool tracing;
static sig_atomic_t has_stepped;

static unsigned int runnable_threads(void)
{
	unsigned int runnable = alive;

	for (unsigned int rest = awaiting; rest; rest &= rest - 1) {
		const struct thread *thread = &threads[__ffs(rest)];

		if (*thread->awaited & thread->awaited_bits)
			runnable &= ~BIT(__ffs(rest));
	}
	return runnable ?: sleeping & -sleeping;
}

static void switch_to(unsigned int next)
{
	const unsigned int previous = current_thread;

	current_thread = next;
	solo_steps = 0;
	fiber_switch(&threads[previous].fiber, &threads[next].fiber);
}

static void hand_over(unsigned int runnable)
{
	unsigned int next;

	if (unlikely(tracing))
		trace_flush();
	if (!runnable)
		fail("deadlock: every thread waits for a lock");
	if (schedule.length == MAX_STEPS)
		fail("livelock: the threads do not end in %d steps", MAX_STEPS);
	next = pick_next(runnable, current_thread);
	schedule.threads[schedule.length++] = next;
	if (next != current_thread)
		switch_to(next);
}

/* A blocking call may spin, so let another thread run. Returns that thread's bit. */
static unsigned int preempt_spinner(void)
{
	const unsigned int others = runnable_threads() & ~BIT(current_thread);
	const unsigned int later = others & -BIT(current_thread);

	if (threads[current_thread].nonblocking)
		fail("no progress: a nonblocking call spins while the other threads stand still");
	if (!others || current_thread == MAIN_THREAD)
		fail("livelock: a call spins, and no other thread can run");
	return BIT(__ffs(later ?: others));
}

static void take_turn(void)
{
	struct thread *const thread = &threads[current_thread];

	has_stepped = true;
	if (thread->has_turn)
		thread->has_turn = false;
	else if (++solo_steps > MAX_SOLO_STEPS)
		hand_over(preempt_spinner());
	else if (current_thread != MAIN_THREAD)
		hand_over(runnable_threads());
}

void *explorer_access(const void *address, const struct explorer_site *site)
{
	take_turn();
	if (unlikely(tracing) && current_thread != MAIN_THREAD)
		trace_step(address, site);
	return (void *)address;
}

void scheduler_await(const u16 *word, u16 bits, const struct explorer_site *site)
{
	struct thread *const thread = &threads[current_thread];

	if (*word & bits) {
		if (thread->nonblocking)
			fail("no progress: a nonblocking call waits for a lock in %s()",
			     site->function);
		if (current_thread == MAIN_THREAD)
			fail("deadlock: %s() waits for a lock, and runs alone", site->function);
		thread->has_turn = false;
	}
	if (unlikely(tracing))
		trace_await(word, bits, site);
	thread->awaited = word;
	thread->awaited_bits = bits;
	awaiting |= BIT(current_thread);
	explorer_access(word, site);
	awaiting &= ~BIT(current_thread);
}

bool scheduler_sleep(const u16 *word, u16 bits, const struct explorer_site *site)
{
	sleeping |= BIT(current_thread);
	scheduler_await(word, bits, site);
	sleeping &= ~BIT(current_thread);
	return !(*word & bits);
}

void scheduler_begin_call(bool nonblocking)
{
	solo_steps = 0;
	take_turn();
	threads[current_thread].has_turn = true;
	threads[current_thread].nonblocking = nonblocking;
}

/* A fiber outlives its thread, and serves the next execution too. */
static void run_bodies(void)
{
	for (;;) {
		threads[current_thread].body();
		alive &= ~BIT(current_thread);
		if (alive)
			hand_over(runnable_threads());
		else
			switch_to(MAIN_THREAD);
	}
}

void scheduler_spawn(unsigned int thread, void (*body)(void))
{
	if (alive & BIT(thread))
		return;
	if (!threads[thread].body)
		fiber_init(&threads[thread].fiber, run_bodies);
	threads[thread].body = body;
	threads[thread].has_turn = true;
	alive |= BIT(thread);
}

void scheduler_run(pick_fn pick)
{
	pick_next = pick;
	schedule.length = 0;
	if (alive)
		hand_over(alive);
	if (unlikely(tracing))
		trace_flush();
}

void scheduler_trace(void)
{
	tracing = true;
}

static void check_for_steps(int signal_number)
{
	/* Printing is safe here: the signal interrupted an algorithm's loop, not stdio. */
	if (!has_stepped)
		/* NOLINTNEXTLINE(bugprone-signal-handler) */
		fail("livelock: a loop makes no shared access");
	has_stepped = false;
}

void scheduler_start_watchdog(void)
{
	const struct timeval period = { .tv_sec = WATCHDOG_CPU_SECONDS };

	if (signal(SIGVTALRM, check_for_steps) == SIG_ERR ||
	    setitimer(ITIMER_VIRTUAL, &(struct itimerval){ period, period }, NULL))
		die("cannot start the watchdog");
}
