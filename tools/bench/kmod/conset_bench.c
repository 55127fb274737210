// SPDX-License-Identifier: GPL-2.0
/*
 * Drives a set from kernel threads, with no system call in the loop. Write one of
 * these to the parameter "run", then read it for the result:
 *
 *   mix ALGO THREADS RANGE LOOKUPS MS	-> OPS WALL_NS CPU_NS
 *   times ALGO THREADS RANGE LOOKUPS MS	-> lines of OUTCOME NS CALLS, which took up to NS
 *   load ALGO COUNT STEP			-> WALL_NS; a STEP of 0 means random keys
 */
#include <linux/conset.h>
#include <linux/delay.h>
#include <linux/hash.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/prandom.h>
#include <linux/slab.h>

/* Two buckets of call times to each power of two */
#define NR_BUCKETS 64

enum outcome { ADDED, NOT_ADDED, REMOVED, NOT_REMOVED, LOOKED_UP, NR_OUTCOMES };

struct mix {
	struct conset *set;
	u32 threads, range, lookups, ms;
	bool timed;
	bool stop;
	struct completion start;
};

struct worker {
	struct mix *mix;
	struct task_struct *task;
	struct rnd_state random;
	u64 ops, cpu_ns;
	u64 times[NR_OUTCOMES][NR_BUCKETS];
	int err;
} ____cacheline_aligned;

static char result[PAGE_SIZE];

static u32 random_below(struct rnd_state *random, u32 bound)
{
	return reciprocal_scale(prandom_u32_state(random), bound);
}

static enum outcome one_call(const struct mix *mix, struct worker *worker)
{
	const u32 key = random_below(&worker->random, mix->range);
	const u32 slot = random_below(&worker->random, 200);
	int err;

	if (slot < 2 * mix->lookups) {
		conset_contains(mix->set, key);
		return LOOKED_UP;
	}
	if (slot % 2)
		return conset_remove(mix->set, key) ? REMOVED : NOT_REMOVED;
	err = conset_add(mix->set, key, GFP_KERNEL);
	if (err != -EEXIST)
		worker->err = err;
	return err ? NOT_ADDED : ADDED;
}

static unsigned int bucket_of(u64 ns)
{
	const u32 clamped = clamp_t(u64, ns, 2, U32_MAX);

	return 2 * ilog2(clamped) + (clamped >> (ilog2(clamped) - 1) & 1);
}

static u64 bucket_limit(unsigned int bucket)
{
	return ((3ULL + bucket % 2) << bucket / 2) / 2;
}

static int work(void *arg)
{
	struct worker *worker = arg;
	const struct mix *mix = worker->mix;

	wait_for_completion(&worker->mix->start);
	while (!READ_ONCE(mix->stop) && !worker->err) {
		const u64 began = mix->timed ? ktime_get_ns() : 0;
		const enum outcome outcome = one_call(mix, worker);

		if (mix->timed)
			worker->times[outcome][bucket_of(ktime_get_ns() - began)]++;
		worker->ops++;
		if (need_resched())
			cond_resched();
	}
	/* Sleeping makes the scheduler update sum_exec_runtime. */
	do
		schedule_timeout_idle(1);
	while (!kthread_should_stop());
	worker->cpu_ns = current->se.sum_exec_runtime;
	return 0;
}

/* Adds one random key of each pair. The keys descend, so that a list adds each at its head. */
static int fill_half(const struct mix *mix)
{
	struct rnd_state random;
	int err = 0;

	prandom_seed_state(&random, 0);
	for (u32 pair = mix->range / 2; pair-- && !err; cond_resched())
		err = conset_add(mix->set, 2 * pair + random_below(&random, 2), GFP_KERNEL);
	return err;
}

static void report_totals(const struct mix *mix, const struct worker *workers, u64 wall_ns)
{
	u64 ops = 0, cpu_ns = 0;

	for (u32 i = 0; i < mix->threads; i++) {
		ops += workers[i].ops;
		cpu_ns += workers[i].cpu_ns;
	}
	snprintf(result, sizeof(result), "%llu %llu %llu\n", ops, wall_ns, cpu_ns);
}

