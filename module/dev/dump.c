// SPDX-License-Identifier: GPL-2.0
/* The dump ioctls. copy_to_user() may sleep and a scan runs under RCU, so each has a buffer. */
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "core/addresses.h"
#include "ioctls.h"

static bool can_dump(const struct conset *set, bool as_pairs)
{
	if (conset_type_of(set) == CONSET_TYPE_SET)
		return !as_pairs || conset_expires(set);
	return as_pairs && conset_is_map(set);
}

long conset_ioctl_dump(struct file *file, bool as_pairs, struct conset_dump __user *uarg)
{
	const size_t size = as_pairs ? sizeof(struct conset_pair) : sizeof(u64);
	struct conset *set = conset_of_file(file, FMODE_READ);
	struct conset_scan scan = {};
	struct conset_dump arg;
	long ret;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (!can_dump(set, as_pairs))
		return -EOPNOTSUPP;
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg) || !arg.room)
		return -EINVAL;

	scan.cursor = arg.cursor;
	scan.room = min_t(u32, arg.room, CONSET_DUMP_MAX);
	scan.keys = kvmalloc_array(scan.room, conset_element_words(set->kind.algo) * sizeof(u64),
				   CONSET_GFP_USER);
	if (!scan.keys)
		return -ENOMEM;
	ret = conset_expires(set) ? conset_scan_live(set, &scan, as_pairs) :
				    conset_run_scan(set, &scan);
	ret = ret ?: scan.more;

	arg.cursor = scan.cursor;
	arg.count = scan.count;
	if (copy_to_user(u64_to_user_ptr(arg.keys), scan.keys, scan.count * size) ||
	    copy_to_user(uarg, &arg, sizeof(arg)))
		ret = -EFAULT;
	kvfree(scan.keys);
	return ret;
}

long conset_ioctl_dump_ranges(struct file *file, struct conset_range_dump __user *uarg)
{
	struct conset *set = conset_of_type(file, FMODE_READ, CONSET_TYPE_IP);
	struct conset_timed_range *ranges;
	struct conset_range_dump arg;
	long ret;
	u32 room;

	if (IS_ERR(set))
		return PTR_ERR(set);
	if (copy_from_user(&arg, uarg, sizeof(arg)))
		return -EFAULT;
	if (arg.flags || conset_has_reserved(&arg) || !arg.room)
		return -EINVAL;

	room = min_t(u32, arg.room, CONSET_DUMP_MAX);
	ranges = kvmalloc_array(room, sizeof(*ranges), CONSET_GFP_USER);
	if (!ranges)
		return -ENOMEM;
	ret = conset_scan_ranges(set, &arg.cursor, ranges, room);
	if (ret >= 0) {
		arg.count = ret;
		ret = arg.count == room;
		if (copy_to_user(u64_to_user_ptr(arg.ranges), ranges,
				 arg.count * sizeof(*ranges)) ||
		    copy_to_user(uarg, &arg, sizeof(arg)))
			ret = -EFAULT;
	}
	kvfree(ranges);
	return ret;
}
