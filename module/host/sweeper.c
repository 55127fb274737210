// SPDX-License-Identifier: GPL-2.0
/*
 * Lookups compare deadlines themselves, so a sweep only gives back memory and room. It runs
 * once the earliest deadline has passed, and finds the next earliest on its way. It visits the
 * whole set, so the worker then rests for several times as long. An idle set has no timer.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>

#include "algo/sweep.h"
#include "compat.h"
#include "update.h"

#define REST_FACTOR	8
#define MIN_REST	(1ULL * NSEC_PER_SEC)
#define MAX_REST	(60ULL * NSEC_PER_SEC)

/* A timer stands still in a suspend, and a distant one is coarse. */
#define MAX_DELAY	(600ULL * NSEC_PER_SEC)

/* It runs one sweep at a time, so that all the sets together take one CPU at most. */
static struct workqueue_struct *sweep_wq __ro_after_init;

static u64 due_time(const struct conset_sweeper *sweeper)
{
	lockdep_assert_held(&sweeper->lock);
	return max(sweeper->earliest, sweeper->rest_until);
}

static void set_timer(struct conset_sweeper *sweeper)
{
	const u64 now = conset_now(), delay = clamp(due_time(sweeper), now, now + MAX_DELAY) - now;

	if (sweeper->earliest != CONSET_FOREVER && !READ_ONCE(sweeper->is_stopping))
		mod_delayed_work(sweep_wq, &sweeper->work, nsecs_to_jiffies(delay) + 1);
}

/*
 * An add calls this after storing @deadline and a full barrier. A sweep has a full barrier
 * between forgetting the earliest deadline and reading the set. So either the sweep sees the
 * deadline, or this sees that it was forgotten.
 */
void conset_sweep_by(struct conset_sweeper *sweeper, u64 deadline)
{
	unsigned long flags;

	if (likely(deadline >= READ_ONCE(sweeper->earliest)))
		return;
	spin_lock_irqsave(&sweeper->lock, flags);
	WRITE_ONCE(sweeper->earliest, min(sweeper->earliest, deadline));
	set_timer(sweeper);
	spin_unlock_irqrestore(&sweeper->lock, flags);
}

static void sweep_step(struct conset_contents *contents, struct conset_sweep *sweep)
{
	struct host_update update = {
		.contents = contents,
		.gfp = conset_removal_gfp(contents),
		.is_sweep = true,
	};

	rcu_read_lock();
	contents->algo->sweep(contents->root, sweep, &update.base);
	rcu_read_unlock();
	conset_free_fresh(&update, 0);
}

/* Returns whether it removed anything. It ends early if the caller is killed. */
static bool sweep_all(struct conset_contents *contents)
{
	struct conset_sweep sweep = { .now = conset_now(), .earliest = CONSET_FOREVER };
	struct conset_sweeper *sweeper = &contents->sweeper;
	struct mem_cgroup *own;
	u64 end;

	lockdep_assert_held(&sweeper->sweeping);
	spin_lock_irq(&sweeper->lock);
	WRITE_ONCE(sweeper->earliest, CONSET_FOREVER);
	sweeper->is_sweeping = true;
	spin_unlock_irq(&sweeper->lock);
	smp_mb();	/* pairs with the one before conset_sweep_by(); sweep-earliest.litmus */

	own = set_active_memcg(sweeper->payer);
	while (!sweep.is_done && !READ_ONCE(sweeper->is_stopping) &&
	       !fatal_signal_pending(current)) {
		sweep_step(contents, &sweep);
		cond_resched();
	}
	set_active_memcg(own);

	end = max(conset_now(), sweep.now);
	spin_lock_irq(&sweeper->lock);
	WRITE_ONCE(sweeper->earliest, min(sweeper->earliest, sweep.is_done ? sweep.earliest : 0));
	sweeper->rest_until = end + clamp(REST_FACTOR * (end - sweep.now), MIN_REST, MAX_REST);
	sweeper->short_rest_until = min(end + (end - sweep.now), sweeper->rest_until);
	sweeper->is_sweeping = false;
	set_timer(sweeper);
	spin_unlock_irq(&sweeper->lock);
	return sweep.nr_removed;
}

static void run_sweeper(struct work_struct *work)
{
	struct conset_sweeper *sweeper = container_of(work, struct conset_sweeper, work.work);
	bool is_due;

	mutex_lock(&sweeper->sweeping);
	spin_lock_irq(&sweeper->lock);
	is_due = due_time(sweeper) <= conset_now();
	if (!is_due)
		set_timer(sweeper);
	spin_unlock_irq(&sweeper->lock);
	if (is_due)
		sweep_all(container_of(sweeper, struct conset_contents, sweeper));
	mutex_unlock(&sweeper->sweeping);
}

/* If the set may hold anything expired, cuts the worker's rest short and returns true. */
static bool hurry(struct conset_sweeper *sweeper)
{
	unsigned long flags;
	bool is_needed;

	spin_lock_irqsave(&sweeper->lock, flags);
	is_needed = sweeper->is_sweeping || sweeper->earliest <= conset_now();
	if (is_needed && sweeper->rest_until > sweeper->short_rest_until) {
		sweeper->rest_until = sweeper->short_rest_until;
		set_timer(sweeper);
	}
	spin_unlock_irqrestore(&sweeper->lock, flags);
	return is_needed;
}

/*
 * For an update that found the set full. Returns 1 if it removed anything, and 0 if nothing
 * expired was left. Returns -ENOMEM if the caller is killed, or if @gfp does not let it sweep.
 */
int conset_sweep_now(struct conset_contents *contents, gfp_t gfp)
{
	struct conset_sweeper *sweeper = &contents->sweeper;
	bool has_removed;

	if (!gfpflags_allow_blocking(gfp))
		return hurry(sweeper) ? -ENOMEM : 0;
	if (mutex_lock_killable(&sweeper->sweeping))
		return -ENOMEM;
	has_removed = READ_ONCE(sweeper->earliest) <= conset_now() && sweep_all(contents);
	mutex_unlock(&sweeper->sweeping);
	return fatal_signal_pending(current) ? -ENOMEM : has_removed;
}

void conset_sweeper_init(struct conset_contents *contents)
{
	struct conset_sweeper *sweeper = &contents->sweeper;

	INIT_DELAYED_WORK(&sweeper->work, run_sweeper);
	mutex_init(&sweeper->sweeping);
	spin_lock_init(&sweeper->lock);
	sweeper->earliest = CONSET_FOREVER;
	if (contents->gfp & __GFP_ACCOUNT)
		sweeper->payer = get_mem_cgroup_from_mm(current->mm);
}

/* Interrupts a running sweep and waits for it. No add may follow. */
void conset_sweeper_stop(struct conset_sweeper *sweeper)
{
	WRITE_ONCE(sweeper->is_stopping, true);
	cancel_delayed_work_sync(&sweeper->work);
	mem_cgroup_put(sweeper->payer);
}

int __init conset_sweepers_init(void)
{
	sweep_wq = alloc_workqueue("conset_sweep", WQ_UNBOUND, 1);
	return sweep_wq ? 0 : -ENOMEM;
}

/* Every sweeper has been stopped. */
void conset_sweepers_exit(void)
{
	destroy_workqueue(sweep_wq);
}
