/* SPDX-License-Identifier: GPL-2.0 */
/* What all the linked lists share. */
#ifndef CONSET_LIST_COMMON_H
#define CONSET_LIST_COMMON_H

#include "../registry.h"

/* A walk runs in one RCU read section, and at this length spends about 0.1 s on cache misses. */
#define LIST_MAX_CAPACITY (1 << 20)

/* The limits and sizes of a list, for its struct conset_algo. */
#define LINKED_LIST_OF(root_type, node_type)	\
	.default_capacity = 1U << 16,		\
	.max_capacity = LIST_MAX_CAPACITY,	\
	.root_size = sizeof(root_type),		\
	.node_size = sizeof(node_type)

/* Keep this exact form: gcc then compiles a walk to the same loop as with a plain "<". */
static __always_inline int compare_keys(u64 a, u64 b)
{
	return likely(a > b) ? 1 : -(a != b);
}

#endif /* CONSET_LIST_COMMON_H */
