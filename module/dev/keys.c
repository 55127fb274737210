// SPDX-License-Identifier: GPL-2.0
/* The ioctls on keys: one at a time, or in a batch. */
#include <linux/minmax.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "device.h"

/* Operations copied at a time; they live on the stack. */
#define CHUNK_OPS 32U

/* Returns 1, 0 or an errno. */
static int run_op(struct file *file, struct conset_op *op)
{
	const bool writes = op->code == CONSET_OP_ADD || op->code == CONSET_OP_REMOVE;
	struct conset *set = conset_of_file(file, writes ? FMODE_WRITE : FMODE_READ);
	int err;

	if (IS_ERR(set))
		return PTR_ERR(set);

	switch (op->code) {
	case CONSET_OP_ADD:
		err = conset_add(set, op->key, CONSET_GFP_USER);
		return err == -EEXIST ? 0 : err ?: 1;
	case CONSET_OP_REMOVE:
		return conset_remove(set, op->key);
	case CONSET_OP_CONTAINS:
		return conset_contains(set, op->key);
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

/*
 * Copies in as many operations as can also take their results, so that none runs
 * and then goes unreported. A chunk touches two pages at most, so it is all
 * writable if its two ends are.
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

/* Runs up to @count operations, and adds those that ran to @done. */
static int run_chunk(struct file *file, struct conset_op __user *uops, u32 count, u32 *done)
{
	struct conset_op ops[CHUNK_OPS];
	int ret = 0;
	u32 i;

	count = fetch_ops(ops, uops, count);
	if (!count)
		return -EFAULT;

	/* One operation on a long list takes milliseconds, so look up after each. */
	for (i = 0; i < count; i++) {
		ret = signal_pending(current) ? -EINTR : run_op(file, &ops[i]);
		if (ret < 0)
			break;
		ops[i].result = ret;
		if (need_resched())
			cond_resched();
	}

	*done += i;
	if (copy_to_user(uops, ops, i * sizeof(*ops)))
		return -EFAULT;
	return min(ret, 0);
}

long conset_ioctl_batch(struct file *file, struct conset_batch __user *uarg)
{
	struct conset_op __user *uops;
	struct conset_batch arg;
	u32 done = 0;
	int err = 0;

	if (copy_from_user(&arg, uarg, sizeof(arg)) || put_user(done, &uarg->done))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg))
		return -EINVAL;
	if (arg.count > CONSET_BATCH_MAX)
		return -E2BIG;

	uops = u64_to_user_ptr(arg.ops);
	while (!err && done < arg.count) {
		err = run_chunk(file, uops + done, min(arg.count - done, CHUNK_OPS), &done);
		cond_resched();
	}
	return put_user(done, &uarg->done) ?: err;
}
