// SPDX-License-Identifier: GPL-2.0
#include "algo/list/marked_list.h"
#include "../list.h"

DESCRIBER(lockfree, { "lockfree", "harris", "harris-ge" },
	  LIST_HEAD_LAYOUT(struct lockfree_list,
			   FIELD(struct lockfree_list, head.next, LINK)),
	  LIST_NODE_LAYOUT(struct marked_node,
			   FIELD(struct marked_node, node.next, LINK)));
