// SPDX-License-Identifier: GPL-2.0
#define conset_valois unused_conset_valois

#include "algo/list/valois.c"	/* NOLINT(bugprone-suspicious-include) */
#include "../list.h"

DESCRIBER(valois, { "valois" },
	  LIST_HEAD_LAYOUT(struct lockfree_list,
			   FIELD(struct lockfree_list, head.next, LINK)),
	  LIST_LAYOUT("node", struct valois_node,
		      FIELD(struct valois_node, base.key, KEY),
		      FIELD(struct valois_node, base.node.next, LINK),
		      FIELD(struct valois_node, is_aux, IS_AUX)));
