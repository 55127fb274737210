// SPDX-License-Identifier: GPL-2.0
/*
 * The batch ioctls. A batch on keys is "wide" if it has a struct conset_call for each operation,
 * and not a struct conset_op. The code is inlined once for each width.
 */
#include <linux/minmax.h>
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "call.h"
#include "core/addresses.h"
#include "core/bulk.h"
#include "ioctls.h"

/* Operations copied at a time; they live on the stack. */
#define CHUNK_OPS CONSET_BATCH_KEYS

/* A batch this long, whose first chunk adds only new keys, counts as a bulk add. */
#define BULK_OPS 4096U

struct batch_progress {
	u32 nr_done;
	u32 nr_added;
};

struct chunk {
	union {
		struct conset_op ops[CHUNK_OPS];
		struct conset_call calls[CHUNK_OPS];
	};
	u64 keys[CHUNK_OPS];
	unsigned long lookups;	/* a bit for each operation that conset_lookup_many() can run */
};

static __always_inline size_t op_size(bool is_wide)
{
	return is_wide ? sizeof(struct conset_call) : sizeof(struct conset_op);
}

/*
 * Copies in up to @count operations, and returns how many of them lie in writable memory,
 * so that no operation runs whose result cannot be stored. A chunk touches two pages at
 * most, so it is all writable if its two ends are.
 */
static __always_inline u32 fetch_ops(u8 *ops, u8 __user *uops, u32 count, const size_t size)
{
	count = (count * size - copy_from_user(ops, uops, count * size)) / size;
	if (!count || put_user(ops[0], &uops[0]))
		return 0;
	while (count && put_user(ops[count * size - 1], &uops[count * size - 1]))
		count--;
	return count;
}

/* Finds the lookups. If there are other operations too, starts the cache misses of them all. */
static __always_inline void prepare_chunk(struct file *file, struct chunk *chunk, u32 count,
					  const bool is_wide)
{
	struct conset *set = conset_of_file(file, 0);
	u32 code;

	chunk->lookups = 0;
	/* A list's lookups run one by one: each can take milliseconds and delay a signal. */
	if (IS_ERR(set) || !set->kind.algo->contains_many || (conset_is_map(set) && !is_wide))
		return;
	code = conset_is_map(set) ? CONSET_OP_LOOKUP : CONSET_OP_CONTAINS;
	for (u32 i = 0; i < count; i++) {
		const struct conset_call *call = &chunk->calls[i];
		const bool is_lookup = is_wide ? call->code == code && !call->expected :
						 chunk->ops[i].code == code;

		chunk->keys[i] = is_wide ? call->key : chunk->ops[i].key;
		chunk->lookups |= (unsigned long)is_lookup << i;
	}
	if (count > 1 && chunk->lookups != BIT(count) - 1)
		conset_warm(set, chunk->keys, count);
}

/* Runs the lookups from @first up to the next other operation. Returns how many, or an errno. */
static __always_inline int run_lookups(struct file *file, struct chunk *chunk, u32 first,
				       const bool is_wide)
{
	struct conset *set = conset_of_file(file, FMODE_READ);
	const int count = __ffs(~(chunk->lookups >> first));
	unsigned long found = 0;
	u64 values[CHUNK_OPS];
	bool has_values;

	if (IS_ERR(set))
		return PTR_ERR(set);
	has_values = is_wide && conset_is_map(set);
	conset_lookup_many(set, &chunk->keys[first], count, &found, has_values ? values : NULL);
	for (int i = 0; i < count; i++, found >>= 1) {
		if (is_wide) {
			chunk->calls[first + i].result = found & 1 ? CONSET_FOUND : 0;
			chunk->calls[first + i].value = has_values ? values[i] : 0;
		} else {
			chunk->ops[first + i].result = found & 1;
		}
	}
	return count;
}

/* Returns 1 or an errno. */
static __always_inline int run_one(struct file *file, struct chunk *chunk, u32 i,
				   struct batch_progress *progress, const bool is_wide)
{
	struct conset_op *op = &chunk->ops[i];
	const int ret = is_wide ? conset_run_call(file, &chunk->calls[i], NULL) :
				  conset_run_op(file, op);

