/* SPDX-License-Identifier: GPL-2.0 */
/* /dev/conset. */
#ifndef CONSET_DEVICE_H
#define CONSET_DEVICE_H

#include <linux/fs.h>
#include <linux/string.h>

#include "core/set.h"

/* Charged to the caller's cgroup. Its limit, and the machine's reserve, give ENOMEM. */
#define CONSET_GFP_USER (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

#define conset_has_reserved(arg) memchr_inv(&(arg)->reserved, 0, sizeof((arg)->reserved))

/* A file's private_data. */
struct conset_file {
	struct conset *set;	/* NULL until the file has one */
	struct conset_watcher watcher;
};

static inline struct conset_file *conset_file(const struct file *file)
{
	return file->private_data;
}

/* Returns the file's set, which lasts as long as the file, if it is open for @mode. */
static inline struct conset *conset_of_file(struct file *file, fmode_t mode)
{
	/* Pairs with smp_store_release() in conset_bind(). */
	struct conset *set = smp_load_acquire(&conset_file(file)->set);

	if ((file->f_mode & mode) != mode)
		return ERR_PTR(-EBADF);
	return set ?: ERR_PTR(-ENXIO);
}

struct conset_named;

int conset_device_init(void);
void conset_device_exit(void);

/* sets.c */
struct conset *conset_create_for(struct file *file, const char algo[CONSET_ALGO_NAME_LEN],
				 u64 capacity);
int conset_bind(struct file *file, struct conset *set, const struct conset_named *named);
long conset_ioctl_algo(struct conset_algo_info __user *uarg);
long conset_ioctl_create(struct file *file, const struct conset_create __user *uarg);
long conset_ioctl_create_like(struct file *file, const struct conset_other __user *uarg);
long conset_ioctl_replace(struct file *file, const struct conset_other __user *uarg);
long conset_ioctl_info(struct file *file, struct conset_info __user *uarg);
long conset_ioctl_dump(struct file *file, struct conset_dump __user *uarg);
long conset_ioctl_clear(struct file *file, const struct conset_clear __user *uarg);

/* names.c */
long conset_ioctl_create_named(struct file *file, const struct conset_create_named __user *uarg);
long conset_ioctl_open(struct file *file, const struct conset_name __user *uarg);
long conset_ioctl_destroy(struct file *file, const struct conset_name __user *uarg);
long conset_ioctl_stat(struct file *file, struct conset_entry __user *uarg);
long conset_ioctl_list(struct file *file, struct conset_list __user *uarg);

/* keys.c */
long conset_ioctl_key(struct file *file, u32 code, const struct conset_key __user *uarg);
long conset_ioctl_seek(struct file *file, u32 code, struct conset_seek __user *uarg);
long conset_ioctl_batch(struct file *file, struct conset_batch __user *uarg);

#endif /* CONSET_DEVICE_H */
