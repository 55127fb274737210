// SPDX-License-Identifier: GPL-2.0
/*
 * The bound on preemptions is that of Musuvathi and Qadeer's CHESS: a switch is
 * free if the thread before it has ended, waits for a lock or gives way. Within the
 * bound, no schedule is skipped as equivalent to another.
 */
#include <stdlib.h>

#include "common/quote.h"
#include "common/random.h"
#include "execution.h"
#include "explore.h"

/* The steps that the next execution must begin with. */
static struct schedule prefix;

/* For each step, the threads that have yet to be tried there. */
static u8 untried[MAX_STEPS];
static unsigned int preemptions_left;

static u64 *random_state;
static unsigned int mean_burst;

static unsigned int without_preemption(unsigned int runnable, unsigned int previous)
{
	return runnable & BIT(previous) ? previous : __ffs(runnable);
}

static unsigned int pick_depth_first(unsigned int runnable, unsigned int previous)
{
	const bool may_go_on = runnable & BIT(previous);
	const unsigned int step = schedule.length;
	unsigned int next;

	if (step < prefix.length) {
		next = prefix.threads[step];
		if (!(runnable & BIT(next)))
			die("the algorithm does not repeat itself under the same schedule");
		preemptions_left -= may_go_on && next != previous;
		return next;
	}
	next = without_preemption(runnable, previous);
	prefix.threads[step] = next;
	untried[step] = may_go_on && !preemptions_left ? 0 : runnable & ~BIT(next);
	return next;
}

static bool backtrack(void)
{
	for (unsigned int step = schedule.length; step--;) {
		if (untried[step]) {
			prefix.threads[step] = __ffs(untried[step]);
			prefix.length = step + 1;
			untried[step] &= untried[step] - 1;
			return true;
		}
	}
	return false;
}

void explore_all(const struct scenario *scenario, unsigned int max_preemptions)
{
	execution_prepare(scenario);
	prefix.length = 0;
	do {
		preemptions_left = max_preemptions;
		execution_run(pick_depth_first);
	} while (backtrack());
}

static unsigned int pick_randomly(unsigned int runnable, unsigned int previous)
{
	if (runnable & BIT(previous) && random_below(random_state, mean_burst))
		return previous;
	for (u64 skipped = random_below(random_state, hweight32(runnable)); skipped; skipped--)
		runnable &= runnable - 1;
	return __ffs(runnable);
}

void explore_randomly(const struct scenario *scenario, unsigned int nr_schedules, u64 *random)
{
	execution_prepare(scenario);
	random_state = random;
	while (nr_schedules--) {
		/* Some races need threads in lockstep; others need a long stall of one thread. */
		mean_burst = 2U << random_below(random, 6);
		execution_run(pick_randomly);
	}
}

static unsigned int pick_from_prefix(unsigned int runnable, unsigned int previous)
{
	const unsigned int step = schedule.length;

	if (step >= prefix.length)
		return without_preemption(runnable, previous);
	if (!(runnable & BIT(prefix.threads[step])))
		die("the schedule does not fit: thread %u cannot take step %u",
		    prefix.threads[step], step + 1);
	return prefix.threads[step];
}

static bool parse_schedule(const char *text)
{
	char *end;

	prefix.length = 0;
	for (;; text = end + 1) {
		unsigned long steps;

		if (text[0] < '0' || text[0] >= '0' + MAX_THREADS || text[1] != 'x')
			return false;
		steps = strtoul(text + 2, &end, 10);
		if (end == text + 2 || steps > MAX_STEPS - prefix.length)
			return false;
		while (steps--)
			prefix.threads[prefix.length++] = text[0] - '0';
		if (*end != ',')
			return !*end;
	}
}

void explore_one(const struct scenario *scenario, const char *text)
{
	if (!parse_schedule(text))
		die("'%s' is not a schedule, such as 0x3,1x12", QUOTED(text));
	execution_prepare(scenario);
	execution_run(pick_from_prefix);
}
