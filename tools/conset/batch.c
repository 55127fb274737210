// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <sys/param.h>

#include "batch.h"
#include "common/clock.h"
#include "common/memory.h"
#include "progress.h"
#include "resident.h"

/*
 * A batch doubles in length while it takes under QUICK_NS. Long batches suit hash, but on a
 * slow list they would stall the progress line.
 */
#define FIRST_BATCH_OPS 1024
#define QUICK_NS (NS_PER_SECOND / 10)

/* Goes through the keys downwards, so that a list adds each near its head. */
struct cursor {
	const struct keys *keys;
	enum conset_op_code code;
	size_t left;		/* ranges or pairs */
	uint64_t taken;		/* keys already taken from the current range */
};

static struct conset_call take_call(struct cursor *cursor)
{
	const struct keys *const keys = cursor->keys;
	struct conset_call call = { .expected = keys->expected, .code = cursor->code };
	struct range range;

	if (keys->pairs.count) {
		const struct pair *const pair = &keys->pairs.at[--cursor->left];

		call.key = pair->key;
		call.value = call.code == CONSET_OP_STORE ? pair->value : 0;
		return call;
	}
	range = keys->ranges.at[cursor->left - 1];
	call.key = range.last - cursor->taken++;
	if (call.key == range.first) {
		cursor->left--;
		cursor->taken = 0;
	}
	return call;
}

static bool is_hit(enum conset_op_code code, uint32_t result)
{
	if (code == CONSET_OP_STORE)
		return !(result & CONSET_FOUND);
	if (code == CONSET_OP_LOOKUP || code == CONSET_OP_CONTAINS)
		return result & CONSET_FOUND;
	return result & CONSET_CHANGED;
}

static void count_result(struct tally *tally, size_t item, bool hit)
{
	tally->done++;
	tally->hits += hit;
	if (tally->missed && !hit)
		tally->missed[item] = true;
}

/* Each of these runs one batch of at most @room operations, which it builds in @buffer. */
static int run_ops(int fd, struct cursor *cursor, void *buffer, size_t room, struct tally *tally)
{
	struct conset_op *const ops = buffer;
	struct cursor replay = *cursor;
	size_t count = 0, done;
	int err;

	while (count < room && cursor->left)
		ops[count++] = (struct conset_op){ take_call(cursor).key, cursor->code, 0 };
	err = conset_batch(fd, ops, count, &done);
	for (size_t i = 0; i < done; i++, take_call(&replay))
		count_result(tally, replay.left - 1, ops[i].result);
	return err;
}

static int run_calls(int fd, struct cursor *cursor, void *buffer, size_t room, struct tally *tally)
{
	struct conset_call *const calls = buffer;
	struct cursor replay = *cursor;
	size_t count = 0, done;
	int err;

	while (count < room && cursor->left)
		calls[count++] = take_call(cursor);
	err = conset_calls(fd, calls, count, &done);
	for (size_t i = 0; i < done; i++, take_call(&replay))
		count_result(tally, replay.left - 1, is_hit(cursor->code, calls[i].result));
	return err;
}

static int run_ranges(int fd, struct cursor *cursor, void *buffer, size_t room, struct tally *tally)
{
	const struct keys *const keys = cursor->keys;
	const size_t first = keys->addresses.count - cursor->left, count = MIN(room, cursor->left);
	struct conset_range_call *const calls = buffer;
	size_t done;
	int err;

	for (size_t i = 0; i < count; i++) {
		calls[i] = (struct conset_range_call){
			.ttl_ns = keys->ttl_ns,
			.code = cursor->code,
		};
		address_range_to(keys->addresses.at[first + i], &calls[i].range);
	}
	cursor->left -= count;
	err = conset_ip_calls(fd, calls, count, &done);
	for (size_t i = 0; i < done; i++)
		count_result(tally, first + i, is_hit(cursor->code, calls[i].result));
	return err;
}

struct runner {
	int (*run)(int fd, struct cursor *cursor, void *buffer, size_t room, struct tally *tally);
	size_t op_size;
};

/* The narrowest ioctl that serves is the fastest, and an older module has it too. */
static struct runner runner_for(enum conset_op_code code, const struct keys *keys)
{
	if (keys->addresses.count)
		return (struct runner){ run_ranges, sizeof(struct conset_range_call) };
	if (code >= CONSET_OP_LOOKUP || keys->ttl_ns)
		return (struct runner){ run_calls, sizeof(struct conset_call) };
	return (struct runner){ run_ops, sizeof(struct conset_op) };
}

static size_t longest_batch(const struct keys *keys, size_t op_size)
{
	size_t count = MIN(MAX(count_keys(keys), 1), CONSET_BATCH_MAX);

	while (memory_check(count * op_size))
		count /= 2;
	return count;
}

/*
 * Adds may fill the cgroup, so the loop faults in no new page, and freeing the buffer makes
 * room for the caller's message.
 */
int run_batches(int fd, enum conset_op_code code, const struct keys *keys, struct tally *tally)
{
	const size_t items = keys->ranges.count + keys->pairs.count + keys->addresses.count;
	struct cursor cursor = { keys, code, .left = items };
	const struct runner runner = runner_for(code, keys);
	const size_t longest = longest_batch(keys, runner.op_size);
	void *const buffer = resident_alloc(longest * runner.op_size);
	size_t room = MIN(FIRST_BATCH_OPS, longest);
	int err = 0;

	while (!err && cursor.left) {
		const uint64_t began = now_ns();

		err = runner.run(fd, &cursor, buffer, room, tally);
		if (now_ns() - began < QUICK_NS)
			room = MIN(2 * room, longest);
		if (!err)
			progress_show("%" PRIu64 " of %" PRIu64 " keys", tally->done,
				      count_keys(keys));
	}
	resident_free(buffer, longest * runner.op_size);
	return err;
}
