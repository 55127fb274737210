/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An array of calls, in the form that the device runs fastest. The rest of the hammer sees only
 * struct conset_call, but a workload that fits the smaller struct conset_op is kept in that.
 */
#ifndef CONSET_BATCH_H
#define CONSET_BATCH_H

#include <conset.h>
#include <stdbool.h>

#include "common/fatal.h"

#define NR_OP_CODES (CONSET_OP_ERASE_IF_EQUAL + 1)

struct batch {
	union {
		void *array;		/* for the owner to free */
		struct conset_call *calls;
		struct conset_op *ops;
	};
	bool is_wide;			/* it holds "calls", not "ops" */
};

static inline struct batch batch_new(size_t count, bool is_wide)
{
	const size_t size = is_wide ? sizeof(struct conset_call) : sizeof(struct conset_op);

	return (struct batch){ .array = xcalloc(count, size), .is_wide = is_wide };
}

/* The part of @batch that follows its first @count calls. */
static inline struct batch batch_skip(struct batch batch, size_t count)
{
	if (batch.is_wide)
		batch.calls += count;
	else
		batch.ops += count;
	return batch;
}

static inline void batch_put(struct batch batch, size_t i, struct conset_call call)
{
	if (batch.is_wide)
		batch.calls[i] = call;
	else
		batch.ops[i] = (struct conset_op){ .key = call.key, .code = call.code };
}

static inline struct conset_call batch_get(struct batch batch, size_t i)
{
	static const uint8_t results[][2] = {
		[CONSET_OP_ADD] = { CONSET_FOUND, CONSET_CHANGED },
		[CONSET_OP_REMOVE] = { 0, CONSET_FOUND | CONSET_CHANGED },
		[CONSET_OP_CONTAINS] = { 0, CONSET_FOUND },
		[CONSET_OP_NEXT] = { 0, CONSET_FOUND },
		[CONSET_OP_REMOVE_GE] = { 0, CONSET_FOUND | CONSET_CHANGED },
	};

	if (batch.is_wide)
		return batch.calls[i];
	return (struct conset_call){
		.key = batch.ops[i].key,
		.code = batch.ops[i].code,
		.result = results[batch.ops[i].code][!!batch.ops[i].result],
	};
}

/* Like conset_calls(). */
static inline int batch_run(int set, struct batch batch, size_t count, size_t *done)
{
	return batch.is_wide ? conset_calls(set, batch.calls, count, done) :
			       conset_batch(set, batch.ops, count, done);
}

#endif
