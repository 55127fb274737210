// SPDX-License-Identifier: GPL-2.0
/* Kernel threads and a timer, which interrupts them, make every call on the same few keys. */
#include <linux/delay.h>
#include <linux/kthread.h>
#include <linux/timer.h>

#include "test.h"

#define NR_THREADS 4
#define NR_SHARED_KEYS 16
#define NR_TICKS 40

struct actor {
	struct conset *set;
	u64 own_key;
	u32 seed;
	int balance[NR_SHARED_KEYS];	/* its adds less its removes */
};

static struct actor actors[NR_THREADS + 1];
static struct conset *set_for_timer_to_put;
static DECLARE_COMPLETION(ticks_done);
static struct timer_list timer;
static int ticks_left;

/* Each actor's own key lies below the shared ones, out of reach of remove_ge. */
static void act(struct actor *actor, gfp_t gfp)
{
	const u64 base = NR_THREADS + 1, from = base + next_random(&actor->seed, NR_SHARED_KEYS);
	struct conset *set = actor->set;
	u64 key;

	EXPECT(conset_add(set, actor->own_key, gfp) == 0);
	switch (next_random(&actor->seed, 5)) {
	case 0:
		actor->balance[from - base] -= conset_remove(set, from);
		break;
	case 1:
		if (!conset_remove_ge(set, from, &key) &&
		    EXPECT(key >= from && key < base + NR_SHARED_KEYS))
			actor->balance[key - base]--;
		break;
	case 2:
		EXPECT(conset_next(set, actor->own_key, &key) == -EOPNOTSUPP ||
		       key == actor->own_key);
		break;
	default:
		actor->balance[from - base] += !conset_add(set, from, gfp);
	}
	EXPECT(conset_contains(set, actor->own_key));
	EXPECT(conset_remove(set, actor->own_key));
	EXPECT(!conset_contains(set, actor->own_key));
}

static int thread_main(void *actor)
{
	while (!kthread_should_stop()) {
		act(actor, GFP_KERNEL);
		cond_resched();
	}
	return 0;
}

static void tick(struct timer_list *unused)
{
	EXPECT(in_serving_softirq());
	for (int i = 0; i < 10; i++)
		act(&actors[NR_THREADS], GFP_ATOMIC);
	if (--ticks_left) {
		mod_timer(&timer, jiffies + 1);
	} else {
		conset_put(set_for_timer_to_put);
		complete(&ticks_done);
	}
}

void test_threads(struct conset *set, const char *algo)
{
	struct task_struct *threads[NR_THREADS];

	for (int i = 0; i <= NR_THREADS; i++)
		actors[i] = (struct actor){ .set = set, .own_key = i, .seed = i };
	for (int i = 0; i < NR_THREADS; i++)
		threads[i] = kthread_run_on_cpu(thread_main, &actors[i],
						cpumask_local_spread(i, NUMA_NO_NODE),
						"conset_test/%u");

	set_for_timer_to_put = conset_create(&(struct conset_params){ .algo = algo });
	ticks_left = NR_TICKS;
	timer_setup(&timer, tick, TIMER_PINNED);
	mod_timer(&timer, jiffies + 1);
	wait_for_completion(&ticks_done);
	timer_delete_sync(&timer);
	for (int i = 0; i < NR_THREADS; i++)
		if (EXPECT(!IS_ERR(threads[i])))
			kthread_stop(threads[i]);

	for (int key = 0; key < NR_SHARED_KEYS; key++) {
		int sum = 0;

		for (int i = 0; i <= NR_THREADS; i++)
			sum += actors[i].balance[key];
		EXPECT(sum == conset_contains(set, NR_THREADS + 1 + key));
	}
}
