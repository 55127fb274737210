// SPDX-License-Identifier: GPL-2.0
#define conset_fine unused_conset_fine

#include "algo/list/fine.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../list.h"

DESCRIBER(fine, { "fine" },
	  LIST_HEAD_LAYOUT(struct fine_node,
			   FIELD(struct fine_node, next, LINK),
			   FIELD(struct fine_node, lock, LOCK)),
	  LIST_NODE_LAYOUT(struct fine_node,
			   FIELD(struct fine_node, next, LINK),
			   FIELD(struct fine_node, lock, LOCK)));
