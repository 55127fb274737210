// SPDX-License-Identifier: GPL-2.0
#include "context.h"
#include "heap.h"
#include "report.h"
#include "scheduler.h"

#define LOCK_MAGIC	0x10cc
#define MODE_BITS	(MAIN_THREAD + 1)

struct context {
	unsigned int locks;
	unsigned int irq_depth;
	unsigned int bh_depth;		/* which includes irq_depth */
	unsigned int bh_off_since;	/* a step of the schedule */
	unsigned int rcu_depth;
	unsigned int nr_read_sections;	/* that have ended */
	u16 awaited_readers;		/* by its grace period */
	const struct explorer_lock *wants_to_write;
};

static struct context contexts[MAIN_THREAD + 1];
static unsigned int holding_limit;
static bool locks_need_irqs_off;
static const struct explorer_lock *task_lock;
static u16 readers;

u16 context_holder_bit(enum explorer_lock_mode mode)
{
	return BIT(mode * MODE_BITS + current_thread);
}

void explorer_lock_init(struct explorer_lock *lock)
{
	*lock = (struct explorer_lock){ .magic = LOCK_MAGIC };
}

void context_acquire(u16 *holders, enum explorer_lock_mode mode, const struct explorer_site *site)
{
	const u16 conflicts = mode == EXPLORER_SHARED ? BIT(MODE_BITS) - 1 : UINT16_MAX;

	scheduler_await(holders, conflicts, site);
	*holders |= context_holder_bit(mode);
}

void context_release(u16 *holders, enum explorer_lock_mode mode, const struct explorer_site *site)
{
	explorer_access(holders, site);
	if (!(*holders & context_holder_bit(mode)))
		fail("%s() releases a lock that it does not hold", site->function);
	*holders &= ~context_holder_bit(mode);
}

/* With softirqs off the kernel's rwlock lets readers in first, so they could starve a writer. */
static void assert_no_writer_waits(const struct explorer_lock *lock,
				   const struct explorer_site *site)
{
	for (unsigned int thread = 0; thread < MAX_THREADS; thread++)
		if (contexts[thread].wants_to_write == lock)
			fail("starvation: a reader in %s() overtakes a waiting writer",
			     site->function);
}

void explorer_lock(struct explorer_lock *lock, enum explorer_lock_mode mode,
		   const struct explorer_site *site)
{
	struct context *const context = &contexts[current_thread];

	if (lock->magic != LOCK_MAGIC)
		fail("%s() takes a lock that was never initialized", site->function);
	if (!context->bh_depth && lock != task_lock)
		fail("%s() takes a lock with softirqs on", site->function);
	if (locks_need_irqs_off && !context->irq_depth)
		fail("%s() takes a lock with interrupts on", site->function);
	context->wants_to_write = mode == EXPLORER_EXCLUSIVE && lock->holders ? lock : NULL;
	context_acquire(&lock->holders, mode, site);
	context->wants_to_write = NULL;
	if (mode == EXPLORER_SHARED)
		assert_no_writer_waits(lock, site);
	context->locks++;
}

void explorer_unlock(struct explorer_lock *lock, enum explorer_lock_mode mode,
		     const struct explorer_site *site)
{
	context_release(&lock->holders, mode, site);
	contexts[current_thread].locks--;
}

void explorer_assert_held(const struct explorer_lock *lock, const struct explorer_site *site)
{
	if (!(lock->holders &
	      (context_holder_bit(EXPLORER_EXCLUSIVE) | context_holder_bit(EXPLORER_SHARED))))
		fail("%s() asserts a lock that it does not hold", site->function);
}

void context_set_rules(unsigned int max_steps, bool needs_irqs_off)
{
	holding_limit = max_steps;
	locks_need_irqs_off = needs_irqs_off;
}

void context_set_task_lock(const struct explorer_lock *lock)
{
	task_lock = lock;
}

static void check_holding_time(unsigned int since)
{
	unsigned int steps = 0;

	for (unsigned int step = since; step < schedule.length; step++)
		steps += schedule.threads[step] == current_thread;
	if (steps > holding_limit)
		fail("interrupts or softirqs are off for %u steps, more than %u", steps,
		     holding_limit);
}

void explorer_bh_disable(void)
{
	if (!contexts[current_thread].bh_depth++)
		contexts[current_thread].bh_off_since = schedule.length;
}

void explorer_bh_enable(void)
{
	if (!contexts[current_thread].bh_depth)
		fail("softirqs are turned on twice");
	if (!--contexts[current_thread].bh_depth && holding_limit)
		check_holding_time(contexts[current_thread].bh_off_since);
}

void explorer_irq_disable(void)
{
	contexts[current_thread].irq_depth++;
	explorer_bh_disable();
}

void explorer_irq_enable(void)
{
	if (!contexts[current_thread].irq_depth--)
		fail("interrupts are turned on twice");
	explorer_bh_enable();
}

u16 context_readers(void)
{
	return readers;
}

unsigned int context_nr_read_sections(void)
{
	return contexts[current_thread].nr_read_sections;
}

void explorer_rcu_lock(void)
{
	contexts[current_thread].rcu_depth++;
	readers |= BIT(current_thread);
}

void explorer_rcu_unlock(void)
{
	if (!contexts[current_thread].rcu_depth)
		fail("an RCU read section ends twice");
	if (--contexts[current_thread].rcu_depth)
		return;
	contexts[current_thread].nr_read_sections++;
	readers &= ~BIT(current_thread);
	heap_reader_leaves(current_thread);
	for (unsigned int thread = 0; thread < MAX_THREADS; thread++)
		contexts[thread].awaited_readers &= ~BIT(current_thread);
}

void explorer_synchronize_rcu(const struct explorer_site *site)
{
	explorer_might_sleep(site->function);
	contexts[current_thread].awaited_readers = readers;
	scheduler_await(&contexts[current_thread].awaited_readers, UINT16_MAX, site);
}

void explorer_assert_rcu(const struct explorer_site *site)
{
	if (!contexts[current_thread].rcu_depth)
		fail("%s() follows a link outside an RCU read section", site->function);
}

/* Describes what the current thread holds, or returns NULL if it holds nothing. */
static const char *what_is_held(void)
{
	const struct context *context = &contexts[current_thread];

	if (context->locks)
		return "with a lock held";
	if (context->bh_depth)
		return context->irq_depth ? "with interrupts off" : "with softirqs off";
	return context->rcu_depth ? "in an RCU read section" : NULL;
}

void explorer_might_sleep(const char *function)
{
	if (what_is_held())
		fail("%s() may sleep %s", function, what_is_held());
}

void explorer_warn(const char *function, const char *condition)
{
	fail("%s() warns: %s", function, condition);
}

void context_assert_clear(void)
{
	if (what_is_held())
		fail("a call returns %s", what_is_held());
}
