// SPDX-License-Identifier: GPL-2.0
/* Running two functions side by side, on two CPUs. */
#include <linux/completion.h>
#include <linux/kthread.h>
#include <linux/sched/task.h>

#include "test.h"

struct half {
	void (*run)(void *arg);
	void *arg;
	struct completion done;
};

static int run_half(void *data)
{
	struct half *half = data;

	half->run(half->arg);
	complete(&half->done);
	return 0;
}

/* Runs both or neither, since each may wait for the other. */
void run_pair(void (*first)(void *arg), void (*second)(void *arg), void *arg)
{
	struct half halves[] = { { first, arg }, { second, arg } };
	struct task_struct *threads[ARRAY_SIZE(halves)];
	bool may_start = EXPECT(num_online_cpus() > 1);

	for (int i = 0; i < ARRAY_SIZE(halves); i++) {
		init_completion(&halves[i].done);
		threads[i] = kthread_create_on_cpu(run_half, &halves[i],
						   cpumask_local_spread(i, NUMA_NO_NODE),
						   "conset_test/%u");
		if (EXPECT(!IS_ERR(threads[i])))
			get_task_struct(threads[i]);
		else
			may_start = false;
	}
	for (int i = 0; may_start && i < ARRAY_SIZE(halves); i++)
		wake_up_process(threads[i]);
	for (int i = 0; i < ARRAY_SIZE(halves); i++) {
		/* In short waits, or a slow test on a busy host would look like a hung task. */
		while (may_start && !wait_for_completion_timeout(&halves[i].done, HZ))
			;
		if (!IS_ERR(threads[i])) {
			kthread_stop(threads[i]);
			put_task_struct(threads[i]);
		}
	}
}
