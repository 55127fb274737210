// SPDX-License-Identifier: GPL-2.0
#define conset_coarse unused_conset_coarse

#include "algo/list/coarse.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../list.h"

DESCRIBER(coarse, { "coarse" },
	  LIST_HEAD_LAYOUT(struct coarse_list,
			   FIELD(struct coarse_list, lock, LOCK),
			   FIELD(struct coarse_list, head, LINK)),
	  LIST_NODE_LAYOUT(struct plain_node,
			   FIELD(struct plain_node, next, LINK)));
