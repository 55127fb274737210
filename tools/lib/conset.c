// SPDX-License-Identifier: LGPL-2.1
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "conset.h"

static int call(int fd, unsigned long command, void *arg)
{
	const int ret = ioctl(fd, command, arg);

	return ret < 0 ? -errno : ret;
}

int conset_open_device(int flags)
{
	const int fd = open(CONSET_DEVICE, flags | O_CLOEXEC);

	if (fd >= 0)
		return fd;
	/* For the other calls, these two mean an unknown algorithm and a file with no set. */
	return errno == ENOENT || errno == ENXIO ? -ENODEV : -errno;
}

int conset_get_algo(int fd, unsigned int index, struct conset_algo_info *algo)
{
	*algo = (struct conset_algo_info){ .index = index };
	return call(fd, CONSET_IOC_ALGO, algo);
}

int conset_create(const char *algo, uint64_t capacity)
{
	struct conset_create arg = { .capacity = capacity };
	int fd, err;

	if (algo && !memccpy(arg.algo, algo, '\0', sizeof(arg.algo)))
		return -ENOENT;
	fd = conset_open_device(O_RDWR);
	if (fd < 0)
		return fd;
	err = call(fd, CONSET_IOC_CREATE, &arg);
	if (err)
		close(fd);
	return err ? err : fd;
}

int conset_add(int fd, uint64_t key)
{
	return call(fd, CONSET_IOC_ADD, &(struct conset_key){ .key = key });
}

int conset_remove(int fd, uint64_t key)
{
	return call(fd, CONSET_IOC_REMOVE, &(struct conset_key){ .key = key });
}

int conset_contains(int fd, uint64_t key)
{
	return call(fd, CONSET_IOC_CONTAINS, &(struct conset_key){ .key = key });
}

static int seek(int fd, unsigned long command, uint64_t from, uint64_t *key, uint64_t timeout_ns)
{
	struct conset_seek arg = { .from = from, .timeout_ns = timeout_ns };
	const int ret = call(fd, command, &arg);

	if (ret > 0)
		*key = arg.key;
	return ret;
}

int conset_next(int fd, uint64_t from, uint64_t *key)
{
	return seek(fd, CONSET_IOC_NEXT, from, key, 0);
}

int conset_remove_ge(int fd, uint64_t from, uint64_t *key)
{
	return seek(fd, CONSET_IOC_REMOVE_GE, from, key, 0);
}

int conset_remove_ge_wait(int fd, uint64_t from, uint64_t *key, uint64_t timeout_ns)
{
	return seek(fd, CONSET_IOC_REMOVE_GE, from, key, timeout_ns);
}

int conset_batch(int fd, struct conset_op *ops, size_t count, size_t *done)
{
	size_t total = 0;
	int err;

	do {
		struct conset_batch arg = {
			.ops = (uintptr_t)ops + total * sizeof(*ops),
			.count = MIN(count - total, CONSET_BATCH_MAX),
		};

		err = call(fd, CONSET_IOC_BATCH, &arg);
		total += arg.done;
	} while (!err && total < count);

	if (done)
		*done = total;
	return err;
}

int conset_dump_page(int fd, uint64_t *cursor, uint64_t *keys, size_t room, size_t *count)
{
	struct conset_dump arg = {
		.keys = (uintptr_t)keys,
		.cursor = *cursor,
		.room = MIN(room, CONSET_DUMP_MAX),
	};
	const int ret = call(fd, CONSET_IOC_DUMP, &arg);

	*cursor = arg.cursor;
	*count = arg.count;
	return ret;
}

int conset_dump(int fd, uint64_t **keys, size_t *count)
{
	size_t total = 0, room = 0, got;
	uint64_t cursor = 0, *all = NULL;
	int ret;

	do {
		if (room - total < CONSET_DUMP_MAX) {
			uint64_t *grown;

			room = 2 * room + CONSET_DUMP_MAX;
			grown = reallocarray(all, room, sizeof(*all));
			if (!grown) {
				ret = -ENOMEM;
				break;
			}
			all = grown;
		}
		ret = conset_dump_page(fd, &cursor, all + total, room - total, &got);
		total += got;
	} while (ret > 0);

	if (ret) {
		free(all);
		return ret;
	}
	*keys = all;
	*count = total;
	return 0;
}

int conset_clear(int fd)
{
	return call(fd, CONSET_IOC_CLEAR, &(struct conset_clear){ 0 });
}

int conset_get_info(int fd, struct conset_info *info)
{
	return call(fd, CONSET_IOC_INFO, info);
}

const char *conset_strerror(int err)
{
	switch (-err) {
	case ENODEV:
		return "the module is not loaded (try: modprobe conset, or insmod build/conset.ko)";
	case EACCES:
		return "permission denied (run as root, or have root let your group read and write "
		       CONSET_DEVICE ")";
	case ENOENT:
		return "no such algorithm (see: conset algos)";
	case EPERM:
		return "not permitted (a capacity above the default takes CAP_SYS_RESOURCE)";
	case ERANGE:
		return "the capacity is above the algorithm's maximum (see: conset algos)";
	case ENOSPC:
		return "the set is full";
	case EOPNOTSUPP:
		return "the set's algorithm does not have this call (see: conset algos)";
	case ENXIO:
		return "the file has no set";
	case EBADF:
		return "the file is not open for this call";
	default:
		return strerror(-err);
	}
}
