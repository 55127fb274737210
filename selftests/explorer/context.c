// SPDX-License-Identifier: GPL-2.0
#include "context.h"
#include "heap.h"
#include "report.h"
#include "scheduler.h"

#define LOCK_MAGIC	0x10cc
#define MODE_BITS	(MAIN_THREAD + 1)

struct context {
	unsigned int locks;
	unsigned int bh_depth;
	unsigned int rcu_depth;
};

static struct context contexts[MAIN_THREAD + 1];

static u16 holder_bit(enum explorer_lock_mode mode)
{
	return BIT(mode * MODE_BITS + current_thread);
}

void explorer_lock_init(struct explorer_lock *lock)
{
	*lock = (struct explorer_lock){ .magic = LOCK_MAGIC };
}

void explorer_lock(struct explorer_lock *lock, enum explorer_lock_mode mode,
		   const struct explorer_site *site)
{
	const u16 conflicts = mode == EXPLORER_SHARED ? BIT(MODE_BITS) - 1 : UINT16_MAX;

	if (lock->magic != LOCK_MAGIC)
		fail("%s() takes a lock that was never initialized", site->function);
	if (!contexts[current_thread].bh_depth)
		fail("%s() takes a lock with softirqs on", site->function);
	scheduler_await(&lock->holders, conflicts, site);
	lock->holders |= holder_bit(mode);
	contexts[current_thread].locks++;
}

void explorer_unlock(struct explorer_lock *lock, enum explorer_lock_mode mode,
		     const struct explorer_site *site)
{
	explorer_access(lock, site);
	if (!(lock->holders & holder_bit(mode)))
		fail("%s() releases a lock that it does not hold", site->function);
	lock->holders &= ~holder_bit(mode);
	contexts[current_thread].locks--;
}

void explorer_assert_held(const struct explorer_lock *lock, const struct explorer_site *site)
{
	if (!(lock->holders & (holder_bit(EXPLORER_EXCLUSIVE) | holder_bit(EXPLORER_SHARED))))
		fail("%s() asserts a lock that it does not hold", site->function);
}

void explorer_bh_disable(void)
{
	contexts[current_thread].bh_depth++;
}

void explorer_bh_enable(void)
{
	if (!contexts[current_thread].bh_depth--)
		fail("softirqs are turned on twice");
}

void explorer_rcu_lock(void)
{
	if (!contexts[current_thread].rcu_depth++)
		heap_reader_enters(current_thread);
}

void explorer_rcu_unlock(void)
{
	if (!contexts[current_thread].rcu_depth)
		fail("an RCU read section ends twice");
	if (!--contexts[current_thread].rcu_depth)
		heap_reader_leaves(current_thread);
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
		return "with softirqs off";
	return context->rcu_depth ? "in an RCU read section" : NULL;
}

void explorer_might_sleep(const char *function)
{
	if (what_is_held())
		fail("%s() may sleep %s", function, what_is_held());
}

void context_assert_clear(void)
{
	if (what_is_held())
		fail("a call returns %s", what_is_held());
}
