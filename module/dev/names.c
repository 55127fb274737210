// SPDX-License-Identifier: GPL-2.0
/*
 * The ioctls on names, and who may make them.
 *
 * The rules are those of System V IPC. Names are global, so a capability counts
 * only in the initial user namespace. A set's mode is checked once, when a file
 * opens the set: it must grant read, write or both, to match how /dev/conset was
 * opened. From then on only the file's mode is checked.
 */
#include <linux/capability.h>
#include <linux/cred.h>
#include <linux/minmax.h>
#include <linux/uaccess.h>
#include <linux/user_namespace.h>

#include "core/names.h"
#include "ioctls.h"

#define MAY_BOTH (CONSET_MAY_READ | CONSET_MAY_WRITE)
#define CREATE_FLAGS \
	(CONSET_CREATE_MODE | CONSET_CREATE_OWNER | CONSET_CREATE_GROUP | CONSET_EXPIRES)

static_assert(CONSET_MAY_READ == 04 && CONSET_MAY_WRITE == 02, "a digit of a mode");

static u32 granted_by_mode(const struct conset_named *named)
{
	if (uid_eq(named->owner, current_euid()))
		return named->mode >> 6 & MAY_BOTH;
	if (in_egroup_p(named->group))
		return named->mode >> 3 & MAY_BOTH;
	return named->mode & MAY_BOTH;
}

/* Leaves no audit record, since the caller has not asked for this access. */
static u32 allowed_access(const struct conset_named *named)
{
	const u32 granted = granted_by_mode(named);

	if (granted != MAY_BOTH && ns_capable_noaudit(&init_user_ns, CAP_IPC_OWNER))
		return MAY_BOTH;
	return granted;
}

/* A user namespace lets one user act under many ids, so charge the user who created it. */
static kuid_t user_to_charge(void)
{
	kuid_t user = current_euid();

	for (const struct user_namespace *ns = current_user_ns(); ns->parent; ns = ns->parent)
		user = ns->owner;
	return user;
}

static int choose_ownership(const struct conset_create_named *arg, struct conset_named *named)
{
	const bool has_mode = arg->flags & CONSET_CREATE_MODE;
	const bool has_owner = arg->flags & CONSET_CREATE_OWNER;
	const bool has_group = arg->flags & CONSET_CREATE_GROUP;

	if ((arg->mode && !has_mode) || (arg->owner && !has_owner) || (arg->group && !has_group))
		return -EINVAL;

	named->mode = has_mode ? arg->mode : CONSET_DEFAULT_MODE;
	named->owner = has_owner ? make_kuid(current_user_ns(), arg->owner) : current_euid();
	named->group = has_group ? make_kgid(current_user_ns(), arg->group) : current_egid();
	named->creator = user_to_charge();
	if (arg->mode > 0777 || !uid_valid(named->owner) || !gid_valid(named->group))
		return -EINVAL;
	if (uid_eq(named->owner, current_euid()) && in_egroup_p(named->group))
		return 0;
	return capable(CAP_CHOWN) ? 0 : -EACCES;
}

long conset_ioctl_create_named(struct file *file, const struct conset_create_named __user *uarg)
{
	struct conset_create_named arg;
	struct conset_named named;
	int err;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags & ~CREATE_FLAGS || conset_has_reserved_or_bad_type(&arg))
		return -EINVAL;
	err = conset_check_name(arg.name) ?: choose_ownership(&arg, &named);
	if (err)
		return err;

	strscpy_pad(named.name, arg.name, sizeof(named.name));
	named.set = conset_create_for(file, arg.type, arg.algo, arg.capacity, arg.ttl_ns);
	return conset_bind(file, named.set, &named);
}

static int find_named(const char *name, struct conset_named *named)
{
	return conset_check_name(name) ?: conset_names_find(name, named) ? 0 : -ESRCH;
}

static int find_user_named(const struct conset_name __user *uarg, struct conset_named *named)
{
	struct conset_name arg;

	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg))
		return -EINVAL;
	return find_named(arg.name, named);
}

long conset_ioctl_open(struct file *file, const struct conset_name __user *uarg)
{
	const u32 wanted = (file->f_mode & FMODE_READ ? CONSET_MAY_READ : 0) |
			   (file->f_mode & FMODE_WRITE ? CONSET_MAY_WRITE : 0);
	struct conset_named named;
	int err;

	/* With neither read nor write, the check below would let anyone pin any set. */
	if (!wanted)
		return -EBADF;
	err = find_user_named(uarg, &named);
	if (err)
		return err;
	if (wanted & ~granted_by_mode(&named) && !capable(CAP_IPC_OWNER)) {
		conset_unref(named.set);
		return -EACCES;
	}
	if (!(allowed_access(&named) & CONSET_MAY_WRITE))
		WRITE_ONCE(conset_file(file)->watcher.is_read_only, true);
	return conset_bind(file, named.set, NULL);
}

