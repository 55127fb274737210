/* SPDX-License-Identifier: GPL-2.0 */
/* What expiring sets of keys and of addresses share. A deadline of 0 stands for "absent". */
#ifndef CONSET_EXPIRY_H
#define CONSET_EXPIRY_H

#include "set.h"

/* Nothing in a set that does not expire has a deadline, so its calls need no clock. */
static inline u64 conset_now_for(const struct conset *set)
{
	return conset_expires(set) ? conset_now() : 0;
}

static inline u64 conset_time_left(u64 deadline, u64 now)
{
	return deadline == CONSET_FOREVER ? deadline : deadline - now;
}

/*
 * A key has expired only if the clock was read before its deadline was: otherwise a refresh
 * could come between, and a key that never expired would be seen absent. Most lookups miss and
 * need no clock. So it is read second, and a deadline that seems to have passed is read again.
 */
static __always_inline bool conset_is_live(u64 (*deadline_of)(struct conset *set, const void *key),
					   struct conset *set, const void *key)
{
	const u64 deadline = deadline_of(set, key);
	u64 now;

	if (!deadline || deadline == CONSET_FOREVER)
		return deadline;
	now = conset_now();
	return deadline > now || deadline_of(set, key) > now;
}

int conset_choose_deadline(const struct conset *set, u64 ttl_ns, u64 now, u64 *deadline);
int conset_make_room(struct conset *set, gfp_t gfp);

#endif /* CONSET_EXPIRY_H */
