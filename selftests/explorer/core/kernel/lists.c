// SPDX-License-Identifier: GPL-2.0
#include "lists.h"
#include "scheduler.h"

static struct rb_node **flatten(struct rb_node *node, const struct rb_node *erased,
				struct rb_node **out)
{
	if (!node)
		return out;
	out = flatten(node->rb_left, erased, out);
	if (node != erased)
		*out++ = node;
	return flatten(node->rb_right, erased, out);
}

static struct rb_node *balance(struct rb_node **first, struct rb_node **end,
			       const struct rb_augment_callbacks *callbacks)
{
	struct rb_node **const middle = first + (end - first) / 2;

	if (first == end)
		return NULL;
	(*middle)->rb_left = balance(first, middle, callbacks);
	(*middle)->rb_right = balance(middle + 1, end, callbacks);
	callbacks->compute(*middle);
	return *middle;
}

void rb_rebuild(const struct rb_node *erased, struct rb_root *root,
		const struct rb_augment_callbacks *callbacks)
{
	struct rb_node *nodes[MAX_THREADS];	/* each is a waiting thread */

	root->rb_node = balance(nodes, flatten(root->rb_node, erased, nodes), callbacks);
}
