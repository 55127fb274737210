// SPDX-License-Identifier: GPL-2.0
/* The ioctls on keys: one at a time, or in a batch. */
#include <linux/minmax.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "core/bulk.h"
#include "core/wait.h"
#include "ioctls.h"

/* Operations copied at a time; they live on the stack. */
#define CHUNK_OPS CONSET_BATCH_KEYS

/* A batch this long, whose first chunk adds only new keys, counts as a bulk add. */
#define BULK_OPS 4096U

struct batch_progress {
	u32 nr_done;
	u32 nr_added;
};

static fmode_t mode_for(u32 code)
{
	switch (code) {
	case CONSET_OP_ADD:
	case CONSET_OP_REMOVE:
		return FMODE_WRITE;
	case CONSET_OP_REMOVE_GE:
		return FMODE_READ | FMODE_WRITE;	/* it also reveals a key */
	default:
		return FMODE_READ;
	}
}

/* Returns 1 if @err is 0; 0 if @err is @no, which is an answer, not a failure; else @err. */
static int yes_or_no(int err, int no)
{
	return err == no ? 0 : err ?: 1;
}

/* Returns 1, 0 or an errno. */
static __always_inline int run_op(struct file *file, struct conset_op *op)
{
	struct conset *set = conset_of_file(file, mode_for(op->code));

	if (IS_ERR(set))
		return PTR_ERR(set);

	switch (op->code) {
	case CONSET_OP_ADD:
		return yes_or_no(conset_add(set, op->key, CONSET_GFP_USER), -EEXIST);
	case CONSET_OP_REMOVE:
		return conset_remove(set, op->key);
	case CONSET_OP_CONTAINS:
		return conset_contains(set, op->key);
	case CONSET_OP_NEXT:
		return yes_or_no(conset_next(set, op->key, &op->key), -ENOENT);
	case CONSET_OP_REMOVE_GE:
		return yes_or_no(conset_remove_ge(set, op->key, &op->key), -ENOENT);
	default:
		return -EINVAL;
	}
}

long conset_ioctl_key(struct file *file, u32 code, const struct conset_key __user *uarg)
{
	struct conset_key arg;

	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || arg.reserved)
		return -EINVAL;
	return run_op(file, &(struct conset_op){ .key = arg.key, .code = code });
}

/* Leaves the time left in arg->timeout_ns, so that the call can be restarted. */
static int wait_for_key(struct conset *set, struct conset_seek *arg)
{
	/* Beyond this, some 146 years, the sum could overflow. */
	const bool forever = arg->timeout_ns > KTIME_MAX / 2;
	const ktime_t deadline = forever ? KTIME_MAX : ktime_add_ns(ktime_get(), arg->timeout_ns);
	const int err = conset_remove_ge_until(set, arg->from, &arg->key, deadline);

	if (!forever)
		arg->timeout_ns = max_t(s64, ktime_sub(deadline, ktime_get()), 0);
	return err == -EINTR ? -ERESTARTNOHAND : err;
}

long conset_ioctl_seek(struct file *file, u32 code, struct conset_seek __user *uarg)
{
	struct conset *set = conset_of_file(file, mode_for(code));
	struct conset_seek arg;
	int err;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || arg.reserved || (code == CONSET_OP_NEXT && arg.timeout_ns))
		return -EINVAL;

	arg.key = 0;
	if (code == CONSET_OP_NEXT)
		err = conset_next(set, arg.from, &arg.key);
	else if (copy_to_user(uarg, &arg, sizeof(arg)))
		return -EFAULT;	/* fail now, before a key is removed and then lost */
	else if (arg.timeout_ns)
		err = wait_for_key(set, &arg);
	else
		err = conset_remove_ge(set, arg.from, &arg.key);
	return copy_to_user(uarg, &arg, sizeof(arg)) ? -EFAULT : yes_or_no(err, -ENOENT);
}

/*
 * Copies in up to @count operations, and returns how many of them lie in writable memory,
 * so that no operation runs whose result cannot be stored. A chunk touches two pages at
 * most, so it is all writable if its two ends are.
 */
static u32 fetch_ops(struct conset_op *ops, struct conset_op __user *uops, u32 count)
{
	const size_t size = count * sizeof(*ops);

	count = (size - copy_from_user(ops, uops, size)) / sizeof(*ops);
	if (!count || put_user(ops[0].key, &uops[0].key))
		return 0;
	while (count && put_user(ops[count - 1].result, &uops[count - 1].result))
		count--;
	return count;
}

