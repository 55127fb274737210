// SPDX-License-Identifier: GPL-2.0
/* The ioctls on a set as a whole. */
#include <linux/capability.h>
#include <linux/moduleparam.h>
#include <linux/nospec.h>
#include <linux/uaccess.h>

#include "algo/registry.h"
#include "ioctls.h"

static bool restrict_textbook;
module_param(restrict_textbook, bool, 0644);
MODULE_PARM_DESC(restrict_textbook, "Creating a textbook list takes CAP_SYS_RESOURCE");

long conset_ioctl_algo(struct conset_algo_info __user *uarg)
{
	const struct conset_algo *algo;
	struct conset_algo_info arg;

	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg))
		return -EINVAL;
	if (arg.index >= CONSET_NR_ALGOS)
		return -ENOENT;

	algo = conset_algos[array_index_nospec(arg.index, CONSET_NR_ALGOS)];
	strscpy_pad(arg.name, algo->name, sizeof(arg.name));
	strscpy_pad(arg.summary, algo->summary, sizeof(arg.summary));
	arg.default_capacity = algo->default_capacity;
	arg.max_capacity = algo->max_capacity;
	arg.features = conset_algo_features(algo) |
		       (arg.index == CONSET_DEFAULT_ALGO ? CONSET_FEATURE_DEFAULT : 0);
	arg.node_size = algo->node_size;
	arg.lookups = algo->lookups;
	arg.updates = algo->updates;
	return copy_to_user(uarg, &arg, sizeof(arg)) ? -EFAULT : 0;
}

bool conset_may_create(const struct conset_algo *algo)
{
	return !algo->is_textbook || !READ_ONCE(restrict_textbook) ||
	       capable(CAP_SYS_RESOURCE);
}

/* Returns a new set for conset_bind(), or an ERR_PTR(). */
struct conset *conset_create_for(struct file *file, enum conset_type type,
				 const char algo[CONSET_ALGO_NAME_LEN], u64 capacity, u64 ttl_ns)
{
	const struct conset_params params = { .algo = algo, .capacity = capacity };
	struct conset_kind kind;
	int err;

	if (!memchr(algo, 0, CONSET_ALGO_NAME_LEN))
		return ERR_PTR(-EINVAL);
	/* This comes first: no capability would help with its errors, so none should be audited. */
	err = conset_kind_init(&kind, type, &params, ttl_ns);
	if (err)
		return ERR_PTR(err);
	if ((capacity > kind.algo->default_capacity && !capable(CAP_SYS_RESOURCE)) ||
	    !conset_may_create(kind.algo))
		return ERR_PTR(-EPERM);
	if (READ_ONCE(conset_file(file)->set))
		return ERR_PTR(-EBUSY);
	return conset_create_kind(&kind, CONSET_GFP_USER);
}

long conset_ioctl_create(struct file *file, const struct conset_create __user *uarg)
{
	struct conset_create arg;
	struct conset *set;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags & ~CONSET_EXPIRES || conset_has_reserved_or_bad_type(&arg))
		return -EINVAL;
	set = conset_create_for(file, arg.type, arg.algo, arg.capacity, arg.ttl_ns);
	return conset_bind(file, set, NULL);
}

/* Cap the copy's capacity, or write access to one large set would bypass CAP_SYS_RESOURCE. */
static u32 capacity_like(const struct conset *model)
{
	const u32 unprivileged = model->kind.algo->default_capacity;
	const u32 capacity = conset_capacity(model);

	return capacity <= unprivileged || capable(CAP_SYS_RESOURCE) ? capacity : unprivileged;
}

long conset_ioctl_create_like(struct file *file, const struct conset_other __user *uarg)
{
	struct conset *model, *set;
	struct conset_other arg;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags & ~CONSET_LIKE_RESEED || conset_has_reserved(&arg))
		return -EINVAL;
	model = conset_get_from_fd(file, arg.fd, FMODE_WRITE);
	if (IS_ERR(model))
		return PTR_ERR(model);
	if (conset_may_create(model->kind.algo))
		set = conset_create_like_gfp(model, capacity_like(model),
					     arg.flags & CONSET_LIKE_RESEED, CONSET_GFP_USER);
	else
		set = ERR_PTR(-EPERM);
	conset_unref(model);
	return conset_bind(file, set, NULL);
}

long conset_ioctl_replace(struct file *file, const struct conset_other __user *uarg)
{
	struct conset *set = conset_of_file(file, FMODE_WRITE);
	struct conset_other arg;
	struct conset *source;
	int err;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg))
		return -EINVAL;
	source = conset_get_from_fd(file, arg.fd, FMODE_READ | FMODE_WRITE);
	if (IS_ERR(source))
		return PTR_ERR(source);
	err = conset_replace_gfp(set, source, CONSET_GFP_USER);
	conset_unref(source);
	return err;
}

long conset_ioctl_info(struct file *file, struct conset_info __user *uarg)
{
	struct conset *set = conset_of_file(file, FMODE_READ);
	struct conset_info info;

	if (IS_ERR(set))
		return PTR_ERR(set);
	conset_get_info(set, &info);
	return copy_to_user(uarg, &info, sizeof(info)) ? -EFAULT : 0;
}

long conset_ioctl_clear(struct file *file, const struct conset_clear __user *uarg)
{
	struct conset *set = conset_of_file(file, FMODE_WRITE);
	struct conset_clear arg;
	int err;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || arg.reserved)
		return -EINVAL;
	err = conset_clear(set);
	/* After SIGSTOP and SIGCONT, restarting the call removes the keys that are left. */
	return err == -EINTR ? -ERESTARTNOHAND : err;
}
