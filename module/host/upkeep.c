// SPDX-License-Identifier: GPL-2.0
/*
 * Upkeep runs on a worker, one step at a time, and its memory is charged to the cgroup
 * of whoever asked for it. A run that finds no memory is tried again, ever more slowly,
 * unless someone who pays from another cgroup asks. An add that cannot go on without
 * upkeep runs a step itself.
 *
 * An allocation that is too large for a cgroup fills it before it fails, and a page fault
 * there in that moment is fatal. Only trying tells whether reclaim would make the room.
 * So the worker takes only what is free, and leaves the try to one of the payer's adds,
 * whose thread takes no fault meanwhile. At its slowest pace the worker tries too.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>

#include "compat.h"
#include "update.h"

#define MIN_RETRY_DELAY (HZ / 4)
#define MAX_RETRY_DELAY (32 * HZ)

/* Takes over the reference to @payer. */
static void set_payer(struct conset_upkeep *upkeep, struct mem_cgroup *payer)
{
	mem_cgroup_put(xchg(&upkeep->payer, payer));
}

void conset_request_upkeep(struct conset_update *base)
{
	struct conset_upkeep *upkeep = &update_of(base)->contents->upkeep;
	const bool is_backing_off = READ_ONCE(upkeep->is_backing_off);
	struct mem_cgroup *payer = NULL;

	/* Unordered, so the run may just miss this update. That leaves a table one key off. */
	if (!is_backing_off && data_race(delayed_work_pending(&upkeep->work)))
		return;
	if (conset_gfp(base) & __GFP_ACCOUNT && in_task() && current->mm)
		payer = get_mem_cgroup_from_mm(current->mm);

	if (!is_backing_off) {
		set_payer(upkeep, payer);
		queue_delayed_work(system_dfl_wq, &upkeep->work, 0);
	} else if (payer != READ_ONCE(upkeep->failed_payer)) {
		/* Not at once, or two full cgroups could keep the worker failing without pause. */
		WRITE_ONCE(upkeep->is_backing_off, false);
		set_payer(upkeep, payer);
		mod_delayed_work(system_dfl_wq, &upkeep->work, MIN_RETRY_DELAY);
	} else {
		mem_cgroup_put(payer);
		if (gfpflags_allow_blocking(conset_gfp(base)) && READ_ONCE(upkeep->wants_help)) {
			WRITE_ONCE(upkeep->wants_help, false);
			update_of(base)->should_help = true;
		}
	}
}

int conset_yield(struct conset_update *base)
{
	const struct conset_upkeep *upkeep = &update_of(base)->contents->upkeep;

	cond_resched();
	return READ_ONCE(upkeep->is_stopping) || fatal_signal_pending(current) ? -EINTR : 0;
}

/* Has the worker take the next step, if @err asks for one or comes from a step cut short. */
static void schedule_next_step(struct conset_upkeep *upkeep, int err)
{
	lockdep_assert_held(&upkeep->lock);
	upkeep->retry_delay = 0;
	WRITE_ONCE(upkeep->is_backing_off, false);
	if (err && !READ_ONCE(upkeep->is_stopping))
		mod_delayed_work(system_dfl_wq, &upkeep->work, 0);
}

static void back_off(struct conset_upkeep *upkeep, const struct mem_cgroup *payer)
{
	const int delay = payer == upkeep->failed_payer ? 2 * upkeep->retry_delay : 0;

	lockdep_assert_held(&upkeep->lock);
	upkeep->retry_delay = clamp(delay, MIN_RETRY_DELAY, MAX_RETRY_DELAY);
	WRITE_ONCE(upkeep->failed_payer, payer);
	mod_delayed_work(system_dfl_wq, &upkeep->work, upkeep->retry_delay);
	WRITE_ONCE(upkeep->is_backing_off, true);
}

static int run_step(struct conset_contents *contents, gfp_t account, struct mem_cgroup *spared)
{
	struct update update = {
		.contents = contents,
		.spared = spared,
		/* The set works without upkeep, so upkeep must not call the OOM killer. */
		.gfp = GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN | account,
		.is_upkeep = true,
	};

	lockdep_assert_held(&contents->upkeep.lock);
	WRITE_ONCE(contents->upkeep.wants_help, false);
	return contents->algo->upkeep(contents->root, &update.base);
}

static void run_upkeep(struct work_struct *work)
{
	struct conset_upkeep *upkeep = container_of(to_delayed_work(work), typeof(*upkeep), work);
	struct conset_contents *contents = container_of(upkeep, struct conset_contents, upkeep);
	struct mem_cgroup *payer, *own;
	int err;

	mutex_lock(&upkeep->lock);
	/* Requests count again from here on. Fully ordered, so the step sees the earlier ones. */
	WRITE_ONCE(upkeep->is_backing_off, false);
	payer = xchg(&upkeep->payer, NULL);
	own = set_active_memcg(payer);
	err = run_step(contents, __GFP_ACCOUNT,
		       upkeep->retry_delay < MAX_RETRY_DELAY ? payer : NULL);
	set_active_memcg(own);

	/* Keeps the payer for the next step, unless another has come. */
	if (cmpxchg(&upkeep->payer, NULL, payer))
		mem_cgroup_put(payer);
	if (err == -ENOMEM)
		back_off(upkeep, payer);
	else
		schedule_next_step(upkeep, err);
	mutex_unlock(&upkeep->lock);
}

/* Runs a step for an add that allocates with @gfp. Returns whether the add should try again. */
bool conset_upkeep_help(struct conset_contents *contents, gfp_t gfp)
{
	struct conset_upkeep *upkeep = &contents->upkeep;
	int err;

	/* The worker reclaims with the lock held, and might wait for a caller inside reclaim. */
	if ((current_gfp_context(gfp) & GFP_KERNEL) != GFP_KERNEL || current->flags & PF_MEMALLOC ||
	    mutex_lock_killable(&upkeep->lock))
		return false;
	err = run_step(contents, gfp & __GFP_ACCOUNT, NULL);
	if (err != -ENOMEM)
		schedule_next_step(upkeep, err);
	else	/* a move must not stay half done */
		queue_delayed_work(system_dfl_wq, &upkeep->work, MIN_RETRY_DELAY);
	mutex_unlock(&upkeep->lock);
	return (!err || err == -EAGAIN) && !fatal_signal_pending(current);
}

void conset_upkeep_init(struct conset_upkeep *upkeep)
{
	INIT_DELAYED_WORK(&upkeep->work, run_upkeep);
	mutex_init(&upkeep->lock);
}

/* Cuts a running step short. No update may follow. */
void conset_upkeep_stop(struct conset_upkeep *upkeep)
{
	WRITE_ONCE(upkeep->is_stopping, true);
	cancel_delayed_work_sync(&upkeep->work);
	set_payer(upkeep, NULL);
}
