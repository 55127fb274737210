/* SPDX-License-Identifier: GPL-2.0 */
/* The handlers that device.c dispatches to. */
#ifndef CONSET_IOCTLS_H
#define CONSET_IOCTLS_H

#include <linux/string.h>

#include "file.h"

/* True if the caller has set a bit of arg->reserved. */
#define conset_has_reserved(arg) memchr_inv(&(arg)->reserved, 0, sizeof((arg)->reserved))

/* Likewise after arg->type and arg->ttl_ns; true also for an unknown type or a wrong flag. */
#define conset_has_reserved_or_bad_type(arg) ((arg)->type > CONSET_TYPE_IP || \
	!(arg)->ttl_ns != !((arg)->flags & CONSET_EXPIRES) || \
	memchr_inv(&(arg)->reserved[3], 0, sizeof((arg)->reserved) - 3 * sizeof(u32)))

/* sets.c */
bool conset_may_create(const struct conset_algo *algo);
struct conset *conset_create_for(struct file *file, enum conset_type type,
				 const char algo[CONSET_ALGO_NAME_LEN], u64 capacity, u64 ttl_ns);
long conset_ioctl_algo(struct conset_algo_info __user *uarg);
long conset_ioctl_create(struct file *file, const struct conset_create __user *uarg);
long conset_ioctl_create_like(struct file *file, const struct conset_other __user *uarg);
long conset_ioctl_replace(struct file *file, const struct conset_other __user *uarg);
long conset_ioctl_info(struct file *file, struct conset_info __user *uarg);
long conset_ioctl_clear(struct file *file, const struct conset_clear __user *uarg);

/* dump.c */
long conset_ioctl_dump(struct file *file, bool as_pairs, struct conset_dump __user *uarg);
long conset_ioctl_dump_ranges(struct file *file, struct conset_range_dump __user *uarg);

/* names.c */
long conset_ioctl_create_named(struct file *file, const struct conset_create_named __user *uarg);
long conset_ioctl_open(struct file *file, const struct conset_name __user *uarg);
long conset_ioctl_destroy(struct file *file, const struct conset_name __user *uarg);
long conset_ioctl_raise(struct file *file, const struct conset_raise __user *uarg);
long conset_ioctl_stat(struct file *file, struct conset_entry __user *uarg);
long conset_ioctl_list(struct file *file, struct conset_list __user *uarg);

/* keys.c */
long conset_ioctl_key(struct file *file, u32 code, const struct conset_key __user *uarg);
long conset_ioctl_seek(struct file *file, u32 code, struct conset_seek __user *uarg);
long conset_ioctl_call(struct file *file, struct conset_single __user *uarg);

/* batch.c */
long conset_ioctl_batch(struct file *file, unsigned int cmd, struct conset_batch __user *uarg);

#endif /* CONSET_IOCTLS_H */
