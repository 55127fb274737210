/* SPDX-License-Identifier: GPL-2.0 */
/* An open file of /dev/conset, and the one set that it is bound to. */
#ifndef CONSET_FILE_H
#define CONSET_FILE_H

#include <linux/fs.h>

#include "core/set.h"

/* Charged to the caller's cgroup. At the cgroup's limit, or at reserve_kb, it gives ENOMEM. */
#define CONSET_GFP_USER (GFP_KERNEL_ACCOUNT | __GFP_RETRY_MAYFAIL | __GFP_NOWARN)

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
	/* Pairs with smp_store_release() in conset_bind(); file-bind.litmus. */
	struct conset *set = smp_load_acquire(&conset_file(file)->set);

	if ((file->f_mode & mode) != mode)
		return ERR_PTR(-EBADF);
	return set ?: ERR_PTR(-ENXIO);
}

/* Like conset_of_file(), for an ioctl that serves only one type of set. */
static inline struct conset *conset_of_type(struct file *file, fmode_t mode, enum conset_type type)
{
	struct conset *set = conset_of_file(file, mode);

	return IS_ERR(set) || conset_type_of(set) == type ? set : ERR_PTR(-EOPNOTSUPP);
}

struct conset_named;

int conset_bind(struct file *file, struct conset *set, const struct conset_named *named);
struct conset *conset_get_from_fd(struct file *file, int fd, fmode_t mode);

int conset_file_open(struct inode *inode, struct file *file);
int conset_file_release(struct inode *inode, struct file *file);
__poll_t conset_file_poll(struct file *file, struct poll_table_struct *table);

#endif /* CONSET_FILE_H */