struct chunk {
	struct conset_op ops[CHUNK_OPS];
	u64 keys[CHUNK_OPS];
	unsigned long lookups;	/* a bit for each operation that conset_contains_many() can run */
};

/* Finds the lookups. If there are other operations too, starts the cache misses of them all. */
static void prepare_chunk(struct file *file, struct chunk *chunk, u32 count)
{
	struct conset *set = conset_of_file(file, 0);

	chunk->lookups = 0;
	/* A list's lookups run one by one: each can take milliseconds and delay a signal. */
	if (IS_ERR(set) || !set->kind.algo->contains_many)
		return;
	for (u32 i = 0; i < count; i++) {
		chunk->keys[i] = chunk->ops[i].key;
		chunk->lookups |= (unsigned long)(chunk->ops[i].code == CONSET_OP_CONTAINS) << i;
	}
	if (count > 1 && chunk->lookups != BIT(count) - 1)
		conset_warm(set, chunk->keys, count);
}

/* Runs the lookups from @first up to the next other operation. Returns how many, or an errno. */
static int run_lookups(struct file *file, struct chunk *chunk, u32 first)
{
	struct conset *set = conset_of_file(file, mode_for(CONSET_OP_CONTAINS));
	const int count = __ffs(~(chunk->lookups >> first));
	unsigned long found = 0;

	if (IS_ERR(set))
		return PTR_ERR(set);
	conset_contains_many(set, &chunk->keys[first], count, &found);
	for (int i = 0; i < count; i++)
		chunk->ops[first + i].result = found >> i & 1;
	return count;
}

/* Returns 1 or an errno. */
static int run_one(struct file *file, struct conset_op *op, struct batch_progress *progress)
{
	const int ret = run_op(file, op);

	if (ret < 0)
		return ret;
	progress->nr_added += ret && op->code == CONSET_OP_ADD;
	op->result = ret;
	return 1;
}

/* Runs up to @count operations, and adds those that ran to @progress. */
static int run_chunk(struct file *file, struct conset_op __user *uops, u32 count,
		     struct batch_progress *progress)
{
	struct chunk chunk;
	int ret = 0;
	u32 i;

	count = fetch_ops(chunk.ops, uops, count);
	if (!count)
		return -EFAULT;
	prepare_chunk(file, &chunk, count);

	for (i = 0; i < count; i += ret) {
		if (signal_pending(current))
			ret = -EINTR;
		else if (chunk.lookups & BIT(i))
			ret = run_lookups(file, &chunk, i);
		else
			ret = run_one(file, &chunk.ops[i], progress);
		if (ret < 0)
			break;
		if (need_resched())
			cond_resched();
	}

	progress->nr_done += i;
	if (copy_to_user(uops, chunk.ops, i * sizeof(*chunk.ops)))
		return -EFAULT;
	return min(ret, 0);
}

static int run_batch(struct file *file, struct conset_op __user *uops, u32 count,
		     struct batch_progress *progress)
{
	const u32 first = progress->nr_done;
	struct conset_bulk bulk = {};
	int err = 0;

	while (!err && progress->nr_done < count) {
		const u32 done = progress->nr_done;

		if (count - first >= BULK_OPS && done - first == CHUNK_OPS &&
		    progress->nr_added == CHUNK_OPS)
			conset_bulk_begin(&bulk, conset_of_file(file, FMODE_WRITE), count - done,
					  CONSET_GFP_USER);
		err = run_chunk(file, uops + done, min(count - done, CHUNK_OPS), progress);
		conset_bulk_advance(&bulk, progress->nr_done - done);
		cond_resched();
	}
	conset_bulk_end(&bulk);
	return err;
}

long conset_ioctl_batch(struct file *file, struct conset_batch __user *uarg)
{
	struct batch_progress progress = {};
	struct conset_batch arg;
	int err;

	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags == CONSET_BATCH_RESUME)
		progress.nr_done = arg.done;
	if (put_user(progress.nr_done, &uarg->done))
		return -EFAULT;
	if (arg.flags & ~CONSET_BATCH_RESUME || conset_has_reserved(&arg) ||
	    progress.nr_done > arg.count)
		return -EINVAL;
	if (arg.count > CONSET_BATCH_MAX)
		return -E2BIG;

	err = run_batch(file, u64_to_user_ptr(arg.ops), arg.count, &progress);
	if (err == -EINTR && arg.flags & CONSET_BATCH_RESUME)
		err = -ERESTARTNOHAND;
	return put_user(progress.nr_done, &uarg->done) ?: err;
}
