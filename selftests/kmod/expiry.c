// SPDX-License-Identifier: GPL-2.0
/* Sets of keys that expire, from one thread. The device's expiry_test checks the deadlines. */
#include <linux/time64.h>

#include "test.h"

#define HOUR (3600ULL * NSEC_PER_SEC)
#define INSTANT 1	/* a time to live that is over before the call returns */

void test_expiring_creation(struct conset *lasting, const char *algo)
{
	const struct conset_params tree = { "tree" }, huge = { algo, U64_MAX };

	EXPECT(conset_create_expiring(NULL, 0) == ERR_PTR(-EINVAL));
	EXPECT(conset_create_expiring(NULL, CONSET_TTL_MAX + 1) == ERR_PTR(-EOVERFLOW));
	EXPECT(conset_create_expiring(&tree, HOUR) == ERR_PTR(-EOPNOTSUPP));
	EXPECT(conset_create_expiring(&huge, HOUR) == ERR_PTR(-ERANGE));

	EXPECT(conset_add_for(lasting, 1, HOUR, GFP_KERNEL) == -EOPNOTSUPP);
	EXPECT(conset_add_for(lasting, 1, CONSET_FOREVER, GFP_KERNEL) == 0);
	EXPECT(conset_add_for(lasting, 1, 0, GFP_KERNEL) == -EEXIST);
}

/* The default life is an instant, so only the keys that were given another are present. */
void test_expiring_calls(struct conset *unused, const char *algo)
{
	const unsigned long deadline = jiffies + PATIENCE;
	struct conset *set = conset_create_expiring(NULL, INSTANT);
	const u64 keys[] = { 0, 1, 2, U64_MAX };
	unsigned long found = 0;
	u64 key;

	if (!EXPECT(!IS_ERR(set)))
		return;
	EXPECT(conset_add(set, 0, GFP_KERNEL) == 0 && conset_add(set, 1, GFP_KERNEL) == 0);
	EXPECT(!conset_contains(set, 0) && !conset_remove(set, 0));
	EXPECT(conset_add_for(set, 1, HOUR, GFP_ATOMIC) == 0);
	EXPECT(conset_add(set, 1, GFP_KERNEL) == -EEXIST);
	EXPECT(conset_add_for(set, 2, 0, GFP_KERNEL) == 0);
	EXPECT(conset_add_for(set, 2, CONSET_TTL_MAX + 1, GFP_KERNEL) == -EOVERFLOW);
	EXPECT(conset_add_for(set, U64_MAX, CONSET_FOREVER, GFP_KERNEL) == 0);
	conset_contains_many(set, keys, ARRAY_SIZE(keys), &found);
	EXPECT(found == 0b1010);

	EXPECT(conset_next(set, 0, &key) == -EOPNOTSUPP);
	EXPECT(conset_prev(set, 9, &key) == -EOPNOTSUPP);
	EXPECT(conset_remove_ge(set, 0, &key) == -EOPNOTSUPP);
	EXPECT(conset_scan_range(set, 0, 9, &key, 1) == -EOPNOTSUPP);

	while (conset_size(set) != 2 && may_go_on(deadline))
		;
	EXPECT(conset_remove(set, 1) && conset_remove(set, U64_MAX));
	conset_put(set);
}

/* While the only key has expired, no add may say that the set is full. */
void test_expiring_full(struct conset *unused, const char *algo)
{
	const unsigned long deadline = jiffies + PATIENCE;
	struct conset *set = conset_create_expiring(&(struct conset_params){ algo, 1 }, HOUR);
	int err;

	if (!EXPECT(!IS_ERR(set)))
		return;
	for (u64 key = 0; key < 10; key++) {
		EXPECT(conset_add_for(set, 2 * key, INSTANT, GFP_KERNEL) == 0);
		do {
			err = conset_add_for(set, 2 * key + 1, INSTANT, GFP_ATOMIC);
		} while (err == -ENOMEM && may_go_on(deadline));
		EXPECT(!err);
	}
	EXPECT(conset_add(set, 100, GFP_KERNEL) == 0);
	EXPECT(conset_add(set, 101, GFP_KERNEL) == -ENOSPC);
	do {
		err = conset_add(set, 101, GFP_ATOMIC);
	} while (err == -ENOMEM && may_go_on(deadline));
	EXPECT(err == -ENOSPC);
	conset_put(set);
}
