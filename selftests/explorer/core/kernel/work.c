// SPDX-License-Identifier: GPL-2.0
#include "context.h"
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

void work_reset(unsigned int first_thread)
{
	memset(workers, 0, sizeof(workers));
	first_worker = first_thread;
	jiffies = 0;
}

static void run_worker(void)
{
	struct worker *const worker = &workers[current_thread];

	while (worker->is_pending && !worker->is_cancelled) {
		if (worker->after_grace_period) {
			explorer_synchronize_rcu(EXPLORER_SITE("wait"));
		} else if (!scheduler_sleep(&worker->delay, UINT16_MAX, EXPLORER_SITE("wait"))) {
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

static struct worker *start_worker(struct work_struct *work)
{
	for (unsigned int thread = first_worker; thread < MAX_THREADS; thread++) {
		if (!workers[thread].is_busy) {
			workers[thread] = (struct worker){ .work = work, .is_busy = true };
			scheduler_spawn(thread, run_worker);
			return &workers[thread];
		}
	}
	fail("the scenario has too many callers to leave a thread for each work");
}

void work_queue(struct work_struct *work, int delay, bool after_grace_period)
{
	struct worker *const worker = worker_of(work, EXPLORER_SITE("queue")) ?: start_worker(work);

	if (worker->is_pending)
		return;
	worker->is_pending = true;
	worker->delay = delay;
	worker->after_grace_period = after_grace_period;
}

void work_reschedule(struct work_struct *work, int delay)
{
	struct worker *const worker = worker_of(work, EXPLORER_SITE("queue")) ?: start_worker(work);

	worker->is_pending = true;
	worker->delay = delay;
}

bool work_is_pending(const struct work_struct *work)
{
	const struct worker *const worker = worker_of(work, EXPLORER_SITE("load"));

	return worker && worker->is_pending;
}

void flush_work(const struct work_struct *work)
{
	const struct worker *const worker = worker_of(work, EXPLORER_SITE("flush"));

	explorer_might_sleep(__func__);
	if (worker)
		scheduler_await(&worker->is_busy, true, EXPLORER_SITE("wait"));
}

/* As in the kernel, this also cancels a run that the work itself queues meanwhile. */
void work_cancel(struct work_struct *work)
{
	struct worker *const worker = worker_of(work, EXPLORER_SITE("cancel"));

	explorer_might_sleep(__func__);
	if (!worker)
		return;
	worker->is_cancelled = true;
	worker->delay = 0;
	scheduler_await(&worker->is_busy, true, EXPLORER_SITE("wait"));
}
