// SPDX-License-Identifier: GPL-2.0
/*
 * The tasks that wait to remove a key. They stand in an augmented rbtree, by descending "to"
 * and then in order of arrival. Each node holds the smallest "from" of its subtree. So one
 * descent finds the first taker whose "from" allows a key, and if that taker's "to" is too low,
 * so is every later one's.
 */
#include <linux/rbtree_augmented.h>
#include <linux/sched.h>

#include "waiters.h"

static struct conset_taker *taker_of(const struct rb_node *node)
{
	return rb_entry_safe(node, struct conset_taker, node);
}

static u64 least_from(const struct rb_node *node)
{
	return node ? taker_of(node)->least_from : U64_MAX;
}

static bool update_least_from(struct conset_taker *taker, bool may_stop)
{
	const u64 old = taker->least_from;

	taker->least_from = min3(taker->from, least_from(taker->node.rb_left),
				 least_from(taker->node.rb_right));
	return may_stop && taker->least_from == old;
}

RB_DECLARE_CALLBACKS(static, taker_callbacks, struct conset_taker, node, least_from,
		     update_least_from);

void conset_taker_join(struct conset_waiters *waiters, struct conset_taker *taker)
{
	struct rb_node **link = &waiters->takers.rb_node, *parent = NULL;

	taker->least_from = taker->from;
	spin_lock_irq(&waiters->lock);
	while (*link) {
		parent = *link;
		taker_of(parent)->least_from = min(least_from(parent), taker->from);
		link = taker->to > taker_of(parent)->to ? &parent->rb_left : &parent->rb_right;
	}
	rb_link_node(&taker->node, parent, link);
	rb_insert_augmented(&taker->node, &waiters->takers, &taker_callbacks);
	WRITE_ONCE(waiters->least_from, least_from(waiters->takers.rb_node));
	spin_unlock_irq(&waiters->lock);
}

static void unlink_taker(struct conset_waiters *waiters, struct conset_taker *taker)
{
	lockdep_assert_held(&waiters->lock);
	rb_erase_augmented(&taker->node, &waiters->takers, &taker_callbacks);
	RB_CLEAR_NODE(&taker->node);
	WRITE_ONCE(waiters->least_from, least_from(waiters->takers.rb_node));
}

/* Afterwards no one else touches @taker, and its offer may be read. */
void conset_taker_leave(struct conset_waiters *waiters, struct conset_taker *taker)
{
	spin_lock_irq(&waiters->lock);
	if (!RB_EMPTY_NODE(&taker->node))
		unlink_taker(waiters, taker);
	spin_unlock_irq(&waiters->lock);
}

static struct conset_taker *first_taker_of(const struct rb_node *node, u64 key)
{
	while (node && least_from(node) <= key) {
		if (node->rb_left && least_from(node->rb_left) <= key)
			node = node->rb_left;
		else if (taker_of(node)->from > key)
			node = node->rb_right;
		else
			return taker_of(node);
	}
	return NULL;
}

/* Raises @key to the first that some taker could take. Returns false if there is none. */
bool conset_next_wanted(struct conset_waiters *waiters, u64 *key)
{
	bool is_wanted = false;
	u64 least = U64_MAX;

	spin_lock_irq(&waiters->lock);
	for (const struct rb_node *node = waiters->takers.rb_node; node;) {
		if (taker_of(node)->to < *key) {
			node = node->rb_left;
			continue;
		}
		least = min3(least, taker_of(node)->from, least_from(node->rb_left));
		is_wanted = true;
		node = node->rb_right;
	}
	spin_unlock_irq(&waiters->lock);
	*key = max(*key, least);
	return is_wanted;
}

/* Wakes the first taker that can take @key, if there is one. Without an offer, "to" is ignored. */
static bool wake_taker(struct conset_waiters *waiters, u64 key, bool is_offer)
{
	struct conset_taker *taker;
	unsigned long flags;

	spin_lock_irqsave(&waiters->lock, flags);
	taker = first_taker_of(waiters->takers.rb_node, key);
	if (taker && (!is_offer || key <= taker->to)) {
		unlink_taker(waiters, taker);
		taker->offer = key;
		taker->has_offer = is_offer;
		wake_up_process(taker->task);	/* if it is not yet asleep, it will not sleep */
	}
	spin_unlock_irqrestore(&waiters->lock, flags);
	return taker;
}

void conset_offer_key(struct conset_waiters *waiters, u64 key)
{
	wake_taker(waiters, key, true);
}

/* Wakes every taker, with no offer. May sleep. */
void conset_wake_all_takers(struct conset_waiters *waiters)
{
	while (wake_taker(waiters, U64_MAX, false))
		cond_resched();
}
