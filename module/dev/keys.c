// SPDX-License-Identifier: GPL-2.0
/* The ioctls that run one operation on keys. */
#include <linux/uaccess.h>

#include "call.h"
#include "ioctls.h"

long conset_ioctl_key(struct file *file, u32 code, const struct conset_key __user *uarg)
{
	struct conset_key arg;

	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || arg.reserved)
		return -EINVAL;
	return conset_run_op(file, &(struct conset_op){ .key = arg.key, .code = code });
}

long conset_ioctl_seek(struct file *file, u32 code, struct conset_seek __user *uarg)
{
	const struct conset *set = conset_of_type(file, conset_mode_for(code), CONSET_TYPE_SET);
	struct conset_call call = { .code = code };
	struct conset_seek arg;
	int ret;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || arg.reserved || (arg.timeout_ns && !conset_is_pop(code)))
		return -EINVAL;
	if (conset_is_pop(code) && copy_to_user(uarg, &arg, sizeof(arg)))
		return -EFAULT;	/* fail now, before a key is removed and then lost */

	call.key = arg.from;
	ret = conset_run_call(file, &call, arg.timeout_ns ? &arg.timeout_ns : NULL);
	arg.key = ret > 0 ? call.key : 0;
	return copy_to_user(uarg, &arg, sizeof(arg)) ? -EFAULT : min(ret, 1);
}

long conset_ioctl_call(struct file *file, struct conset_single __user *uarg)
{
	/* All that the call changes. */
	const size_t size = offsetofend(struct conset_single, timeout_ns);
	struct conset_single arg;
	int ret;

	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags > CONSET_ONLY(CONSET_TYPE_MAP) || arg.reserved ||
	    (arg.timeout_ns && !conset_is_pop(arg.call.code)))
		return -EINVAL;
	if (arg.flags) {
		const struct conset *set = conset_of_type(file, 0, __ffs(arg.flags));

		if (IS_ERR(set))
			return PTR_ERR(set);
	}
	if (conset_mode_for(arg.call.code) & FMODE_WRITE && copy_to_user(uarg, &arg, size))
		return -EFAULT;	/* fail now, before a key or a value is replaced and then lost */

	ret = conset_run_call(file, &arg.call, arg.timeout_ns ? &arg.timeout_ns : NULL);
	return copy_to_user(uarg, &arg, size) ? -EFAULT : ret;
}
