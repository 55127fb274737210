// SPDX-License-Identifier: GPL-2.0
#include "algo/list/counted.h"
#include "../list.h"

DESCRIBER(counted, { "valois-rc", "harris-rc" },
	  LIST_HEAD_LAYOUT(struct counted_list,
			   FIELD(struct counted_list, head.next, LINK),
			   FIELD(struct counted_list, head.refs, NUMBER),
			   FIELD(struct counted_list, free, LINK),
			   FIELD(struct counted_list, nr_nodes, NUMBER)),
	  LIST_NODE_LAYOUT(struct counted_node,
			   FIELD(struct counted_node, next, LINK),
			   FIELD(struct counted_node, refs, NUMBER),
			   FIELD(struct counted_node, is_aux, IS_AUX)));
