// SPDX-License-Identifier: GPL-2.0
#include "context.h"
#include "tasks.h"

struct task_struct tasks[MAIN_THREAD + 1];

void task_sleep(const struct explorer_site *site)
{
	explorer_might_sleep(site->function);
	if (current->has_signal || current->is_past_deadline)
		return;
	if (!scheduler_sleep(&current->state, TASK_INTERRUPTIBLE, site)) {
		current->was_never_woken = true;
		current->is_past_deadline = true;
	}
}

void task_sleep_for_ever(const struct explorer_site *site)
{
	if (!scheduler_sleep(&current->state, TASK_INTERRUPTIBLE, site))
		fail("lost wake-up: %s() sleeps for ever", site->function);
}

void init_waitqueue_head(struct wait_queue_head *queue)
{
	spin_lock_init(&queue->lock);
	INIT_LIST_HEAD(&queue->head);
}

/* Each of these three is one step, in which the queue's lock is taken and released. */
void wait_queue_join(struct wait_queue_head *queue, struct wait_queue_entry *entry)
{
	scheduler_await(&queue->lock.holders, UINT16_MAX, STEP("join", "a wait queue"));
	entry->task = current;
	list_add(&entry->link, &queue->head);
}

void wait_queue_leave(struct wait_queue_head *queue, struct wait_queue_entry *entry)
{
	scheduler_await(&queue->lock.holders, UINT16_MAX, STEP("leave", "a wait queue"));
	list_del(&entry->link);
}

void wake_up_all(struct wait_queue_head *queue)
{
	struct list_head *link;

	scheduler_await(&queue->lock.holders, UINT16_MAX, STEP("wake", "a wait queue"));
	list_for_each(link, &queue->head)
		container_of(link, struct wait_queue_entry, link)->task->state = TASK_RUNNING;
}

void sleeping_lock(struct rw_semaphore *lock, enum explorer_lock_mode mode,
		   const struct explorer_site *site)
{
	explorer_might_sleep(site->function);
	context_acquire(&lock->holders, mode, site);
}

void sleeping_unlock(struct rw_semaphore *lock, const struct explorer_site *site)
{
	const bool is_shared = lock->holders & context_holder_bit(EXPLORER_SHARED);

	context_release(&lock->holders, is_shared ? EXPLORER_SHARED : EXPLORER_EXCLUSIVE, site);
}
