// SPDX-License-Identifier: GPL-2.0
/* The device and its dispatcher. */
#include <linux/miscdevice.h>
#include <linux/module.h>

#include "device.h"
#include "ioctls.h"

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
	case CONSET_IOC_CALL:
		return conset_ioctl_call(file, uarg);
	case CONSET_IOC_BATCH:
	case CONSET_IOC_CALLS:
	case CONSET_IOC_RANGES:
		return conset_ioctl_batch(file, cmd, uarg);
	case CONSET_IOC_ALGO:
		return conset_ioctl_algo(uarg);
	case CONSET_IOC_CREATE:
		return conset_ioctl_create(file, uarg);
	case CONSET_IOC_INFO:
		return conset_ioctl_info(file, uarg);
	case CONSET_IOC_DUMP:
	case CONSET_IOC_DUMP_PAIRS:
		return conset_ioctl_dump(file, cmd == CONSET_IOC_DUMP_PAIRS, uarg);
	case CONSET_IOC_DUMP_RANGES:
		return conset_ioctl_dump_ranges(file, uarg);
	case CONSET_IOC_CLEAR:
		return conset_ioctl_clear(file, uarg);
	case CONSET_IOC_CREATE_LIKE:
		return conset_ioctl_create_like(file, uarg);
	case CONSET_IOC_REPLACE:
		return conset_ioctl_replace(file, uarg);
	case CONSET_IOC_CREATE_NAMED:
		return conset_ioctl_create_named(file, uarg);
	case CONSET_IOC_OPEN:
		return conset_ioctl_open(file, uarg);
	case CONSET_IOC_DESTROY:
		return conset_ioctl_destroy(file, uarg);
	case CONSET_IOC_RAISE:
		return conset_ioctl_raise(file, uarg);
	case CONSET_IOC_STAT:
		return conset_ioctl_stat(file, uarg);
	case CONSET_IOC_LIST:
		return conset_ioctl_list(file, uarg);
	default:
		return -ENOTTY;
	}
}

static const struct file_operations conset_fops = {
	.owner = THIS_MODULE,
	.open = conset_file_open,
	.release = conset_file_release,
	.poll = conset_file_poll,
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
