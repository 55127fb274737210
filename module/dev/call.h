/* SPDX-License-Identifier: GPL-2.0 */
/* Running one operation for a file: a struct conset_op, or the wider struct conset_call. */
#ifndef CONSET_CALL_H
#define CONSET_CALL_H

#include "core/ops.h"
#include "file.h"

static __always_inline fmode_t conset_mode_for(u32 code)
{
	switch (code) {
	case CONSET_OP_ADD:
	case CONSET_OP_REMOVE:
	case CONSET_OP_INSERT:
	case CONSET_OP_STORE:
	case CONSET_OP_ERASE:
		return FMODE_WRITE;
	case CONSET_OP_REMOVE_GE:
	case CONSET_OP_REMOVE_BETWEEN:
	case CONSET_OP_CMPXCHG:
	case CONSET_OP_ERASE_IF_EQUAL:
		return FMODE_READ | FMODE_WRITE;	/* they also reveal a key or a value */
	default:
		return FMODE_READ;
	}
}

static inline bool conset_is_pop(u32 code)
{
	return code == CONSET_OP_REMOVE_GE || code == CONSET_OP_REMOVE_BETWEEN;
}

/* Returns 1 if @err is 0; 0 if @err is @no, which is an answer, not a failure; else @err. */
static inline int conset_yes_or_no(int err, int no)
{
	return err == no ? 0 : err ?: 1;
}

/* Returns 1, 0 or an errno. */
static __always_inline int conset_run_op(struct file *file, struct conset_op *op)
{
	/* The later codes are not valid here, whatever the mode. */
	const fmode_t mode = op->code > CONSET_OP_REMOVE_GE ? 0 : conset_mode_for(op->code);
	struct conset *set = conset_of_type(file, mode, CONSET_TYPE_SET);

	if (IS_ERR(set))
		return PTR_ERR(set);

	switch (op->code) {
	case CONSET_OP_ADD:
		return conset_yes_or_no(conset_add(set, op->key, CONSET_GFP_USER), -EEXIST);
	case CONSET_OP_REMOVE:
		return conset_remove(set, op->key);
	case CONSET_OP_CONTAINS:
		return conset_contains(set, op->key);
	case CONSET_OP_NEXT:
		return conset_yes_or_no(conset_next(set, op->key, &op->key), -ENOENT);
	case CONSET_OP_REMOVE_GE:
		return conset_yes_or_no(conset_remove_ge(set, op->key, &op->key), -ENOENT);
	default:
		return -EINVAL;
	}
}

int conset_run_call(struct file *file, struct conset_call *call, u64 *timeout_ns);

#endif /* CONSET_CALL_H */
