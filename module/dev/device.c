// SPDX-License-Identifier: GPL-2.0
/* The device, its dispatcher, and the ioctls on a set as a whole. */
#include <linux/capability.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/nospec.h>
#include <linux/poll.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "device.h"

static long describe_algo(struct conset_algo_info __user *uarg)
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
	arg.features = (arg.index == CONSET_DEFAULT_ALGO ? CONSET_FEATURE_DEFAULT : 0) |
		       (algo->next ? CONSET_FEATURE_NEXT : 0) |
		       (algo->remove_ge ? CONSET_FEATURE_REMOVE_GE : 0);
	arg.node_size = algo->node_size;
	arg.lookups = algo->lookups;
	arg.updates = algo->updates;
	return copy_to_user(uarg, &arg, sizeof(arg)) ? -EFAULT : 0;
}

static int check_capacity(const struct conset_params *params)
{
	const int index = conset_find_algo(params->algo);

	if (index < 0)
		return index;
	/* No privilege would help, so do not ask for one. */
	if (params->capacity > conset_algos[index]->max_capacity)
		return -ERANGE;
	if (params->capacity > conset_algos[index]->default_capacity && !capable(CAP_SYS_RESOURCE))
		return -EPERM;
	return 0;
}

static long create_set(struct file *file, const struct conset_create __user *uarg)
{
	struct conset_params params;
	struct conset_create arg;
	struct conset *set;
	int err;

	if (!(file->f_mode & FMODE_WRITE))
		return -EBADF;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg) || !memchr(arg.algo, 0, sizeof(arg.algo)))
		return -EINVAL;

	params = (struct conset_params){ .algo = arg.algo, .capacity = arg.capacity };
	err = check_capacity(&params);
	if (err)
		return err;
	if (READ_ONCE(file->private_data))
		return -EBUSY;
	set = conset_create_gfp(&params, CONSET_GFP_USER);
	if (IS_ERR(set))
		return PTR_ERR(set);

	/* Pairs with smp_load_acquire() in conset_of_file(). */
	if (cmpxchg_release(&file->private_data, NULL, set)) {
		conset_put(set);
		return -EBUSY;
	}
	return 0;
}

static long describe_set(struct file *file, struct conset_info __user *uarg)
{
	struct conset *set = conset_of_file(file, FMODE_READ);
	struct conset_info info;

	if (IS_ERR(set))
		return PTR_ERR(set);
	conset_get_info(set, &info);
	return copy_to_user(uarg, &info, sizeof(info)) ? -EFAULT : 0;
}

static long dump_set(struct file *file, struct conset_dump __user *uarg)
{
	struct conset *set = conset_of_file(file, FMODE_READ);
	struct conset_page page;
	struct conset_dump arg;
	long ret;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg) || !arg.room)
		return -EINVAL;

	/* A fault may sleep, so the keys leave RCU through a buffer. */
	page.cursor = arg.cursor;
	page.room = min_t(u32, arg.room, CONSET_DUMP_MAX);
	page.keys = kvmalloc_array(page.room, sizeof(u64), CONSET_GFP_USER);
	if (!page.keys)
		return -ENOMEM;
	conset_scan(set, &page);

	arg.cursor = page.cursor;
	arg.count = page.count;
	ret = page.more;
	if (copy_to_user(u64_to_user_ptr(arg.keys), page.keys, page.count * sizeof(u64)) ||
	    copy_to_user(uarg, &arg, sizeof(arg)))
		ret = -EFAULT;
	kvfree(page.keys);
	return ret;
}

static long clear_set(struct file *file, const struct conset_clear __user *uarg)
{
	struct conset *set = conset_of_file(file, FMODE_WRITE);
	struct conset_clear arg;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || arg.reserved)
		return -EINVAL;
	return conset_clear(set);
}

static long conset_ioctl(struct file *file, unsigned int cmd, unsigned long arg)
{
	void __user *uarg = (void __user *)arg;

	switch (cmd) {
	case CONSET_IOC_ADD:
		return conset_ioctl_key(file, CONSET_OP_ADD, uarg);
	case CONSET_IOC_REMOVE:
		return conset_ioctl_key(file, CONSET_OP_REMOVE, uarg);
	case CONSET_IOC_CONTAINS:
		return conset_ioctl_key(file, CONSET_OP_CONTAINS, uarg);
	case CONSET_IOC_NEXT:
		return conset_ioctl_seek(file, CONSET_OP_NEXT, uarg);
	case CONSET_IOC_REMOVE_GE:
		return conset_ioctl_seek(file, CONSET_OP_REMOVE_GE, uarg);
	case CONSET_IOC_BATCH:
		return conset_ioctl_batch(file, uarg);
	case CONSET_IOC_ALGO:
		return describe_algo(uarg);
	case CONSET_IOC_CREATE:
		return create_set(file, uarg);
	case CONSET_IOC_INFO:
		return describe_set(file, uarg);
	case CONSET_IOC_DUMP:
		return dump_set(file, uarg);
	case CONSET_IOC_CLEAR:
		return clear_set(file, uarg);
	default:
		return -ENOTTY;
	}
}

static __poll_t poll_set(struct file *file, poll_table *table)
{
	struct conset *set = conset_of_file(file, FMODE_READ);

	return IS_ERR(set) ? EPOLLERR : conset_poll(set, file, table);
}

static int conset_open(struct inode *inode, struct file *file)
{
	file->private_data = NULL;	/* misc_open() left the miscdevice here */
	return nonseekable_open(inode, file);
}

static int conset_release(struct inode *inode, struct file *file)
{
	conset_put(file->private_data);
	return 0;
}

static const struct file_operations conset_fops = {
	.owner = THIS_MODULE,
	.open = conset_open,
	.release = conset_release,
	.poll = poll_set,
	.unlocked_ioctl = conset_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice conset_device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "conset",
	.fops = &conset_fops,
	.mode = 0600,
};

int __init conset_device_init(void)
{
	return misc_register(&conset_device);
}

void conset_device_exit(void)
{
	misc_deregister(&conset_device);
}
