// SPDX-License-Identifier: LGPL-2.1
/* The functions that each stand for one kind of conset_call(). */
#include <errno.h>

#include "conset.h"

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

static int seek_pair(int fd, enum conset_op_code code, uint64_t from, uint64_t to,
		     struct conset_pair *pair, uint64_t timeout_ns)
{
	struct conset_call call = { .key = from, .to = to, .code = code };
	const int ret = conset_call(fd, &call, timeout_ns);

	if (ret > 0)
		*pair = (struct conset_pair){ call.key, call.value };
	return has_bit(ret, CONSET_FOUND);
}

int conset_map_next(int fd, uint64_t from, struct conset_pair *pair)
{
	return seek_pair(fd, CONSET_OP_NEXT, from, 0, pair, 0);
}

int conset_map_prev(int fd, uint64_t from, struct conset_pair *pair)
{
	return seek_pair(fd, CONSET_OP_PREV, from, 0, pair, 0);
}

int conset_map_remove_between(int fd, uint64_t from, uint64_t to, struct conset_pair *pair,
			      uint64_t timeout_ns)
{
	return seek_pair(fd, CONSET_OP_REMOVE_BETWEEN, from, to, pair, timeout_ns);
}

static int seek_key(int fd, enum conset_op_code code, uint64_t from, uint64_t to, uint64_t *key,
		    uint64_t timeout_ns)
{
	struct conset_pair pair = { 0 };
	const int ret = seek_pair(fd, code, from, to, &pair, timeout_ns);

	if (ret > 0)
		*key = pair.key;
	return ret;
}

int conset_prev(int fd, uint64_t from, uint64_t *key)
{
	return seek_key(fd, CONSET_OP_PREV, from, 0, key, 0);
}

int conset_remove_between(int fd, uint64_t from, uint64_t to, uint64_t *key, uint64_t timeout_ns)
{
	return seek_key(fd, CONSET_OP_REMOVE_BETWEEN, from, to, key, timeout_ns);
}
