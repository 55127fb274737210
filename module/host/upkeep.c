// SPDX-License-Identifier: GPL-2.0
/*
 * Upkeep runs on a worker, one step at a time. Its memory is charged to the payer: the
 * cgroup of the task that asked for it. A step that finds no memory is retried with a
 * growing delay, which ends early if a task of another cgroup asks. An add that cannot
 * go on without upkeep helps: it runs a step itself.
 *
 * An allocation that is too large for a cgroup fills the cgroup before it fails, and a page
 * fault in the cgroup at that moment calls the OOM killer. Yet only trying shows whether
 * reclaim would make room. So the worker allocates an array only if it fits without reclaim.
 * If not, it asks the payer's next add to help, since a thread that is inside an add
 * takes no fault. Once the delay is at its maximum, the worker tries reclaim too.
 */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>
#include <linux/sched/signal.h>

#include "compat.h"
#include "update.h"

#define MIN_RETRY_DELAY (HZ / 4)
#define MAX_RETRY_DELAY (32 * HZ)

/* A bulk add is guessed from its first 32 keys, so cap how far a table grows ahead of it. */
#define MAX_EXPECTED_KEYS (1U << 18)

/* Takes over the reference to @payer. Pairs with run_upkeep(); upkeep-payer.litmus. */
static void set_payer(struct conset_upkeep *upkeep, struct mem_cgroup *payer)
{
	mem_cgroup_put(xchg(&upkeep->payer, payer));
}

void conset_request_upkeep(struct conset_update *base)
{
	struct conset_upkeep *upkeep = &contents_of(base)->upkeep;
	const bool is_backing_off = READ_ONCE(upkeep->is_backing_off);
	struct mem_cgroup *payer = NULL;

	/* No barrier, so the pending step may miss this update. It then miscounts by one key. */
	if (!is_backing_off && data_race(delayed_work_pending(&upkeep->work)))
		return;
	if (update_of(base)->is_sweep && conset_gfp(base) & __GFP_ACCOUNT)
		payer = get_mem_cgroup_from_mm(NULL);	/* the active one: the sweep has set it */
	else if (conset_gfp(base) & __GFP_ACCOUNT && in_task() && current->mm)
		payer = get_mem_cgroup_from_mm(current->mm);

	if (!is_backing_off) {
		set_payer(upkeep, payer);
		queue_delayed_work(system_dfl_wq, &upkeep->work, 0);
	} else if (payer != READ_ONCE(upkeep->failed_payer)) {
		/* Keep a short delay, or two full cgroups could make the worker fail nonstop. */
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

u32 conset_expected_keys(struct conset_update *base)
{
	const struct conset_contents *contents = contents_of(base);
	const u32 expected = atomic_read(&contents->nr_expected);

	return min3(expected, (u32)READ_ONCE(contents->quota.capacity), MAX_EXPECTED_KEYS);
}

int conset_yield(struct conset_update *base)
{
	const struct conset_upkeep *upkeep = &contents_of(base)->upkeep;

	cond_resched();
	return READ_ONCE(upkeep->is_stopping) || fatal_signal_pending(current) ? -EINTR : 0;
}

/* Ends any back-off. If the last step gave -EAGAIN or -EINTR in @err, queues the next. */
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

static int run_step(struct conset_contents *contents, gfp_t account,
		    struct mem_cgroup *no_reclaim_in)
{
	struct host_update update = {
		.contents = contents,
		/* The set works without upkeep, so upkeep must not call the OOM killer. */
		.gfp = GFP_KERNEL | __GFP_RETRY_MAYFAIL | __GFP_NOWARN | account,
		.is_upkeep = true,
	};

	lockdep_assert_held(&contents->upkeep.lock);
	contents->upkeep.no_reclaim_in = no_reclaim_in;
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
	/*
	 * From here on, a request queues a new run. The xchg() is a full barrier, so this step
	 * sees what earlier requesters changed.
	 */
	WRITE_ONCE(upkeep->is_backing_off, false);
	payer = xchg(&upkeep->payer, NULL);	/* upkeep-back-off.litmus */
	own = set_active_memcg(payer);
	err = run_step(contents, __GFP_ACCOUNT,
		       upkeep->retry_delay < MAX_RETRY_DELAY ? payer : NULL);
	set_active_memcg(own);

	/* Keep this payer for the next step, unless a request has set another meanwhile. */
	if (cmpxchg(&upkeep->payer, NULL, payer))	/* upkeep-payer.litmus */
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

	/* The worker may reclaim under the lock, so a NOFS or NOIO caller could deadlock on it. */
	if ((current_gfp_context(gfp) & GFP_KERNEL) != GFP_KERNEL || current->flags & PF_MEMALLOC ||
	    mutex_lock_killable(&upkeep->lock))
		return false;
	err = run_step(contents, gfp & __GFP_ACCOUNT, NULL);
	if (err != -ENOMEM)
		schedule_next_step(upkeep, err);
	else	/* a resize must not stay half done */
		queue_delayed_work(system_dfl_wq, &upkeep->work, MIN_RETRY_DELAY);
	mutex_unlock(&upkeep->lock);
	return (!err || err == -EAGAIN) && !fatal_signal_pending(current);
}

void conset_upkeep_init(struct conset_upkeep *upkeep)
{
	INIT_DELAYED_WORK(&upkeep->work, run_upkeep);
	mutex_init(&upkeep->lock);
}

/* Interrupts a running step and waits for it. No add or remove may follow. */
void conset_upkeep_stop(struct conset_upkeep *upkeep)
{
	WRITE_ONCE(upkeep->is_stopping, true);
	cancel_delayed_work_sync(&upkeep->work);
	set_payer(upkeep, NULL);
}
