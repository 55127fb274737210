// SPDX-License-Identifier: GPL-2.0
#include <linux/sched.h>
#include <asm/apic.h>
#include <asm/nmi.h>

#include "contexts.h"
#include "samples/hrtimer_compat.h"
#include "test.h"

#define IS_RT IS_ENABLED(CONFIG_PREEMPT_RT)

/* A context that may take no spinlock_t on PREEMPT_RT. Lockdep can hold any kernel to that. */
#define IN_RAW (IS_RT || IS_ENABLED(CONFIG_PROVE_RAW_LOCK_NESTING) ? IN_NMI : IN_HARDIRQ)

/**
 * struct context - a context, and how to get there
 * @name: for the test's user
 * @column: which calls it allows
 * @is_current: tells whether the caller is really in it
 * @enter: makes a visit, from the peer; NULL if an hrtimer makes them
 * @timer_mode: of that hrtimer
 */
struct context {
	const char *name;
	enum column column;
	bool (*is_current)(void);
	void (*enter)(void);
	enum hrtimer_mode timer_mode;
};

static const struct context *open_context;
static void (*visitor)(void);
static struct hrtimer timer;

/* The victim waits for an interrupt, on victim_cpu. An NMI passes through both stages. */
enum { IDLE, INVITED, NMI_SENT };
static atomic_t stage;
static int victim_cpu;

static void make_visit(void)
{
	EXPECT(open_context->is_current());
	visitor();
}

static void enter_irqs_off(void)
{
	static DEFINE_SPINLOCK(lock);

	spin_lock_irq(&lock);
	make_visit();
	spin_unlock_irq(&lock);
}

static void enter_raw_lock(void)
{
	static DEFINE_RAW_SPINLOCK(lock);

	raw_spin_lock_irq(&lock);
	make_visit();
	raw_spin_unlock_irq(&lock);
}

/* Sends one NMI at a time, because the kernel complains of an NMI that no handler claims. */
static void send_nmi(void)
{
	if (atomic_cmpxchg(&stage, INVITED, NMI_SENT) != INVITED)
		return;
	preempt_disable();
	apic->send_IPI_mask(cpumask_of(victim_cpu), NMI_VECTOR);
	preempt_enable();
}

static int handle_nmi(unsigned int type, struct pt_regs *regs)
{
	if (atomic_read_acquire(&stage) != NMI_SENT || victim_cpu != smp_processor_id())
		return NMI_DONE;
	make_visit();
	atomic_set_release(&stage, IDLE);
	return NMI_HANDLED;
}

static enum hrtimer_restart handle_timer(struct hrtimer *unused)
{
	make_visit();
	atomic_set_release(&stage, IDLE);
	return HRTIMER_NORESTART;
}

static bool is_process(void)
{
	return in_task() && !in_softirq() && !irqs_disabled();
}

static bool is_softirq(void)
{
	return in_serving_softirq() && !in_hardirq();
}

static bool is_hardirq(void)
{
	return in_hardirq();
}

static bool is_threadable_irq(void)
{
	return IS_RT ? is_softirq() : is_hardirq();
}

static bool has_irqs_off(void)
{
	return irqs_disabled();
}

static bool is_under_spin_lock_irq(void)
{
	return has_irqs_off() != IS_RT;
}

static bool is_nmi(void)
{
	return in_nmi();
}

static const struct context contexts[] = {
	{ "process",	 IN_PROCESS, is_process,	     make_visit },
	{ "softirq",	 IN_SOFTIRQ, is_softirq,	     NULL, HRTIMER_MODE_REL_PINNED_SOFT },
	{ "hardirq",	 IN_HARDIRQ, is_threadable_irq,	     NULL, HRTIMER_MODE_REL_PINNED },
	{ "irqs_off",	 IN_HARDIRQ, is_under_spin_lock_irq, enter_irqs_off },
	{ "raw_hardirq", IN_RAW,     is_hardirq,	     NULL, HRTIMER_MODE_REL_PINNED_HARD },
	{ "raw_lock",	 IN_RAW,     has_irqs_off,	     enter_raw_lock },
	{ "nmi",	 IN_NMI,     is_nmi,		     send_nmi },
};

const struct context *context_named(const char *name)
{
	for (int i = 0; i < ARRAY_SIZE(contexts); i++)
		if (!strcmp(name, contexts[i].name))
			return &contexts[i];
	return NULL;
}

enum column context_column(const struct context *context)
{
	return context->column;
}

void context_open(const struct context *context, void (*visit)(void))
{
	open_context = context;
	visitor = visit;
	atomic_set(&stage, IDLE);
	hrtimer_setup(&timer, handle_timer, CLOCK_MONOTONIC, context->timer_mode);
	if (context->enter == send_nmi)
		EXPECT(!register_nmi_handler(NMI_LOCAL, handle_nmi, 0, "conset_test"));
}

void context_close(void)
{
	hrtimer_cancel(&timer);
	while (atomic_read_acquire(&stage) == NMI_SENT)
		cond_resched();
	if (open_context->enter == send_nmi)
		unregister_nmi_handler(NMI_LOCAL, "conset_test");
}

/* Only the victim starts an interrupt, so however slow they are, the victim gets on. */
void context_invite(unsigned int delay_us)
{
	if (atomic_read_acquire(&stage) != IDLE)
		return;
	WRITE_ONCE(victim_cpu, raw_smp_processor_id());
	atomic_set_release(&stage, INVITED);
	if (!open_context->enter)
		hrtimer_start(&timer, (u64)delay_us * NSEC_PER_USEC, open_context->timer_mode);
}

void context_poll(void)
{
	if (open_context->enter)
		open_context->enter();
}
