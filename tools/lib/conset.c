// SPDX-License-Identifier: LGPL-2.1
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/param.h>
#include <unistd.h>

#include "conset.h"

static int do_ioctl(int fd, unsigned long command, void *arg)
{
	const int ret = ioctl(fd, command, arg);

	return ret < 0 ? -errno : ret;
}

int conset_open_device(int flags)
{
	const int fd = open(CONSET_DEVICE, flags | O_CLOEXEC);

	if (fd >= 0)
		return fd;
	/* In this library ENOENT means an unknown algorithm, and ENXIO a file with no set. */
	return errno == ENOENT || errno == ENXIO ? -ENODEV : -errno;
}

int conset_get_algo(int fd, unsigned int index, struct conset_algo_info *algo)
{
	*algo = (struct conset_algo_info){ .index = index };
	return do_ioctl(fd, CONSET_IOC_ALGO, algo);
}

/*
 * Opens the device and runs @command on it. Returns the descriptor, or a negative error. If
 * the ioctl fails with EACCES, the error is -@refusal.
 */
static int open_with(int flags, unsigned long command, void *arg, int refusal)
{
	const int fd = conset_open_device(flags);
	int err;

	if (fd < 0)
		return fd;
	err = do_ioctl(fd, command, arg);
	if (!err)
		return fd;
	close(fd);
	return err == -EACCES ? -refusal : err;
}

/* Runs a command that needs no set, on a temporary descriptor. */
static int open_call_close(int flags, unsigned long command, void *arg, int refusal)
{
	const int fd = open_with(flags, command, arg, refusal);

	if (fd < 0)
		return fd;
	close(fd);
	return 0;
}

static int copy_algo(char to[CONSET_ALGO_NAME_LEN], const char *algo)
{
	return !algo || memccpy(to, algo, '\0', CONSET_ALGO_NAME_LEN) ? 0 : -ENOENT;
}

static int copy_name(char to[CONSET_NAME_LEN], const char *name)
{
	if (!name)
		return -EILSEQ;
	return memccpy(to, name, '\0', CONSET_NAME_LEN) ? 0 : -ENAMETOOLONG;
}

static int create(enum conset_type type, const char *algo, uint64_t capacity)
{
	struct conset_create arg = { .capacity = capacity, .type = type };

	return copy_algo(arg.algo, algo) ?: open_with(O_RDWR, CONSET_IOC_CREATE, &arg, EACCES);
}

int conset_create(const char *algo, uint64_t capacity)
{
	return create(CONSET_TYPE_SET, algo, capacity);
}

int conset_map_create(const char *algo, uint64_t capacity)
{
	return create(CONSET_TYPE_MAP, algo, capacity);
}

static int create_named(enum conset_type type, const char *name, const char *algo,
			uint64_t capacity, mode_t mode, uid_t owner, gid_t group)
{
	struct conset_create_named arg = {
		.capacity = capacity,
		.mode = mode,
		.flags = CONSET_CREATE_MODE,
		.type = type,
	};

	if (owner != (uid_t)-1) {
		arg.owner = owner;
		arg.flags |= CONSET_CREATE_OWNER;
	}
	if (group != (gid_t)-1) {
		arg.group = group;
		arg.flags |= CONSET_CREATE_GROUP;
	}
	return copy_name(arg.name, name) ?: copy_algo(arg.algo, algo) ?:
	       open_with(O_RDWR, CONSET_IOC_CREATE_NAMED, &arg, CONSET_ECHOWN);
}

int conset_create_named(const char *name, const char *algo, uint64_t capacity, mode_t mode,
			uid_t owner, gid_t group)
{
	return create_named(CONSET_TYPE_SET, name, algo, capacity, mode, owner, group);
}

int conset_map_create_named(const char *name, const char *algo, uint64_t capacity, mode_t mode,
			    uid_t owner, gid_t group)
{
	return create_named(CONSET_TYPE_MAP, name, algo, capacity, mode, owner, group);
}

int conset_open(const char *name, int flags)
{
	struct conset_name arg = { 0 };

	if (flags & ~(O_ACCMODE | O_CLOEXEC | O_NONBLOCK))
		return -EINVAL;
	return copy_name(arg.name, name) ?: open_with(flags, CONSET_IOC_OPEN, &arg, CONSET_EMODE);
}

int conset_destroy(const char *name)
{
	struct conset_name arg = { 0 };

	return copy_name(arg.name, name) ?:
	       open_call_close(O_WRONLY, CONSET_IOC_DESTROY, &arg, CONSET_ENOTOWNER);
}

int conset_stat(const char *name, struct conset_entry *entry)
{
	struct conset_entry arg = { 0 };
	const int err = copy_name(arg.name, name) ?:
			open_call_close(O_RDONLY, CONSET_IOC_STAT, &arg, EACCES);

	if (!err)
		*entry = arg;
	return err;
}

