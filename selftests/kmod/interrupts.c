// SPDX-License-Identifier: GPL-2.0
/*
 * Lookups in interrupts that land inside an update. A lookup that waited for the update
 * would hang the machine, so the handler looks up the keys around the one that is being
 * updated.
 */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/smp.h>
#include <asm/apic.h>
#include <asm/nmi.h>

#include "test.h"

/* Every eighth key stays, and the updater adds and removes the rest in waves. */
#define NR_KEYS 128
#define STRIDE 8
#define NR_LANDINGS 2000
#define LANDINGS_PER_WORK 20
#define IDLE U64_MAX

static struct conset *target;
static u64 key_in_update;
static atomic_t landings;
static atomic_t nmi_sent;

static int update_for_ever(void *unused)
{
	for (u32 turn = 0; !kthread_should_stop(); turn++) {
		const u64 key = turn * 37 % NR_KEYS;

		if (key % STRIDE) {
			WRITE_ONCE(key_in_update, key);
			if (turn / NR_KEYS % 2)
				EXPECT(conset_remove(target, key));
			else
				EXPECT(!conset_add(target, key, GFP_KERNEL));
			WRITE_ONCE(key_in_update, IDLE);
		}
		cond_resched();
	}
	return 0;
}

static void look_up(void *unused)
{
	const u64 key = READ_ONCE(key_in_update);
	const u64 keys[] = { round_down(key, STRIDE), NR_KEYS + key, key };
	unsigned long found = 0;
	u64 next;

	if (key == IDLE)
		return;
	EXPECT(in_hardirq() || in_nmi());
	EXPECT(conset_contains(target, round_down(key, STRIDE)));
	EXPECT(conset_contains(target, round_up(key, STRIDE)));
	EXPECT(!conset_contains(target, NR_KEYS + key));

	/* The only updater stands still, so all kinds of lookup must agree. */
	conset_contains_many(target, keys, ARRAY_SIZE(keys), &found);
	EXPECT(found == (conset_contains(target, key) ? 0b101 : 0b001));
	if (conset_next(target, key, &next) != -EOPNOTSUPP) {
		EXPECT(next >= key && next <= round_up(key, STRIDE));
		EXPECT(conset_contains(target, next));
		EXPECT(conset_contains(target, key) == (next == key));
	}
	atomic_inc(&landings);
}

static void send_hardirq(unsigned int cpu)
{
	smp_call_function_single(cpu, look_up, NULL, true);
}

static int handle_nmi(unsigned int type, struct pt_regs *regs)
{
	if (atomic_read(&nmi_sent) != smp_processor_id())
		return NMI_DONE;
	look_up(NULL);
	atomic_set(&nmi_sent, -1);
	return NMI_HANDLED;
}

/* Sends one NMI at a time, because the kernel complains of an NMI that no handler claims. */
static void send_nmi(unsigned int cpu)
{
	atomic_xchg(&nmi_sent, cpu);
	preempt_disable();
	apic->send_IPI_mask(cpumask_of(cpu), NMI_VECTOR);
	preempt_enable();
	while (atomic_read(&nmi_sent) >= 0)
		cond_resched();
}

static void (*send)(unsigned int cpu);

/* The limit only ends a test whose interrupts no longer land. */
static long interrupt_updater(void *updater)
{
	const int goal = atomic_read(&landings) + LANDINGS_PER_WORK;
	const unsigned long limit = jiffies + 50 * HZ;
	u32 seed = goal;

	while (atomic_read(&landings) < goal) {
		if (!EXPECT(time_before(jiffies, limit)))
			return -ETIMEDOUT;
		send(task_cpu(updater));
		udelay(5 + next_random(&seed, 20));
		cond_resched();
	}
	return 0;
}

static void run(struct conset *set, void (*sender)(unsigned int cpu))
{
	const unsigned int first = cpumask_first(cpu_online_mask);
	struct task_struct *updater;

	if (!EXPECT(num_online_cpus() > 1))
		return;
	for (u64 key = 0; key <= NR_KEYS; key += STRIDE)
		EXPECT(!conset_add(set, key, GFP_KERNEL));
	target = set;
	send = sender;
	key_in_update = IDLE;
	atomic_set(&landings, 0);

	updater = kthread_run_on_cpu(update_for_ever, NULL, cpumask_next(first, cpu_online_mask),
				     "conset_test/%u");
	if (!EXPECT(!IS_ERR(updater)))
		return;
	/*
	 * On a busy host, each interrupt waits for the other virtual CPU's time slice. A
	 * single work item for all the interrupts could then take minutes, and look like a
	 * hung task.
	 */
	while (atomic_read(&landings) < NR_LANDINGS)
		if (work_on_cpu(first, interrupt_updater, updater))
			break;
	kthread_stop(updater);
}

void test_hardirq(struct conset *set, const char *algo)
{
	run(set, send_hardirq);
}

void test_nmi(struct conset *set, const char *algo)
{
	atomic_set(&nmi_sent, -1);
	if (!EXPECT(!register_nmi_handler(NMI_LOCAL, handle_nmi, 0, "conset_test")))
		return;
	run(set, send_nmi);
	unregister_nmi_handler(NMI_LOCAL, "conset_test");
}
