// SPDX-License-Identifier: LGPL-2.1
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "conset.h"
#include "internal.h"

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

int conset_create_from(const struct conset_spec *spec)
{
	struct conset_create arg = {
		.capacity = spec->capacity,
		.flags = spec->ttl_ns ? CONSET_EXPIRES : 0,
		.type = spec->type,
		.ttl_ns = spec->ttl_ns,
	};

	return copy_algo(arg.algo, spec->algo) ?:
	       open_with(O_RDWR, CONSET_IOC_CREATE, &arg, EACCES);
}

int conset_create(const char *algo, uint64_t capacity)
{
	return conset_create_from(&(struct conset_spec){ CONSET_TYPE_SET, algo, capacity, 0 });
}

int conset_map_create(const char *algo, uint64_t capacity)
{
	return conset_create_from(&(struct conset_spec){ CONSET_TYPE_MAP, algo, capacity, 0 });
}

int conset_create_named_from(const char *name, const struct conset_spec *spec, mode_t mode,
			     uid_t owner, gid_t group)
{
	struct conset_create_named arg = {
		.capacity = spec->capacity,
		.mode = mode,
		.flags = CONSET_CREATE_MODE | (spec->ttl_ns ? CONSET_EXPIRES : 0),
		.type = spec->type,
		.ttl_ns = spec->ttl_ns,
	};

	if (owner != (uid_t)-1) {
		arg.owner = owner;
		arg.flags |= CONSET_CREATE_OWNER;
	}
	if (group != (gid_t)-1) {
		arg.group = group;
		arg.flags |= CONSET_CREATE_GROUP;
	}
	return copy_name(arg.name, name) ?: copy_algo(arg.algo, spec->algo) ?:
	       open_with(O_RDWR, CONSET_IOC_CREATE_NAMED, &arg, CONSET_ECHOWN);
}

int conset_create_named(const char *name, const char *algo, uint64_t capacity, mode_t mode,
			uid_t owner, gid_t group)
{
	const struct conset_spec spec = { CONSET_TYPE_SET, algo, capacity, 0 };

	return conset_create_named_from(name, &spec, mode, owner, group);
}

int conset_map_create_named(const char *name, const char *algo, uint64_t capacity, mode_t mode,
			    uid_t owner, gid_t group)
{
	const struct conset_spec spec = { CONSET_TYPE_MAP, algo, capacity, 0 };

	return conset_create_named_from(name, &spec, mode, owner, group);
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

int conset_raise(const char *name, uint64_t capacity)
{
	struct conset_raise arg = { .capacity = capacity };

	return copy_name(arg.name, name) ?:
	       open_call_close(O_WRONLY, CONSET_IOC_RAISE, &arg, CONSET_ENOTOWNER);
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
#define EBUSY_ADVICE "a firewall rule or a BPF program has pinned its name, so remove that first; or the file has a set already"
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
	case EOVERFLOW:
		return "the time to live is too long (the most is 36500 days, or forever)";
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
	case EBUSY:
		return "the set is in use (" EBUSY_ADVICE ")";
	case EIDRM:
		return "the set was destroyed";
	case CONSET_EMODE:
		return "permission denied by the set's mode (see: conset list)";
	case CONSET_ENOTOWNER:
		return "not permitted (only the set's owner, or root, may destroy or raise it)";
	case CONSET_ECHOWN:
		return "not permitted (only root may choose another owner, or a group not yours)";
	default:
		return strerror(-err);
	}
}
