/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Tasks, and the ways in which they sleep. A timeout is so long that it ends only when no
 * thread can run, unless the scenario ends it. So a wake-up that is lost always shows.
 */
#ifndef EXPLORER_CORE_KERNEL_TASKS_H
#define EXPLORER_CORE_KERNEL_TASKS_H

#include <linux/rcupdate.h>
#include <linux/sched.h>

#include "basics.h"
#include "lists.h"
#include "scheduler.h"

#define TASK_RUNNING		0
#define TASK_INTERRUPTIBLE	1
#define PF_MEMALLOC		1

struct task_struct {
	u16 state;
	bool has_signal;
	bool is_past_deadline;
	bool was_never_woken;	/* its sleep ended because nothing else could run */

	/* Always 0. */
	unsigned int flags;
	u64 timer_slack_ns;
	void *mm;
};

extern struct task_struct tasks[MAIN_THREAD + 1];

#define current				(&tasks[current_thread])
#define in_task()			true
#define might_sleep()			explorer_might_sleep(__func__)
#define synchronize_rcu()		explorer_synchronize_rcu(STEP("wait for", "a grace period"))
#define signal_pending(task)		READ_ONCE((task)->has_signal)
#define fatal_signal_pending(...)	false

/* Until the task has joined a queue, and after it has left, no other thread uses its state. */
#define __set_current_state(value)	(current->state = (value))
#define set_current_state		__set_current_state
#define wake_up_process(task)		WRITE_ONCE((task)->state, TASK_RUNNING)

#define ktime_t			s64
#define KTIME_MAX		INT64_MAX
#define ktime_get()		(current->is_past_deadline ? KTIME_MAX : 0)
#define ktime_before(a, b)	((a) < (b))

/* Sleeps, unless the task has been woken since it set its state. */
void task_sleep(const struct explorer_site *site);
#define schedule_hrtimeout_range(...) task_sleep(STEP("end", "the sleep"))

struct wait_queue_head {
	spinlock_t lock;	/* guards head */
	struct list_head head;
};

struct wait_queue_entry {
	struct list_head link;
	struct task_struct *task;
};

#define wait_queue_head_t struct wait_queue_head

void init_waitqueue_head(struct wait_queue_head *queue);
void wait_queue_join(struct wait_queue_head *queue, struct wait_queue_entry *entry);
void wait_queue_leave(struct wait_queue_head *queue, struct wait_queue_entry *entry);
void wake_up_all(struct wait_queue_head *queue);

#define wake_up_interruptible_all	wake_up_all
#define wq_has_sleeper(queue)		(!list_empty(&(queue)->head))

/* As task_sleep(), with no timeout. Fails if no thread is left to wake the task. */
void task_sleep_for_ever(const struct explorer_site *site);

#define wait_event_killable(queue, condition) ({			\
	struct wait_queue_entry waiter;					\
	might_sleep();							\
	while (!(condition)) {						\
		set_current_state(TASK_INTERRUPTIBLE);			\
		wait_queue_join(&(queue), &waiter);			\
		if (!(condition))					\
			task_sleep_for_ever(STEP("end", "the sleep"));	\
		wait_queue_leave(&(queue), &waiter);			\
	}								\
	0;								\
})

/* A mutex is an rwsem that is only taken for writing. */
struct rw_semaphore {
	u16 holders;	/* as in struct explorer_lock */
};

void sleeping_lock(struct rw_semaphore *lock, enum explorer_lock_mode mode,
		   const struct explorer_site *site);
void sleeping_unlock(struct rw_semaphore *lock, const struct explorer_site *site);

#define init_rwsem(lock)	((lock)->holders = 0)
#define down_read(lock) \
	sleeping_lock(lock, EXPLORER_SHARED, EXPLORER_SITE("lock", #lock))
#define down_write(lock) \
	sleeping_lock(lock, EXPLORER_EXCLUSIVE, EXPLORER_SITE("lock", #lock))
#define up_read(lock)		sleeping_unlock(lock, EXPLORER_SITE("unlock", #lock))
#define up_write		up_read

#define mutex				rw_semaphore
#define DEFINE_MUTEX(name)		struct mutex name
#define mutex_init			init_rwsem
#define mutex_lock			down_write
#define mutex_lock_killable(lock)	(down_write(lock), 0)
#define mutex_unlock			up_write

#undef lockdep_assert_held
#define lockdep_assert_held(lock) \
	explorer_assert_held((const struct explorer_lock *)(lock), EXPLORER_SITE("assert"))

#endif
