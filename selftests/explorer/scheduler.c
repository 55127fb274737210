// SPDX-License-Identifier: GPL-2.0
/*
 * A preempted thread stays frozen while the others run. So the schedules with preemptions
 * also test progress: a call that is declared nonblocking must neither wait for a lock nor
 * spin.
 *
 * A blocking call may spin. It then gives way, as in Musuvathi and Qadeer's fair CHESS: it runs
 * again only when each other thread has taken a step or cannot run. That is no preemption.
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
/* A call that gives way this often in cpu_relax() is in a livelock. */
#define MAX_IDLE_ROUNDS		1000
#define WATCHDOG_CPU_SECONDS	3

struct thread {
	struct fiber fiber;
	void (*body)(void);
	const u16 *awaited;
	u16 awaited_bits;
	unsigned int gives_way_to;	/* a mask of threads */
	unsigned int idle_rounds;
	bool has_turn;		/* it was picked, and has made no access since */
	bool nonblocking;
};

struct schedule schedule;
unsigned int current_thread = MAIN_THREAD;

static struct thread threads[MAX_THREADS + 1];
static unsigned int alive, awaiting, sleeping, giving_way;
static unsigned int solo_steps;
static bool has_relaxed_solo;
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
	has_relaxed_solo = false;
	fiber_switch(&threads[previous].fiber, &threads[next].fiber);
}

static void give_way(void)
{
	threads[current_thread].gives_way_to = alive & ~BIT(current_thread);
	giving_way |= BIT(current_thread);
}

/* The thread that ran least recently gives way to none, so some thread is always picked. */
static unsigned int pick_fairly(unsigned int runnable)
{
	unsigned int eligible = runnable, next;

	for (unsigned int rest = giving_way; rest; rest &= rest - 1)
		if (threads[__ffs(rest)].gives_way_to & runnable)
			eligible &= ~BIT(__ffs(rest));
	next = pick_next(eligible, current_thread);
	for (unsigned int rest = giving_way; rest; rest &= rest - 1)
		threads[__ffs(rest)].gives_way_to &= ~BIT(next);
	return next;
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
	next = unlikely(giving_way) ? pick_fairly(runnable) : pick_next(runnable, current_thread);
	schedule.threads[schedule.length++] = next;
	if (next != current_thread)
		switch_to(next);
}

/*
 * The others may be waiting for a lock that the spinner releases in each round. So it gets as
 * many steps again to let one of them run.
 */
static void handle_spinner(void)
{
	if (threads[current_thread].nonblocking)
		fail("no progress: a nonblocking call spins while the other threads stand still");
	if (solo_steps > 2 * MAX_SOLO_STEPS)
		fail("livelock: a call spins, and no other thread can run");
	give_way();
}

/*
 * A round that overlaps another thread's steps may fail on what it read earlier, and the next
 * may succeed. So only a round that the call has run alone shows that it waits.
 */
void explorer_relax(void)
{
	struct thread *const thread = &threads[current_thread];

	if (has_relaxed_solo && !thread->nonblocking) {
		if (++thread->idle_rounds > MAX_IDLE_ROUNDS)
			fail("livelock: a call still spins after giving way %d times",
			     MAX_IDLE_ROUNDS);
		give_way();
	}
	has_relaxed_solo = true;
}

static void take_turn(void)
{
	struct thread *const thread = &threads[current_thread];

	has_stepped = true;
	if (thread->has_turn) {
		thread->has_turn = false;
		return;
	}
	if (++solo_steps > MAX_SOLO_STEPS)
		handle_spinner();
	if (current_thread != MAIN_THREAD)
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
	has_relaxed_solo = false;
	giving_way &= ~BIT(current_thread);
	threads[current_thread].idle_rounds = 0;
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
	giving_way = 0;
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
