// SPDX-License-Identifier: GPL-2.0
/* The harness in the kernel: write a command to the parameter "run", then read the results. */
#include <linux/fs.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/sort.h>

#include "subjects.h"

const struct subject *const subjects[] = {
	&hash_subject, &tree_subject, &hash_batched_subject, &tree_batched_subject,
	&hash_map_subject, &tree_map_subject, &rhashtable_subject, &rhashtable_map_subject,
	&maple_subject, &xarray_subject, NULL
};

struct thread {
	struct task_struct *task;
	void (*work)(struct worker *worker);
	struct worker *worker;
	atomic_t *nr_unready;
};

static char results[PAGE_SIZE];

void *bench_alloc(size_t bytes)
{
	return kvzalloc(bytes, GFP_KERNEL);
}

void bench_free(const void *block)
{
	kvfree(block);
}

u64 bench_now_ns(void)
{
	return ktime_get_ns();
}

void bench_yield(void)
{
	cond_resched();
}

void bench_sort(u32 *numbers, size_t count)
{
	sort(numbers, count, sizeof(*numbers), compare_u32, NULL);
}

void bench_print(const char *format, ...)
{
	const size_t len = strlen(results);
	va_list args;

	va_start(args, format);
	vsnprintf(results + len, sizeof(results) - len, format, args);
	va_end(args);
}

const u64 *bench_read_keys(const char *path, u32 *count)
{
	struct file *file = filp_open(path, O_RDONLY, 0);
	loff_t bytes, position = 0;
	u64 *keys;

	if (IS_ERR(file))
		return NULL;
	bytes = i_size_read(file_inode(file));
	keys = bytes <= INT_MAX ? bench_alloc(bytes) : NULL;
	if (keys && kernel_read(file, keys, bytes, &position) == bytes)
		*count = bytes / sizeof(*keys);
	filp_close(file, NULL);
	return keys;
}

static int run_thread(void *arg)
{
	const struct thread *thread = arg;

	atomic_dec(thread->nr_unready);
	while (atomic_read(thread->nr_unready) > 0)
		cond_resched();
	thread->work(thread->worker);
	return 0;
}

bool bench_run(void (*work)(struct worker *worker), struct worker *workers, u32 count)
{
	struct thread *threads = bench_alloc(count * sizeof(*threads));
	atomic_t nr_unready = ATOMIC_INIT(count);
	u32 made = 0;

	for (; threads && made < count && count <= num_online_cpus(); made++) {
		struct thread *thread = &threads[made];

		*thread = (struct thread){ NULL, work, &workers[made], &nr_unready };
		thread->task = kthread_create_on_cpu(run_thread, thread,
						     cpumask_local_spread(made, NUMA_NO_NODE),
						     "conset_peers/%u");
		if (IS_ERR(thread->task))
			break;
		get_task_struct(thread->task);
	}

	/* If any thread could not be made, none is woken: kthread_stop() ends them unrun. */
	for (u32 i = 0; made == count && i < count; i++)
		wake_up_process(threads[i].task);
	while (made == count && atomic_read(&nr_unready))
		schedule_timeout_idle(1);
	for (u32 i = 0; i < made; i++) {
		kthread_stop(threads[i].task);
		put_task_struct(threads[i].task);
	}
	bench_free(threads);
	return made == count;
}

static int run(const char *command, const struct kernel_param *param)
{
	const char *failure;

	results[0] = '\0';
	failure = bench_command(command);
	if (failure)
		pr_err(KBUILD_MODNAME ": %s\n", failure);
	return failure ? -EINVAL : 0;
}

static int show(char *buffer, const struct kernel_param *param)
{
	return strscpy(buffer, results, PAGE_SIZE);
}

static const struct kernel_param_ops run_ops = { .set = run, .get = show };
module_param_cb(run, &run_ops, NULL, 0600);

MODULE_DESCRIPTION("Benchmarks of conset beside the kernel's own containers");
MODULE_LICENSE("GPL");
