// SPDX-License-Identifier: GPL-2.0
/*
 * A queue of jobs by deadline, popped by an hrtimer. Times are milliseconds of CLOCK_MONOTONIC.
 *
 *	cd /sys/kernel/debug/conset_deadlines
 *	echo $(($(cat now) + 500)) >add		logs "job due at 9500 ran at 9500"
 *
 * Keys are unique and deadlines are not, so a key is a deadline with a ticket in its low bits.
 * The jobs that are due are then one range of keys, and the pop never goes beyond that range.
 */
#define pr_fmt(fmt) KBUILD_MODNAME ": " fmt

#include <linux/conset_objects.h>
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/slab.h>

#include "hrtimer_compat.h"

#define TICKET_BITS	20
#define LAST_TICKET	((1U << TICKET_BITS) - 1)
#define LAST_DEADLINE	(KTIME_MAX / NSEC_PER_MSEC)	/* needs 44 bits */
#define MAX_JOBS	1024	/* also bounds what is due in one interrupt */

struct job {
	u64 deadline;
};

static DECLARE_CONSET_OBJECTS(jobs, struct job);
static atomic_t tickets;
static struct hrtimer timer;
static DEFINE_SPINLOCK(timer_lock);
static struct dentry *folder;

static u64 now(void)
{
	return ktime_to_ms(ktime_get());
}

static u64 key_of(u64 deadline, u32 ticket)
{
	return deadline << TICKET_BITS | (ticket & LAST_TICKET);
}

/* Without the lock, a caller that saw an older queue could set the timer last, and too late. */
static void set_timer_to_first_job(void)
{
	unsigned long flags;
	u64 key = 0;

	spin_lock_irqsave(&timer_lock, flags);
	rcu_read_lock();
	/* Use only the key: jobs are freed with no grace period. */
	if (conset_objects_next(&jobs, &key))
		hrtimer_start(&timer, ms_to_ktime(key >> TICKET_BITS), HRTIMER_MODE_ABS);
	rcu_read_unlock();
	spin_unlock_irqrestore(&timer_lock, flags);
}

/* Runs in a hard interrupt, or on PREEMPT_RT in a softirq. */
static enum hrtimer_restart run_due_jobs(struct hrtimer *unused)
{
	const u64 last_due = key_of(now(), LAST_TICKET);
	struct job *job;
	u64 key = 0;

	while ((job = conset_objects_remove_between(&jobs, &key, last_due))) {
		pr_info("job due at %llu ran at %llu\n", job->deadline, now());
		kfree(job);
	}
	set_timer_to_first_job();
	return HRTIMER_NORESTART;
}

static int add_job(void *unused, u64 deadline)
{
	struct job *job;
	int err;

	if (deadline > LAST_DEADLINE)
		return -ERANGE;
	job = kmalloc(sizeof(*job), GFP_KERNEL);
	if (!job)
		return -ENOMEM;
	job->deadline = deadline;

	/* Tickets wrap around, but the queue holds fewer jobs than there are tickets. */
	do {
		const u64 key = key_of(deadline, atomic_inc_return(&tickets));

		err = conset_objects_insert(&jobs, key, job, GFP_KERNEL);
	} while (err == -EEXIST);

	if (err)
		kfree(job);
	else
		set_timer_to_first_job();
	return err;
}

static void cancel_job(void *object, void *unused)
{
	struct job *job = object;

	pr_info("job due at %llu cancelled\n", job->deadline);
	kfree(job);
}

static int read_now(void *unused, u64 *time)
{
	*time = now();
	return 0;
}

DEFINE_DEBUGFS_ATTRIBUTE(add_fops, NULL, add_job, "%llu\n");
DEFINE_DEBUGFS_ATTRIBUTE(now_fops, read_now, NULL, "%llu\n");

static int __init deadlines_init(void)
{
	const struct conset_params params = { .algo = "tree", .capacity = MAX_JOBS };
	const int err = conset_objects_init(&jobs, &params);

	if (err)
		return err;
	hrtimer_setup(&timer, run_due_jobs, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	folder = debugfs_create_dir(KBUILD_MODNAME, NULL);
	debugfs_create_file_unsafe("add", 0200, folder, NULL, &add_fops);
	debugfs_create_file_unsafe("now", 0400, folder, NULL, &now_fops);
	return 0;
}
module_init(deadlines_init);

static void __exit deadlines_exit(void)
{
	debugfs_remove(folder);
	hrtimer_cancel(&timer);
	conset_objects_destroy(&jobs, cancel_job, NULL);
}
module_exit(deadlines_exit);

MODULE_DESCRIPTION("A queue of jobs by deadline, popped by an hrtimer");
MODULE_LICENSE("GPL");