	if (ret < 0)
		return ret;
	progress->nr_added += is_wide ? ret == CONSET_CHANGED : ret && op->code == CONSET_OP_ADD;
	if (!is_wide)
		op->result = ret;
	return 1;
}

/* Runs up to @count operations, and adds those that ran to @progress. */
static __always_inline int run_chunk(struct file *file, struct chunk *chunk, void __user *uops,
				     u32 count, struct batch_progress *progress, const bool is_wide)
{
	int ret = 0;
	u32 i;

	count = fetch_ops((u8 *)chunk, uops, count, op_size(is_wide));
	if (!count)
		return -EFAULT;
	prepare_chunk(file, chunk, count, is_wide);

	for (i = 0; i < count; i += ret) {
		if (signal_pending(current))
			ret = -EINTR;
		else if (chunk->lookups & BIT(i))
			ret = run_lookups(file, chunk, i, is_wide);
		else
			ret = run_one(file, chunk, i, progress, is_wide);
		if (ret < 0)
			break;
		if (need_resched())
			cond_resched();
	}

	progress->nr_done += i;
	if (copy_to_user(uops, chunk, i * op_size(is_wide)))
		return -EFAULT;
	return min(ret, 0);
}

static noinline int run_batch(struct file *file, void __user *uops, u32 count,
			      struct batch_progress *progress, bool is_wide)
{
	const u32 first = progress->nr_done;
	struct conset_bulk bulk = {};
	struct chunk chunk;
	int err = 0;

	while (!err && progress->nr_done < count) {
		const u32 done = progress->nr_done, part = min(count - done, CHUNK_OPS);
		void __user *upart = uops + done * op_size(is_wide);

		if (count - first >= BULK_OPS && done - first == CHUNK_OPS &&
		    progress->nr_added == CHUNK_OPS)
			conset_bulk_begin(&bulk, conset_of_file(file, FMODE_WRITE), count - done,
					  CONSET_GFP_USER);
		err = is_wide ? run_chunk(file, &chunk, upart, part, progress, true) :
				run_chunk(file, &chunk, upart, part, progress, false);
		conset_bulk_advance(&bulk, progress->nr_done - done);
		cond_resched();
	}
	conset_bulk_end(&bulk);
	return err;
}

static int run_range_call(struct file *file, struct conset_range_call *call)
{
	const fmode_t mode = call->code > CONSET_OP_CONTAINS ? 0 : conset_mode_for(call->code);
	struct conset *set = conset_of_type(file, mode, CONSET_TYPE_IP);
	int ret;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (signal_pending(current))
		return -EINTR;
	ret = conset_run_range_call(set, call, CONSET_GFP_USER);
	if (ret >= 0)
		call->result = ret;
	cond_resched();
	return min(ret, 0);
}

static noinline int run_ranges(struct file *file, struct conset_range_call __user *ucalls,
			       u32 count, u32 *nr_done)
{
	struct conset_range_call calls[CHUNK_OPS / 2];
	int err = 0;

	while (!err && *nr_done < count) {
		struct conset_range_call __user *upart = ucalls + *nr_done;
		u32 i, part = min_t(u32, count - *nr_done, ARRAY_SIZE(calls));

		part = fetch_ops((u8 *)calls, (u8 __user *)upart, part, sizeof(*calls));
		if (!part)
			return -EFAULT;
		for (i = 0; i < part; i++) {
			err = run_range_call(file, &calls[i]);
			if (err)
				break;
		}
		*nr_done += i;
		if (copy_to_user(upart, calls, i * sizeof(*calls)))
			return -EFAULT;
	}
	return err;
}

long conset_ioctl_batch(struct file *file, unsigned int cmd, struct conset_batch __user *uarg)
{
	struct batch_progress progress = {};
	struct conset_batch arg;
	void __user *uops;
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

	uops = u64_to_user_ptr(arg.ops);
	if (cmd == CONSET_IOC_RANGES)
		err = run_ranges(file, uops, arg.count, &progress.nr_done);
	else
		err = run_batch(file, uops, arg.count, &progress, cmd == CONSET_IOC_CALLS);
	if (err == -EINTR && arg.flags & CONSET_BATCH_RESUME)
		err = -ERESTARTNOHAND;
	return put_user(progress.nr_done, &uarg->done) ?: err;
}
