// SPDX-License-Identifier: GPL-2.0
#include "context.h"
#include "scenario.h"
#include "scheduler.h"
#include "work.h"

/* A work that is queued while it runs gets the same thread, so it never runs beside itself. */
struct worker {
	struct work_struct *work;	/* which may free itself when it runs */
	u16 is_busy;
	u16 delay;
	bool is_pending;
	bool is_cancelled;
	bool after_grace_period;
};

unsigned long jiffies;

static struct worker workers[MAX_THREADS];
static unsigned int first_worker;
static u16 rcu_is_slow;

void work_reset(const struct scenario *scenario)
{
	memset(workers, 0, sizeof(workers));
	first_worker = scenario->nr_callers;
	rcu_is_slow = scenario->slow_rcu != 0;
	jiffies = 0;
}

void work_pass_time(unsigned long nr_jiffies)
{
	WRITE_ONCE(jiffies, jiffies + nr_jiffies);
	for (unsigned int thread = first_worker; thread < MAX_THREADS; thread++)
		workers[thread].delay -= min(nr_jiffies, workers[thread].delay);
}

static void run_worker(void)
{
	struct worker *const worker = &workers[current_thread];

	while (worker->is_pending && !worker->is_cancelled) {
		if (worker->after_grace_period) {
			if (rcu_is_slow)
				scheduler_sleep(&rcu_is_slow, true, STEP("wait for", "callers"));
			explorer_synchronize_rcu(STEP("wait for", "a grace period"));
		} else if (!scheduler_sleep(&worker->delay, UINT16_MAX, STEP("start", "work"))) {
			jiffies += worker->delay;
			worker->delay = 0;
		}
		if (worker->is_cancelled)
			break;
		worker->is_pending = false;
		worker->work->run(worker->work);
		context_assert_clear();
	}
	*worker = (struct worker){ 0 };
}

/* A scheduling point. Returns the worker that has @work, pending or running, or NULL. */
static struct worker *worker_of(const struct work_struct *work, const struct explorer_site *site)
{
	explorer_access(work, site);
	if (!work->run)
		fail("a work was never initialized");
	for (unsigned int thread = first_worker; thread < MAX_THREADS; thread++)
		if (workers[thread].work == work)
			return &workers[thread];
	return NULL;
}

/* The same, but starts a worker if there is none. */
static struct worker *worker_for(struct work_struct *work)
{
	struct worker *const worker = worker_of(work, STEP("queue", "work"));

	if (worker)
		return worker;
	for (unsigned int thread = first_worker; thread < MAX_THREADS; thread++) {
		if (!workers[thread].is_busy) {
			workers[thread] = (struct worker){ .work = work, .is_busy = true };
			scheduler_spawn(thread, run_worker);
			return &workers[thread];
		}
	}
	fail("the scenario has too many callers to leave a thread for each work");
}

void work_queue(struct workqueue_struct *queue, struct work_struct *work, int delay,
		bool after_grace_period)
{
	struct worker *const worker = worker_for(work);

	if (worker->is_pending)
		return;
	worker->is_pending = true;
	worker->delay = delay;
	worker->after_grace_period = after_grace_period;
}

void mod_delayed_work(struct workqueue_struct *queue, struct delayed_work *outer, int delay)
{
	struct worker *const worker = worker_for(&outer->work);

	worker->is_pending = true;
	worker->delay = delay;
}

bool work_is_pending(const struct work_struct *work)
{
	const struct worker *const worker = worker_of(work, STEP("test", "work"));

	return worker && worker->is_pending;
}

void flush_work(const struct work_struct *work)
{
	const struct worker *const worker = worker_of(work, STEP("flush", "work"));

	explorer_might_sleep(__func__);
	if (worker)
		scheduler_await(&worker->is_busy, true, STEP("wait for", "a worker"));
}

/* As in the kernel, this also cancels a run that the work itself queues meanwhile. */
void work_cancel(struct work_struct *work)
{
	struct worker *const worker = worker_of(work, STEP("cancel", "work"));

	explorer_might_sleep(__func__);
	if (!worker)
		return;
	worker->is_cancelled = true;
	worker->delay = 0;
	scheduler_await(&worker->is_busy, true, STEP("wait for", "a worker"));
}