static void report_times(const struct mix *mix, const struct worker *workers)
{
	static const char *const names[NR_OUTCOMES] = {
		"added", "not-added", "removed", "not-removed", "looked-up",
	};
	int len = 0;

	for (enum outcome outcome = 0; outcome < NR_OUTCOMES; outcome++) {
		for (unsigned int bucket = 0; bucket < NR_BUCKETS; bucket++) {
			u64 calls = 0;

			for (u32 i = 0; i < mix->threads; i++)
				calls += workers[i].times[outcome][bucket];
			if (calls)
				len += scnprintf(result + len, sizeof(result) - len,
						 "%s %llu %llu\n", names[outcome],
						 bucket_limit(bucket), calls);
		}
	}
}

static int run_workers(struct mix *mix, struct worker *workers)
{
	u32 started = 0;
	u64 wall_ns;
	int err = 0;

	init_completion(&mix->start);
	while (started < mix->threads && !err) {
		struct worker *worker = &workers[started];

		worker->mix = mix;
		prandom_seed_state(&worker->random, started + 1);
		worker->task = kthread_run_on_cpu(work, worker,
						  cpumask_local_spread(started, NUMA_NO_NODE),
						  "conset_bench/%u");
		err = PTR_ERR_OR_ZERO(worker->task);
		started += !err;
	}

	wall_ns = ktime_get_ns();
	complete_all(&mix->start);
	msleep(mix->ms);
	WRITE_ONCE(mix->stop, true);
	wall_ns = ktime_get_ns() - wall_ns;

	while (started--) {
		kthread_stop(workers[started].task);
		err = err ?: workers[started].err;
	}
	if (mix->timed)
		report_times(mix, workers);
	else
		report_totals(mix, workers, wall_ns);
	return err;
}

static int run_mix(struct conset *set, const char *args, bool timed)
{
	struct mix mix = { .set = set, .timed = timed };
	struct worker *workers;
	int err;

	if (sscanf(args, "%u %u %u %u", &mix.threads, &mix.range, &mix.lookups, &mix.ms) != 4 ||
	    mix.threads > 4096)
		return -EINVAL;
	workers = kvcalloc(mix.threads, sizeof(*workers), GFP_KERNEL);
	if (!workers)
		return -ENOMEM;
	err = fill_half(&mix) ?: run_workers(&mix, workers);
	kvfree(workers);
	return err;
}

static int run_load(struct conset *set, const char *args)
{
	const u64 began = ktime_get_ns();
	u64 count, key;
	int err = 0;
	s64 step;

	if (sscanf(args, "%llu %lld", &count, &step) != 2)
		return -EINVAL;
	for (u64 i = 0; i < count && !err; i++) {
		/* Both lines are bijections, so no key repeats. */
		key = step ? i * step : i * GOLDEN_RATIO_64;
		key = step ? key : (key ^ key >> 32) * GOLDEN_RATIO_64;
		err = conset_add(set, key, GFP_KERNEL);
		if (need_resched())
			cond_resched();
	}
	snprintf(result, sizeof(result), "%llu\n", ktime_get_ns() - began);
	return err;
}

static int run(const char *text, const struct kernel_param *param)
{
	char kind[16], algo[16];
	struct conset *set;
	int used, err;

	if (sscanf(text, "%15s %15s %n", kind, algo, &used) != 2)
		return -EINVAL;
	/* For a mix, ask for the largest capacity that a list allows. */
	set = conset_create(&(struct conset_params){ algo, strcmp(kind, "load") ? 1 << 20 : 0 });
	if (IS_ERR(set))
		return PTR_ERR(set);
	err = strcmp(kind, "load") ? run_mix(set, text + used, !strcmp(kind, "times")) :
				     run_load(set, text + used);
	conset_put(set);
	return err;
}

static int show(char *buffer, const struct kernel_param *param)
{
	return strscpy(buffer, result, PAGE_SIZE);
}

static const struct kernel_param_ops run_ops = { .set = run, .get = show };
module_param_cb(run, &run_ops, NULL, 0600);

MODULE_DESCRIPTION("Benchmarks of conset from kernel threads");
MODULE_LICENSE("GPL");
