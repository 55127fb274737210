// SPDX-License-Identifier: LGPL-2.1
/* The functions that take an ioctl for each page of an array: batches and dumps. */
#include <sys/param.h>

#include "conset.h"
#include "internal.h"

static int run_batch(int fd, unsigned long command, struct conset_batch *arg)
{
	int err;

	arg->flags = CONSET_BATCH_RESUME;
	err = do_ioctl(fd, command, arg);
	if (err != -EINVAL || arg->done)
		return err;

	/* An older module rejects the flag. Nothing ran, so a retry without the flag is safe. */
	arg->flags = 0;
	return do_ioctl(fd, command, arg);
}

static int run_batches(int fd, unsigned long command, void *ops, size_t op_size, size_t count,
		       size_t *done)
{
	size_t total = 0;
	int err;

	do {
		struct conset_batch arg = {
			.ops = (uintptr_t)ops + total * op_size,
			.count = MIN(count - total, CONSET_BATCH_MAX),
		};

		err = run_batch(fd, command, &arg);
		total += arg.done;
	} while (!err && total < count);

	if (done)
		*done = total;
	return err;
}

int conset_batch(int fd, struct conset_op *ops, size_t count, size_t *done)
{
	return run_batches(fd, CONSET_IOC_BATCH, ops, sizeof(*ops), count, done);
}

int conset_calls(int fd, struct conset_call *calls, size_t count, size_t *done)
{
	return run_batches(fd, CONSET_IOC_CALLS, calls, sizeof(*calls), count, done);
}

int conset_ip_calls(int fd, struct conset_range_call *calls, size_t count, size_t *done)
{
	return run_batches(fd, CONSET_IOC_RANGES, calls, sizeof(*calls), count, done);
}

/* Returns whether the result has @bit, or a negative errno. */
static int call_range(int fd, enum conset_op_code code, const struct conset_range *range,
		      uint64_t ttl_ns, unsigned int bit)
{
	struct conset_range_call call = { .range = *range, .ttl_ns = ttl_ns, .code = code };
	int err;

	/* A batch gives up before its first operation if a signal is pending. */
	do {
		err = conset_ip_calls(fd, &call, 1, NULL);
	} while (err == -EINTR);
	return err ?: !!(call.result & bit);
}

int conset_ip_add(int fd, const struct conset_range *range, uint64_t ttl_ns)
{
	return call_range(fd, CONSET_OP_ADD, range, ttl_ns, CONSET_CHANGED);
}

int conset_ip_remove(int fd, const struct conset_range *range)
{
	return call_range(fd, CONSET_OP_REMOVE, range, 0, CONSET_CHANGED);
}

int conset_ip_contains(int fd, const struct conset_range *range)
{
	return call_range(fd, CONSET_OP_CONTAINS, range, 0, CONSET_FOUND);
}

static int dump_page(int fd, unsigned long command, uint64_t *cursor, void *items, size_t room,
		     size_t *count)
{
	struct conset_dump arg = {
		.keys = (uintptr_t)items,
		.cursor = *cursor,
		.room = MIN(room, CONSET_DUMP_MAX),
	};
	const int ret = do_ioctl(fd, command, &arg);

	*cursor = arg.cursor;
	*count = arg.count;
	return ret;
}

int conset_dump_page(int fd, uint64_t *cursor, uint64_t *keys, size_t room, size_t *count)
{
	return dump_page(fd, CONSET_IOC_DUMP, cursor, keys, room, count);
}

int conset_map_dump_page(int fd, uint64_t *cursor, struct conset_pair *pairs, size_t room,
			 size_t *count)
{
	return dump_page(fd, CONSET_IOC_DUMP_PAIRS, cursor, pairs, room, count);
}

int conset_ip_dump_page(int fd, struct conset_range_cursor *cursor,
			struct conset_timed_range *ranges, size_t room, size_t *count)
{
	struct conset_range_dump arg = {
		.ranges = (uintptr_t)ranges,
		.cursor = *cursor,
		.room = MIN(room, CONSET_DUMP_MAX),
	};
	const int ret = do_ioctl(fd, CONSET_IOC_DUMP_RANGES, &arg);

	*cursor = arg.cursor;
	*count = arg.count;
	return ret;
}

/* Returns the array of all items, each of @size bytes; or NULL, and the error in *err. */
static void *dump_all(int fd, unsigned long command, size_t size, size_t *count, int *err)
{
	size_t total = 0, room = 0, got;
	struct conset_range_cursor range_cursor = { 0 };
	uint64_t cursor = 0;
	char *all = NULL;

	do {
		void *const grown = ensure_room(all, &room, total, CONSET_DUMP_MAX, size);
		void *page;

		if (!grown) {
			*err = -ENOMEM;
			break;
		}
		all = grown;
		page = all + total * size;
		*err = command == CONSET_IOC_DUMP_RANGES ?
		       conset_ip_dump_page(fd, &range_cursor, page, room - total, &got) :
		       dump_page(fd, command, &cursor, page, room - total, &got);
		total += got;
	} while (*err > 0);

	if (*err) {
		free(all);
		return NULL;
	}
	*count = total;
	return all;
}

int conset_dump(int fd, uint64_t **keys, size_t *count)
{
	int err;
	uint64_t *const all = dump_all(fd, CONSET_IOC_DUMP, sizeof(*all), count, &err);

	if (all)
		*keys = all;
	return err;
}

int conset_map_dump(int fd, struct conset_pair **pairs, size_t *count)
{
	int err;
	struct conset_pair *const all =
		dump_all(fd, CONSET_IOC_DUMP_PAIRS, sizeof(*all), count, &err);

	if (all)
		*pairs = all;
	return err;
}

int conset_dump_timed(int fd, struct conset_pair **pairs, size_t *count)
{
	return conset_map_dump(fd, pairs, count);
}

int conset_ip_dump(int fd, struct conset_timed_range **ranges, size_t *count)
{
	int err;
	struct conset_timed_range *const all =
		dump_all(fd, CONSET_IOC_DUMP_RANGES, sizeof(*all), count, &err);

	if (all)
		*ranges = all;
	return err;
}
