/* SPDX-License-Identifier: GPL-2.0 */
/* A linked list needs only its fields listed: head -> 10 -> (20) -> 30 */
#ifndef EXPLORER_REPLAY_LIST_H
#define EXPLORER_REPLAY_LIST_H

#include "view.h"

/* Names a node by its KEY field, unless it IS_AUX. A part without a key is the head. */
void describe_list_part(struct part *part);

/* Follows the LINK field. */
void draw_list_part(struct text *out, const struct part *part);

#define LIST_LAYOUT(noun, type, ...) (&(const struct layout){				\
	noun, sizeof(type), FIELDS(__VA_ARGS__), describe_list_part, draw_list_part	\
})

#define LIST_HEAD_LAYOUT(type, ...)	LIST_LAYOUT(NULL, type, __VA_ARGS__)
#define LIST_NODE_LAYOUT(type, ...) \
	LIST_LAYOUT("node", type, FIELD(type, key, KEY), __VA_ARGS__)

#endif
