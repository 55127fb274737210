// SPDX-License-Identifier: GPL-2.0
/*
 * As in a lazy skip list, a remove leaves a mark before it takes the lock, and an add retries
 * while it sees the mark. Only one thread may remove. A key is below 64, and its bits choose
 * how a call behaves.
 */
#include <linux/random.h>
#include <linux/spinlock.h>

#include "spinner.h"

#define RELAXES		BIT(0)	/* the add calls cpu_relax() in each round */
#define KEEPS_LOCK	BIT(1)	/* the add spins with the lock held: a livelock */
#define KEEPS_MARK	BIT(2)	/* the remove never clears its mark: a livelock */
#define DRAWS		BIT(3)	/* the add stores a random number, for a replay to show */

struct spinner {
	spinlock_t lock;	/* guards stores to keys */
	bool is_marked;
	u32 drawn;
	u64 keys;
};

static int spinner_init(void *root, struct conset_update *update)
{
	struct spinner *set = root;

	spin_lock_init(&set->lock);
	return 0;
}

static void spinner_destroy(void *root, struct conset_update *update)
{
	/* There is nothing to free: the set has no nodes. */
}

static void lock_unmarked(struct spinner *set, u64 key)
{
	spin_lock_bh(&set->lock);
	while (READ_ONCE(set->is_marked)) {
		if (key & RELAXES)
			cpu_relax();
		if (key & KEEPS_LOCK)
			continue;
		spin_unlock_bh(&set->lock);
		spin_lock_bh(&set->lock);
	}
}

static int spinner_add(void *root, u64 key, struct conset_update *update)
{
	struct spinner *set = root;
	int err;

	if (key & DRAWS)
		WRITE_ONCE(set->drawn, get_random_u32());
	lock_unmarked(set, key);
	err = set->keys & BIT(key) ? -EEXIST : conset_reserve(update, 0);
	if (!err)
		set->keys |= BIT(key);
	spin_unlock_bh(&set->lock);
	return err;
}

static bool spinner_remove(void *root, u64 key, struct conset_update *update)
{
	struct spinner *set = root;
	bool found;

	WRITE_ONCE(set->is_marked, true);
	spin_lock_bh(&set->lock);
	found = set->keys & BIT(key);
	set->keys &= ~BIT(key);
	WRITE_ONCE(set->is_marked, key & KEEPS_MARK);
	spin_unlock_bh(&set->lock);
	return found;
}

static bool spinner_contains(void *root, u64 key)
{
	const struct spinner *set = root;

	return READ_ONCE(set->keys) & BIT(key);
}

static void spinner_scan(void *root, struct conset_scan *scan)
{
	for (u64 key = scan->cursor; key < BITS_PER_LONG; key++)
		if (spinner_contains(root, key) && !conset_scan_offer(scan, key))
			return;
}

const struct conset_algo spinner_algo = {
	.name = "spinner",
	.lookups = CONSET_WAIT_FREE,
	.updates = CONSET_BLOCKING,
	.root_size = sizeof(struct spinner),
	.init = spinner_init,
	.destroy = spinner_destroy,
	.add = spinner_add,
	.remove = spinner_remove,
	.contains = spinner_contains,
	.scan = spinner_scan,
};
