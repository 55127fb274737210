// SPDX-License-Identifier: GPL-2.0
#define conset_optimistic unused_conset_optimistic

#include "algo/list/optimistic.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../list.h"

DESCRIBER(optimistic, { "optimistic" },
	  LIST_HEAD_LAYOUT(struct optimistic_node,
			   FIELD(struct optimistic_node, next, LINK),
			   FIELD(struct optimistic_node, lock, LOCK)),
	  LIST_NODE_LAYOUT(struct optimistic_node,
			   FIELD(struct optimistic_node, next, LINK),
			   FIELD(struct optimistic_node, lock, LOCK)));
