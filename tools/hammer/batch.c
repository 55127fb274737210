// SPDX-License-Identifier: GPL-2.0
#include <sys/param.h>

#include "batch.h"

int batch_run(int set, struct batch batch, size_t count, size_t *done)
{
	return batch.is_wide ? conset_calls(set, batch.calls, count, done) :
			       conset_batch(set, batch.ops, count, done);
}

static int run_op(int set, struct conset_op *op)
{
	uint64_t key = op->key;
	int ret;

	if (op->code == CONSET_OP_ADD)
		ret = conset_add(set, key);
	else if (op->code == CONSET_OP_REMOVE)
		ret = conset_remove(set, key);
	else if (op->code == CONSET_OP_CONTAINS)
		ret = conset_contains(set, key);
	else if (op->code == CONSET_OP_NEXT)
		ret = conset_next(set, key, &key);
	else
		ret = conset_remove_ge(set, key, &key);
	op->key = key;
	op->result = ret > 0;
	return ret;
}

int batch_run_single(int set, struct batch batch, size_t *done)
{
	const int ret = batch.is_wide ? conset_call(set, batch.calls, 0) : run_op(set, batch.ops);

	*done = ret >= 0;
	return MIN(ret, 0);
}
