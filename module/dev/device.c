// SPDX-License-Identifier: GPL-2.0
/* The device and its dispatcher. */
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/slab.h>

#include "device.h"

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
		return conset_ioctl_algo(uarg);
	case CONSET_IOC_CREATE:
		return conset_ioctl_create(file, uarg);
	case CONSET_IOC_INFO:
		return conset_ioctl_info(file, uarg);
	case CONSET_IOC_DUMP:
		return conset_ioctl_dump(file, uarg);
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
	case CONSET_IOC_STAT:
		return conset_ioctl_stat(file, uarg);
	case CONSET_IOC_LIST:
		return conset_ioctl_list(file, uarg);
	default:
		return -ENOTTY;
	}
}

static __poll_t poll_set(struct file *file, poll_table *table)
{
	struct conset_watcher *watcher = &conset_file(file)->watcher;
	struct conset *set;

	/* Even with no set. The queue's lock orders this against the wake-up in conset_bind(). */
	poll_wait(file, &watcher->queue, table);
	set = conset_of_file(file, FMODE_READ);
	return IS_ERR(set) ? EPOLLERR : conset_poll(set, watcher);
}

static int open_file(struct inode *inode, struct file *file)
{
	struct conset_file *state = kzalloc(sizeof(*state), CONSET_GFP_USER);

	if (!state)
		return -ENOMEM;
	conset_watcher_init(&state->watcher);
	file->private_data = state;
	return nonseekable_open(inode, file);
}

static int release_file(struct inode *inode, struct file *file)
{
	struct conset_file *state = conset_file(file);

	if (state->set)
		conset_watcher_leave(&state->set->waiters, &state->watcher);
	conset_put_sync(state->set);
	kfree(state);
	return 0;
}

static const struct file_operations conset_fops = {
	.owner = THIS_MODULE,
	.open = open_file,
	.release = release_file,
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
