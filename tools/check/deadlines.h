/* SPDX-License-Identifier: GPL-2.0 */
/* A skew heap of deadlines, linked through its items. NULL is the empty heap. */
#ifndef CONSET_DEADLINES_H
#define CONSET_DEADLINES_H

#include <stdbool.h>
#include <stdint.h>

struct deadline {
	uint64_t time;
	uint64_t rank;		/* orders equal times */
	struct deadline *left, *right;
};

static inline bool is_sooner(const struct deadline *a, const struct deadline *b)
{
	return a->time != b->time ? a->time < b->time : a->rank < b->rank;
}

static inline void deadlines_merge(struct deadline **heap, struct deadline *a, struct deadline *b)
{
	while (a && b) {
		struct deadline *const top = is_sooner(a, b) ? a : b;

		b = top == a ? b : a;
		a = top->right;
		top->right = top->left;
		*heap = top;
		heap = &top->left;
	}
	*heap = a ? a : b;
}

static inline void deadlines_push(struct deadline **heap, struct deadline *item)
{
	item->left = NULL;
	item->right = NULL;
	deadlines_merge(heap, *heap, item);
}

static inline struct deadline *deadlines_pop(struct deadline **heap)
{
	struct deadline *const top = *heap;

	deadlines_merge(heap, top->left, top->right);
	return top;
}

#endif
