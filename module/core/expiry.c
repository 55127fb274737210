// SPDX-License-Identifier: GPL-2.0
#include "expiry.h"

/* A @ttl_ns of 0 is the set's default. Returns 0, -EOVERFLOW or -EOPNOTSUPP. */
int conset_choose_deadline(const struct conset *set, u64 ttl_ns, u64 now, u64 *deadline)
{
	ttl_ns = ttl_ns ?: set->kind.ttl_ns ?: CONSET_FOREVER;
	if (!conset_is_valid_ttl(ttl_ns))
		return -EOVERFLOW;
	if (ttl_ns != CONSET_FOREVER && !conset_expires(set))
		return -EOPNOTSUPP;
	*deadline = ttl_ns == CONSET_FOREVER ? ttl_ns : now + ttl_ns;
	return 0;
}

/*
 * Sweeps a full set, and returns as conset_sweep_now(). Even after 0 the update must try once
 * more, since the worker may have just made room.
 */
int conset_make_room(struct conset *set, gfp_t gfp)
{
	struct conset_contents *contents;
	int ret;

	if (!conset_expires(set))
		return 0;
	contents = conset_hold_contents(set);
	ret = conset_sweep_now(contents, gfp);
	conset_contents_put(contents);
	return ret;
}
