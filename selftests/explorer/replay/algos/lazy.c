// SPDX-License-Identifier: GPL-2.0
#define conset_lazy unused_conset_lazy

#include "algo/list/lazy.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../list.h"

DESCRIBER(lazy, { "lazy" },
	  LIST_HEAD_LAYOUT(struct lazy_list,
			   FIELD(struct lazy_list, head.next, LINK),
			   FIELD(struct lazy_list, head.lock, LOCK),
			   FIELD(struct lazy_list, head.marked, MARK)),
	  LIST_NODE_LAYOUT(struct lazy_key,
			   FIELD(struct lazy_key, node.next, LINK),
			   FIELD(struct lazy_key, node.lock, LOCK),
			   FIELD(struct lazy_key, node.marked, MARK)));
