// SPDX-License-Identifier: GPL-2.0
#define colliding_algos unused_colliding_algos

#include "../../colliding.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../list.h"

DESCRIBER(lazy, { "lazy-colliding" },
	  LIST_HEAD_LAYOUT(struct lazy_list,
			   FIELD(struct lazy_list, head.next, LINK),
			   FIELD(struct lazy_list, head.lock, LOCK),
			   FIELD(struct lazy_list, head.marked, MARK)),
	  LIST_NODE_LAYOUT(struct item,
			   FIELD(struct item, lazy.next, LINK),
			   FIELD(struct item, lazy.lock, LOCK),
			   FIELD(struct item, lazy.marked, MARK)));

DESCRIBER(lockfree, { "lockfree-colliding" },
	  LIST_HEAD_LAYOUT(struct lockfree_list,
			   FIELD(struct lockfree_list, head.next, LINK)),
	  LIST_NODE_LAYOUT(struct item,
			   FIELD(struct item, lockfree.next, LINK)));
