/* SPDX-License-Identifier: GPL-2.0 */
/*
 * An array of calls, in the form that the device runs fastest. The rest of the hammer sees only
 * struct conset_call, but a workload that fits the smaller struct conset_op is kept in that.
 * For an ip set, a call is on the keys from "key" to "to", and the device gets their addresses.
 */
#ifndef CONSET_BATCH_H
#define CONSET_BATCH_H

#include <conset.h>
#include <stdbool.h>
#include <stdlib.h>

#include "common/fatal.h"

#define NR_OP_CODES (CONSET_OP_ERASE_IF_EQUAL + 1)

struct batch {
	union {
		void *array;
		struct conset_call *calls;
		struct conset_op *ops;
	};
	struct conset_range_call *ranges;	/* beside "calls" for an ip set, or else NULL */
	bool is_wide;				/* it holds "calls", not "ops" */
};

static inline struct batch batch_new(size_t count, bool is_wide, bool is_ip)
{
	const size_t size = is_wide ? sizeof(struct conset_call) : sizeof(struct conset_op);

	return (struct batch){
		.array = xcalloc(count, size),
		.ranges = is_ip ? xcalloc(count, sizeof(struct conset_range_call)) : NULL,
		.is_wide = is_wide,
	};
}

static inline void batch_free(struct batch batch)
{
	free(batch.array);
	free(batch.ranges);
}

/* The part of @batch that follows its first @count calls. */
static inline struct batch batch_skip(struct batch batch, size_t count)
{
	if (batch.is_wide)
		batch.calls += count;
	else
		batch.ops += count;
	if (batch.ranges)
		batch.ranges += count;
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

	if (batch.ranges)
		batch.calls[i].result = batch.ranges[i].result;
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
	if (batch.ranges)
		return conset_ip_calls(set, batch.ranges, count, done);
	return batch.is_wide ? conset_calls(set, batch.calls, count, done) :
			       conset_batch(set, batch.ops, count, done);
}

#endif
