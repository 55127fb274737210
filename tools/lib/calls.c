// SPDX-License-Identifier: LGPL-2.1
/* The functions that wrap CONSET_IOC_CALL. */
#include "conset.h"
#include "internal.h"

static int run_single(int fd, struct conset_call *call, uint64_t timeout_ns, uint32_t flags)
{
	struct conset_single arg = { .call = *call, .timeout_ns = timeout_ns, .flags = flags };
	const int ret = do_ioctl(fd, CONSET_IOC_CALL, &arg);

	if (ret >= 0)
		*call = arg.call;
	return ret;
}

int conset_call(int fd, struct conset_call *call, uint64_t timeout_ns)
{
	return run_single(fd, call, timeout_ns, 0);
}

/* Returns the call's result or a negative errno. @found gets the value of a key that is present. */
static int call_key(int fd, enum conset_op_code code, uint64_t key, uint64_t value,
		    uint64_t expected, uint64_t *found)
{
	struct conset_call call = {
		.key = key, .value = value, .expected = expected, .code = code,
	};
	const int ret = conset_call(fd, &call, 0);

	if (ret > 0 && ret & CONSET_FOUND && found)
		*found = call.value;
	return ret;
}

static int has_bit(int ret, unsigned int bit)
{
	return ret < 0 ? ret : !!(ret & bit);
}

int conset_add_for(int fd, uint64_t key, uint64_t ttl_ns)
{
	struct conset_call call = { .key = key, .ttl_ns = ttl_ns, .code = CONSET_OP_ADD };

	return has_bit(conset_call(fd, &call, 0), CONSET_CHANGED);
}

int conset_map_lookup(int fd, uint64_t key, uint64_t *value)
{
	return has_bit(call_key(fd, CONSET_OP_LOOKUP, key, 0, 0, value), CONSET_FOUND);
}

int conset_map_insert(int fd, uint64_t key, uint64_t value, uint64_t *old)
{
	return has_bit(call_key(fd, CONSET_OP_INSERT, key, value, 0, old), CONSET_CHANGED);
}

int conset_map_store(int fd, uint64_t key, uint64_t value, uint64_t *old)
{
	return has_bit(call_key(fd, CONSET_OP_STORE, key, value, 0, old), CONSET_FOUND);
}

int conset_map_erase(int fd, uint64_t key, uint64_t *old)
{
	return has_bit(call_key(fd, CONSET_OP_ERASE, key, 0, 0, old), CONSET_CHANGED);
}

int conset_map_cmpxchg(int fd, uint64_t key, uint64_t *expected, uint64_t value)
{
	const int ret = call_key(fd, CONSET_OP_CMPXCHG, key, value, *expected, expected);

	return has_bit(ret ?: -ENOKEY, CONSET_CHANGED);
}

int conset_map_erase_if_equal(int fd, uint64_t key, uint64_t *expected)
{
	const int ret = call_key(fd, CONSET_OP_ERASE_IF_EQUAL, key, 0, *expected, expected);

	return has_bit(ret ?: -ENOKEY, CONSET_CHANGED);
}

static int seek_in_map(int fd, struct conset_call call, struct conset_pair *pair,
		       uint64_t timeout_ns)
{
	const int ret = run_single(fd, &call, timeout_ns, CONSET_ONLY(CONSET_TYPE_MAP));

	if (ret > 0)
		*pair = (struct conset_pair){ call.key, call.value };
	return has_bit(ret, CONSET_FOUND);
}

int conset_map_next(int fd, uint64_t from, struct conset_pair *pair)
{
	return seek_in_map(fd, (struct conset_call){ from, .code = CONSET_OP_NEXT }, pair, 0);
}

int conset_map_prev(int fd, uint64_t from, struct conset_pair *pair)
{
	return seek_in_map(fd, (struct conset_call){ from, .code = CONSET_OP_PREV }, pair, 0);
}

int conset_map_remove_between(int fd, uint64_t from, uint64_t to, struct conset_pair *pair,
			      uint64_t timeout_ns)
{
	const struct conset_call call = { from, .to = to, .code = CONSET_OP_REMOVE_BETWEEN };

	return seek_in_map(fd, call, pair, timeout_ns);
}

static int seek_in_set(int fd, struct conset_call call, uint64_t *key, uint64_t timeout_ns)
{
	const int ret = run_single(fd, &call, timeout_ns, CONSET_ONLY(CONSET_TYPE_SET));

	if (ret > 0)
		*key = call.key;
	return has_bit(ret, CONSET_FOUND);
}

int conset_prev(int fd, uint64_t from, uint64_t *key)
{
	return seek_in_set(fd, (struct conset_call){ from, .code = CONSET_OP_PREV }, key, 0);
}

int conset_remove_between(int fd, uint64_t from, uint64_t to, uint64_t *key, uint64_t timeout_ns)
{
	const struct conset_call call = { from, .to = to, .code = CONSET_OP_REMOVE_BETWEEN };

	return seek_in_set(fd, call, key, timeout_ns);
}
