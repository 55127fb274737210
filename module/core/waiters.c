// SPDX-License-Identifier: GPL-2.0
#include "waiters.h"

/* A set that has lost its last name is hung up: a wait that finds no key ends. May sleep. */
void conset_hang_up(struct conset_waiters *waiters, bool is_hung_up)
{
	/* Pairs with conset_is_hung_up(). A waiter that joins after the wake-ups sees this. */
	smp_store_release(&waiters->is_hung_up, is_hung_up);	/* wait-hang-up.litmus */
	if (!is_hung_up)
		return;
	conset_wake_watchers(waiters);
	conset_wake_all_takers(waiters);
}

void conset_waiters_init(struct conset_waiters *waiters)
{
	spin_lock_init(&waiters->lock);
	waiters->least_from = U64_MAX;
	waiters->takers = RB_ROOT;
	INIT_LIST_HEAD(&waiters->armed);
	INIT_LIST_HEAD(&waiters->due);
	waiters->is_hung_up = false;
	INIT_WORK(&waiters->work, conset_wake_due_watchers);
}
