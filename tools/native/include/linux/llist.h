/* SPDX-License-Identifier: GPL-2.0 */
/* Only the link, with which a host chains retired nodes. */
#ifndef NATIVE_LINUX_LLIST_H
#define NATIVE_LINUX_LLIST_H

struct llist_node {
	struct llist_node *next;
};

#endif
