/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/* What a rule with "-m conset" holds. */
#ifndef _UAPI_XT_CONSET_H
#define _UAPI_XT_CONSET_H

#include <linux/types.h>

/* For xt_conset_info.flags */
#define XT_CONSET_DST		(1U << 0)	/* look the destination up, not the source */
#define XT_CONSET_INVERT	(1U << 1)

/**
 * struct xt_conset_info - revision 0 of the match
 * @name: the set's name, with a NUL
 * @flags: XT_CONSET_* bits
 * @reserved: zero
 * @ranges: the kernel's own: the set, if it is an ip set
 * @keys: the kernel's own: the set, if it is a set of keys
 */
struct xt_conset_info {
	char name[64];
	__u32 flags;
	__u32 reserved;
	struct conset_ip *ranges __attribute__((aligned(8)));
	struct conset *keys __attribute__((aligned(8)));
};

#endif /* _UAPI_XT_CONSET_H */
