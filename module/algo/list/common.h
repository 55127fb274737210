/* SPDX-License-Identifier: GPL-2.0 */
/* What all the linked lists share. */
#ifndef CONSET_LIST_COMMON_H
#define CONSET_LIST_COMMON_H

#include "../registry.h"

/*
 * The limits and sizes of a list, for its struct conset_algo. The capacity is limited
 * because a walk runs in one RCU read section: at the maximum, a walk spends about 0.1 s on
 * cache misses.
 */
#define LINKED_LIST_OF(root_type, node_type)	\
	.default_capacity = 1U << 16,		\
	.max_capacity = 1U << 20,		\
	.root_size = sizeof(root_type),		\
	.node_size = sizeof(node_type)

/* Keep this exact form: gcc then compiles a walk to the same loop as with a plain "<". */
static __always_inline int compare_keys(u64 a, u64 b)
{
	return likely(a > b) ? 1 : -(a != b);
}

#endif /* CONSET_LIST_COMMON_H */