/* Returns @array, grown to hold @page more items after the first @used, or NULL for no memory. */
static void *ensure_room(void *array, size_t *room, size_t used, size_t page, size_t size)
{
	if (*room - used >= page)
		return array;
	*room = 2 * *room + page;
	return reallocarray(array, *room, size);
}

int conset_list(struct conset_entry **entries, size_t *count)
{
	struct conset_list arg = { .room = CONSET_LIST_MAX };
	const int fd = conset_open_device(O_RDONLY);
	struct conset_entry *all = NULL;
	size_t total = 0, room = 0;
	int ret;

	if (fd < 0)
		return fd;
	do {
		void *const grown = ensure_room(all, &room, total, CONSET_LIST_MAX, sizeof(*all));

		if (!grown) {
			ret = -ENOMEM;
			break;
		}
		all = grown;
		arg.entries = (uintptr_t)(all + total);
		ret = do_ioctl(fd, CONSET_IOC_LIST, &arg);
		total += arg.count;
	} while (ret > 0);
	close(fd);

	if (ret) {
		free(all);
		return ret;
	}
	*entries = all;
	*count = total;
	return 0;
}

int conset_create_like(int fd)
{
	struct conset_other arg = { .fd = fd };

	return open_with(O_RDWR, CONSET_IOC_CREATE_LIKE, &arg, EACCES);
}

int conset_create_reseeded(int fd)
{
	struct conset_other arg = { .fd = fd, .flags = CONSET_LIKE_RESEED };

	return open_with(O_RDWR, CONSET_IOC_CREATE_LIKE, &arg, EACCES);
}

int conset_replace(int fd, int source)
{
	return do_ioctl(fd, CONSET_IOC_REPLACE, &(struct conset_other){ .fd = source });
}

int conset_add(int fd, uint64_t key)
{
	return do_ioctl(fd, CONSET_IOC_ADD, &(struct conset_key){ .key = key });
}

int conset_remove(int fd, uint64_t key)
{
	return do_ioctl(fd, CONSET_IOC_REMOVE, &(struct conset_key){ .key = key });
}

int conset_contains(int fd, uint64_t key)
{
	return do_ioctl(fd, CONSET_IOC_CONTAINS, &(struct conset_key){ .key = key });
}

static int seek(int fd, unsigned long command, uint64_t from, uint64_t *key, uint64_t timeout_ns)
{
	struct conset_seek arg = { .from = from, .timeout_ns = timeout_ns };
	const int ret = do_ioctl(fd, command, &arg);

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

/* Returns the array of all items, each of @size bytes; or NULL, and the error in *err. */
static void *dump_all(int fd, unsigned long command, size_t size, size_t *count, int *err)
{
	size_t total = 0, room = 0, got;
	uint64_t cursor = 0;
	char *all = NULL;

	do {
		void *const grown = ensure_room(all, &room, total, CONSET_DUMP_MAX, size);

		if (!grown) {
			*err = -ENOMEM;
			break;
		}
		all = grown;
		*err = dump_page(fd, command, &cursor, all + total * size, room - total, &got);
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

int conset_clear(int fd)
{
	return do_ioctl(fd, CONSET_IOC_CLEAR, &(struct conset_clear){ 0 });
}

int conset_get_info(int fd, struct conset_info *info)
{
	return do_ioctl(fd, CONSET_IOC_INFO, info);
}

#define EPERM_ADVICE "a capacity above the default takes CAP_SYS_RESOURCE, and so does a textbook list under restrict_textbook; try the defaults"
#define EOPNOTSUPP_ADVICE "the call is for another type of set, or the algorithm does not have it; see: conset list, conset algos"
#define ENOMEM_ADVICE "the cgroup is at its limit, or the machine at the module's reserve_kb; raise the limit, free some memory, or use fewer keys"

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
		return "not permitted (" EPERM_ADVICE ")";
	case ENOMEM:
		return "out of memory (" ENOMEM_ADVICE ")";
	case ERANGE:
		return "the capacity is above the algorithm's maximum (see: conset algos)";
	case ENOSPC:
		return "the set is full";
	case EOPNOTSUPP:
		return "not supported (" EOPNOTSUPP_ADVICE ")";
	case ENOKEY:
		return "the map does not have this key";
	case ENXIO:
		return "the file has no set";
	case EBADF:
		return "the file is not open for this call";
	case ESRCH:
		return "no such set (see: conset list)";
	case EEXIST:
		return "a set with this name exists already";
	case EILSEQ:
		return "not a valid name (use letters, digits, '_', '.' and, except first, '-')";
	case ENAMETOOLONG:
		return "the name is too long (the most is 63 characters)";
	case EDQUOT:
		return "too many named sets (destroy one, or have root raise max_user_sets)";
	case EIDRM:
		return "the set was destroyed";
	case CONSET_EMODE:
		return "permission denied by the set's mode (see: conset list)";
	case CONSET_ENOTOWNER:
		return "not permitted (only the set's owner, or root, may destroy it)";
	case CONSET_ECHOWN:
		return "not permitted (only root may choose another owner, or a group not yours)";
	default:
		return strerror(-err);
	}
}
