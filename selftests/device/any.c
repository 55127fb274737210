// SPDX-License-Identifier: GPL-2.0
/* Each function tries the call for a set first, since a write-only file cannot ask for the type. */
#include <errno.h>
#include <stdlib.h>

#include "any.h"

int any_create(enum conset_type type, const char *algo, uint64_t capacity)
{
	return (type == CONSET_TYPE_MAP ? conset_map_create : conset_create)(algo, capacity);
}

/* Returns @ret, unless that is 1 and @pair has the wrong value. */
static int checked(int ret, const struct conset_pair *pair)
{
	return ret == 1 && pair->value != value_for(pair->key) ? -EBADMSG : ret;
}

static int checked_key(int ret, const struct conset_pair *pair, uint64_t *key)
{
	if (ret == 1)
		*key = pair->key;
	return checked(ret, pair);
}

int any_add(int fd, uint64_t key)
{
	const int ret = conset_add(fd, key);

	return ret == -EOPNOTSUPP ? conset_map_insert(fd, key, value_for(key), NULL) : ret;
}

int any_remove(int fd, uint64_t key)
{
	const int ret = conset_remove(fd, key);

	return ret == -EOPNOTSUPP ? conset_map_erase(fd, key, NULL) : ret;
}

int any_contains(int fd, uint64_t key)
{
	const int ret = conset_contains(fd, key);
	uint64_t value = 0;
	int found;

	if (ret != -EOPNOTSUPP)
		return ret;
	found = conset_map_lookup(fd, key, &value);
	return checked(found, &(struct conset_pair){ key, value });
}

int any_next(int fd, uint64_t from, uint64_t *key)
{
	const int ret = conset_next(fd, from, key);
	struct conset_pair pair = { 0 };

	return ret == -EOPNOTSUPP ? checked_key(conset_map_next(fd, from, &pair), &pair, key) : ret;
}

int pop_from(enum conset_type type, int fd, uint64_t from, uint64_t to, uint64_t *key,
	     uint64_t timeout_ns)
{
	struct conset_pair pair = { 0 };

	if (type == CONSET_TYPE_MAP)
		return checked_key(conset_map_remove_between(fd, from, to, &pair, timeout_ns),
				   &pair, key);
	return to == UINT64_MAX ? conset_remove_ge_wait(fd, from, key, timeout_ns) :
				  conset_remove_between(fd, from, to, key, timeout_ns);
}

int any_pop(int fd, uint64_t from, uint64_t to, uint64_t *key, uint64_t timeout_ns)
{
	struct conset_info info;

	return conset_get_info(fd, &info) ?: pop_from(info.type, fd, from, to, key, timeout_ns);
}

int any_batch(int fd, struct conset_op *ops, size_t count, size_t *done)
{
	static const uint32_t map_codes[] = {
		[CONSET_OP_ADD] = CONSET_OP_INSERT,
		[CONSET_OP_REMOVE] = CONSET_OP_ERASE,
		[CONSET_OP_CONTAINS] = CONSET_OP_LOOKUP,
	};
	int err = conset_batch(fd, ops, count, done);
	struct conset_call *calls;
	size_t ran;

	if (err != -EOPNOTSUPP)
		return err;
	calls = calloc(count, sizeof(*calls));
	if (!calls)
		abort();
	for (size_t i = 0; i < count; i++) {
		calls[i].key = ops[i].key;
		calls[i].code = map_codes[ops[i].code];
		if (ops[i].code == CONSET_OP_ADD)
			calls[i].value = value_for(ops[i].key);
	}
	err = conset_calls(fd, calls, count, &ran);
	for (size_t i = 0; i < ran; i++) {
		const int found = calls[i].result & CONSET_FOUND;

		ops[i].result = found != (ops[i].code == CONSET_OP_ADD);
		if (checked(found, &(struct conset_pair){ calls[i].key, calls[i].value }) < 0)
			err = -EBADMSG;
	}
	if (done)
		*done = ran;
	free(calls);
	return err;
}

/* Returns 0, or -EBADMSG for a wrong value. */
static int keys_of(const struct conset_pair *pairs, size_t count, uint64_t *keys)
{
	for (size_t i = 0; i < count; i++)
		if (checked_key(1, &pairs[i], &keys[i]) < 0)
			return -EBADMSG;
	return 0;
}

int any_dump_page(int fd, uint64_t *cursor, uint64_t *keys, size_t room, size_t *count)
{
	int ret = conset_dump_page(fd, cursor, keys, room, count);
	struct conset_pair pairs[room];

	if (ret != -EOPNOTSUPP)
		return ret;
	ret = conset_map_dump_page(fd, cursor, pairs, room, count);
	return ret < 0 ? ret : keys_of(pairs, *count, keys) ?: ret;
}

int any_dump(int fd, uint64_t **keys, size_t *count)
{
	int err = conset_dump(fd, keys, count);
	struct conset_pair *pairs;

	if (err != -EOPNOTSUPP)
		return err;
	err = conset_map_dump(fd, &pairs, count);
	if (err)
		return err;
	*keys = calloc(*count + 1, sizeof(**keys));
	if (!*keys)
		abort();
	err = keys_of(pairs, *count, *keys);
	free(pairs);
	return err;
}
