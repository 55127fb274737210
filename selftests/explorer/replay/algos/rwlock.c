// SPDX-License-Identifier: GPL-2.0
#define conset_rwlock unused_conset_rwlock

#include "algo/list/rwlock.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../list.h"

DESCRIBER(rwlock, { "rwlock" },
	  LIST_HEAD_LAYOUT(struct rwlock_list,
			   FIELD(struct rwlock_list, turnstile, LOCK),
			   FIELD(struct rwlock_list, lock, LOCK),
			   FIELD(struct rwlock_list, head, LINK)),
	  LIST_NODE_LAYOUT(struct plain_node,
			   FIELD(struct plain_node, next, LINK)));
