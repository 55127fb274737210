// SPDX-License-Identifier: GPL-2.0
/* A word for each key below NR_KEYS. An update is a load and a store, with no lock. */
#include "racy.h"

#define NR_KEYS 64

static int racy_add(void *root, u64 key, struct conset_update *update)
{
	u64 *const present = (u64 *)root + key % NR_KEYS;
	const int err = READ_ONCE(*present) ? -EEXIST : conset_reserve(update, 0);

	if (!err)
		WRITE_ONCE(*present, 1);
	return err;
}

static bool racy_contains(void *root, u64 key)
{
	return READ_ONCE(((u64 *)root)[key % NR_KEYS]);
}

static bool racy_remove(void *root, u64 key, struct conset_update *update)
{
	if (!racy_contains(root, key))
		return false;
	WRITE_ONCE(((u64 *)root)[key % NR_KEYS], 0);
	return true;
}

static void racy_scan(void *root, struct conset_scan *scan)
{
	for (u64 key = scan->cursor; key < NR_KEYS; key++)
		if (racy_contains(root, key) && !conset_scan_offer(scan, key))
			return;
}

static void racy_destroy(void *root, struct conset_update *update)
{
	/* There is nothing to free: the set has no nodes. */
}

const struct conset_algo racy_algo = {
	.name = "racy",
	.root_size = NR_KEYS * sizeof(u64),
	.destroy = racy_destroy,
	.add = racy_add,
	.remove = racy_remove,
	.contains = racy_contains,
	.scan = racy_scan,
};