static bool is_owner(const struct conset_named *named)
{
	return uid_eq(named->owner, current_euid()) || capable(CAP_SYS_ADMIN);
}

long conset_ioctl_destroy(struct file *file, const struct conset_name __user *uarg)
{
	struct conset_named named;
	int err;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	err = find_user_named(uarg, &named);
	if (err)
		return err;
	err = is_owner(&named) ? conset_unpublish(named.set, named.name) : -EACCES;
	conset_put_sync(named.set);
	return err == -ENOENT ? -ESRCH : err;	/* another caller was first */
}

static int raise_capacity(struct conset *set, u64 capacity)
{
	const struct conset_algo *algo = set->kind.algo;

	if (capacity > algo->max_capacity)
		return -ERANGE;
	if (capacity > max(algo->default_capacity, conset_capacity(set)) &&
	    !capable(CAP_SYS_RESOURCE))
		return -EPERM;
	if (capacity > conset_capacity(set) && !conset_may_create(algo))
		return -EPERM;
	return conset_raise(set, capacity);
}

long conset_ioctl_raise(struct file *file, const struct conset_raise __user *uarg)
{
	struct conset_named named;
	struct conset_raise arg;
	int err;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg))
		return -EINVAL;
	err = find_named(arg.name, &named);
	if (err)
		return err;
	err = is_owner(&named) ? raise_capacity(named.set, arg.capacity) : -EACCES;
	conset_put_sync(named.set);
	return err;
}

/* Drops the reference to named->set. */
static int copy_entry_to_user(struct conset_named *named, struct conset_entry __user *uentry)
{
	struct conset_entry entry = {
		.mode = named->mode,
		.owner = from_kuid_munged(current_user_ns(), named->owner),
		.group = from_kgid_munged(current_user_ns(), named->group),
		.access = allowed_access(named),
		.pins = named->pins,
		.holders = atomic_read(&named->set->holders),
	};
	struct conset_info info = {};

	strscpy(entry.name, named->name, sizeof(entry.name));
	strscpy(entry.algo, named->set->kind.algo->name, sizeof(entry.algo));
	entry.type = conset_type_of(named->set);
	entry.ttl_ns = named->set->kind.ttl_ns;
	entry.flags = (entry.ttl_ns ? CONSET_EXPIRES : 0) |
		      (entry.pins || entry.holders ? CONSET_IN_USE : 0);
	entry.capacity = conset_capacity(named->set);
	if (entry.access & CONSET_MAY_READ)
		conset_get_info(named->set, &info);
	entry.size = info.size;
	entry.bytes = info.bytes;
	conset_unref(named->set);
	return copy_to_user(uentry, &entry, sizeof(entry)) ? -EFAULT : 0;
}

long conset_ioctl_stat(struct file *file, struct conset_entry __user *uarg)
{
	struct conset_named named;
	struct conset_entry arg;

	if (!(file->f_mode & FMODE_READ))
		return -EBADF;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags & CONSET_IN_USE && (arg.pins || arg.holders)) {	/* from an earlier call */
		arg.flags &= ~CONSET_IN_USE;
		arg.pins = 0;
		arg.holders = 0;
	}
	if (arg.flags & ~CONSET_EXPIRES || conset_has_reserved_or_bad_type(&arg))
		return -EINVAL;
	return find_named(arg.name, &named) ?: copy_entry_to_user(&named, uarg);
}

/* One lookup for each entry, so that no lock is held while a copy faults. */
long conset_ioctl_list(struct file *file, struct conset_list __user *uarg)
{
	struct conset_entry __user *uentries;
	struct conset_named named;
	struct conset_list arg;
	u32 room;

	if (!(file->f_mode & FMODE_READ))
		return -EBADF;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg) || !arg.room)
		return -EINVAL;
	if (!memchr(arg.cursor, 0, sizeof(arg.cursor)))
		return -ENAMETOOLONG;

	uentries = u64_to_user_ptr(arg.entries);
	room = min_t(u32, arg.room, CONSET_LIST_MAX);
	arg.count = 0;
	while (arg.count < room && conset_names_next(arg.cursor, &named)) {
		if (copy_entry_to_user(&named, &uentries[arg.count++]))
			return -EFAULT;
		strscpy_pad(arg.cursor, named.name, sizeof(arg.cursor));
	}
	return copy_to_user(uarg, &arg, sizeof(arg)) ? -EFAULT : arg.count == room;
}
