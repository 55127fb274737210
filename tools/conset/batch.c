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

static int run_on_set(int fd, struct cursor *cursor, struct conset_op *ops, size_t room,
		      struct tally *tally)
{
	size_t count = 0, done;
	int err;

	while (count < room && cursor->left)
		ops[count++] = (struct conset_op){ take_call(cursor).key, cursor->code, 0 };
	err = conset_batch(fd, ops, count, &done);
	for (size_t i = 0; i < done; i++)
		tally->hits += ops[i].result;
	tally->done += done;
	return err;
}

static bool is_hit(const struct conset_call *call)
{
	if (call->code == CONSET_OP_STORE)
		return !(call->result & CONSET_FOUND);
	return call->result & (call->code == CONSET_OP_LOOKUP ? CONSET_FOUND : CONSET_CHANGED);
}

static int run_on_map(int fd, struct cursor *cursor, struct conset_call *calls, size_t room,
		      struct tally *tally)
{
	size_t count = 0, done;
	int err;

	while (count < room && cursor->left)
		calls[count++] = take_call(cursor);
	err = conset_calls(fd, calls, count, &done);
	for (size_t i = 0; i < done; i++)
		tally->hits += is_hit(&calls[i]);
	tally->done += done;
	return err;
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
	struct cursor cursor = { keys, code, .left = keys->ranges.count + keys->pairs.count };
	const bool on_map = code >= CONSET_OP_LOOKUP;
	const size_t op_size = on_map ? sizeof(struct conset_call) : sizeof(struct conset_op);
	const size_t longest = longest_batch(keys, op_size);
	void *const buffer = resident_alloc(longest * op_size);
	size_t room = MIN(FIRST_BATCH_OPS, longest);
	int err = 0;

	while (!err && cursor.left) {
		const uint64_t began = now_ns();

		err = on_map ? run_on_map(fd, &cursor, buffer, room, tally) :
			       run_on_set(fd, &cursor, buffer, room, tally);
		if (now_ns() - began < QUICK_NS)
			room = MIN(2 * room, longest);
		if (!err)
			progress_show("%" PRIu64 " of %" PRIu64 " keys", tally->done,
				      count_keys(keys));
	}
	resident_free(buffer, longest * op_size);
	return err;
}
