// SPDX-License-Identifier: GPL-2.0
/* What each operation of a struct conset_call does. The run_ functions return its result. */
#include "call.h"
#include "core/wait.h"

static int run_on_set(struct conset *set, const struct conset_call *call)
{
	int err;

	if (call->code == CONSET_OP_CONTAINS)
		return conset_contains(set, call->key) ? CONSET_FOUND : 0;
	if (call->code == CONSET_OP_REMOVE)
		return conset_remove(set, call->key) ? CONSET_FOUND | CONSET_CHANGED : 0;
	err = conset_add_for(set, call->key, call->ttl_ns, CONSET_GFP_USER);
	return err == -EEXIST ? CONSET_FOUND : err ?: CONSET_CHANGED;
}

static enum conset_condition condition_of(u32 code)
{
	switch (code) {
	case CONSET_OP_INSERT:
		return CONSET_IF_ABSENT;
	case CONSET_OP_STORE:
		return CONSET_ALWAYS;
	case CONSET_OP_ERASE:
		return CONSET_IF_PRESENT;
	default:
		return CONSET_IF_EQUAL;
	}
}

static int run_on_map(struct conset *map, const struct conset_call *call, u64 *value)
{
	struct conset_change change = { condition_of(call->code), call->expected, call->value };
	int ret;

	if (call->code == CONSET_OP_LOOKUP) {
		const struct conset_found found = conset_lookup(map, call->key);

		*value = found.value;
		return found.is_present ? CONSET_FOUND : 0;
	}
	if (call->code == CONSET_OP_ERASE || call->code == CONSET_OP_ERASE_IF_EQUAL)
		ret = conset_erase(map, call->key, &change) ?: 1;
	else
		ret = conset_store(map, call->key, &change, CONSET_GFP_USER);

	*value = change.old;
	if (ret >= 0)
		return CONSET_CHANGED | (ret ? CONSET_FOUND : 0);
	return ret == -EEXIST ? CONSET_FOUND : ret == -ENOENT ? 0 : ret;
}

/* Leaves the time left in @timeout_ns, so that the call can be restarted. */
static int wait_for_key(struct conset *set, u64 from, u64 to, u64 *element, u64 *timeout_ns)
{
	/* Beyond this, some 146 years, the sum could overflow. */
	const bool forever = *timeout_ns > KTIME_MAX / 2;
	const ktime_t deadline = forever ? KTIME_MAX : ktime_add_ns(ktime_get(), *timeout_ns);
	const int err = conset_remove_until(set, from, to, element, deadline);

	if (!forever)
		*timeout_ns = max_t(s64, ktime_sub(deadline, ktime_get()), 0);
	return err == -EINTR ? -ERESTARTNOHAND : err;
}

static int run_in_order(struct conset *set, const struct conset_call *call, u64 *element,
			u64 *timeout_ns)
{
	const u64 to = call->code == CONSET_OP_REMOVE_BETWEEN ? call->to : U64_MAX;
	int err;

	if (call->code == CONSET_OP_NEXT)
		err = conset_next(set, call->key, element);
	else if (call->code == CONSET_OP_PREV)
		err = conset_prev(set, call->key, element);
	else if (timeout_ns)
		err = wait_for_key(set, call->key, to, element, timeout_ns);
	else
		err = conset_remove_between(set, call->key, to, element);
	if (err)
		return err == -ENOENT ? 0 : err;
	return CONSET_FOUND | (conset_is_pop(call->code) ? CONSET_CHANGED : 0);
}

static bool is_valid(const struct conset_call *call)
{
	const u32 code = call->code;

	if (code == CONSET_OP_ADD || code == CONSET_OP_REMOVE_BETWEEN ||
	    code == CONSET_OP_CMPXCHG || code == CONSET_OP_ERASE_IF_EQUAL)
		return true;
	return code && code <= CONSET_OP_ERASE && !call->expected;
}

/*
 * Returns call->result, or an errno with @call unchanged. A pop waits unless @timeout_ns is NULL.
 * The codes come in three runs: for sets, for both types in order, and for maps.
 */
int conset_run_call(struct file *file, struct conset_call *call, u64 *timeout_ns)
{
	struct conset *set = conset_of_file(file, conset_mode_for(call->code));
	u64 element[CONSET_MAX_ELEMENT_WORDS] = { call->key };
	int ret;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (!is_valid(call))
		return -EINVAL;

	if (call->code >= CONSET_OP_LOOKUP)
		ret = conset_is_map(set) ? run_on_map(set, call, &element[1]) : -EOPNOTSUPP;
	else if (call->code >= CONSET_OP_NEXT)
		ret = run_in_order(set, call, element, timeout_ns);
	else
		ret = conset_type_of(set) == CONSET_TYPE_SET ? run_on_set(set, call) : -EOPNOTSUPP;
	if (ret < 0)
		return ret;

	call->key = element[0];
	call->value = file->f_mode & FMODE_READ ? element[1] : 0;
	call->result = ret;
	return ret;
}
